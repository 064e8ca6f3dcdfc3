/**
 * Turbo decoding in coloured Gaussian noise, by linear prediction of the noise inside the trellis
 * (K. Vasudevan, "Optimum predictive iterative decoding of turbo codes in coloured Gaussian
 * noise").
 *
 * The code has two 16-state encoders, with feedback 1 + D + D^4 and parity 1 + D^2 + D^3 + D^4,
 * which are not terminated. Each sends its own systematic bits, since its decoder needs the noise
 * in time order. So a frame is runs of k symbols of unit energy:
 * - BPSK: systematic, parity, interleaved systematic, second parity;
 * - QPSK: systematic + j parity, then the same of the second encoder.
 */
#ifndef SOFTBIT_COLOURED_NOISE_H
#define SOFTBIT_COLOURED_NOISE_H

#include <softbit/iteration.h>
#include <softbit/qam.h>
#include <softbit/trellis.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_NOISE_MAX_ORDER 4
#define SOFTBIT_COLOURED_NOISE_MIN_K 16
#define SOFTBIT_COLOURED_NOISE_MAX_K (1 << 20)
#define SOFTBIT_COLOURED_NOISE_CODE_BITS(k) (4 * (k))
/** The value 1 in a softbit_ci16 sample: Q8, since the noise may be far above the signal. */
#define SOFTBIT_COLOURED_NOISE_ONE 256

/**
 * Autoregressive noise, or the best predictor of any other: w(n) is the sum of taps[l] w(n - 1 - l)
 * and of white noise.
 */
typedef struct softbit_noise_model {
    uint32_t size;
    uint32_t order; /**< The taps that count, up to SOFTBIT_NOISE_MAX_ORDER. */
    /** E|w|^2 of the complex noise; for real noise, twice its variance. 0 is legal. */
    float noise_variance;
    softbit_cf32 taps[SOFTBIT_NOISE_MAX_ORDER];
} softbit_noise_model;

/**
 * The predictor with the least error, by Levinson's recursion.
 *
 * @param autocorrelation [order + 1] E[w(n) conj(w(n - lag))] from lag 0; twice that of real noise.
 * @return SOFTBIT_ERR_AUTOCORRELATION if no noise has these values, or only one that is predicted
 *         without error; SOFTBIT_ERR_PREDICTOR_ORDER.
 */
SOFTBIT_API softbit_status softbit_noise_model_design(softbit_noise_model *model,
                                                      const softbit_cf32 *autocorrelation,
                                                      size_t order);

typedef struct softbit_coloured_noise_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t k;
    /** Of the prediction, up to SOFTBIT_NOISE_MAX_ORDER, for a trellis of 16 << order states. 0 is
     *  the conventional decoder. */
    uint32_t order;
    /** SOFTBIT_BPSK_REAL, the default; SOFTBIT_BPSK or SOFTBIT_QPSK. */
    softbit_modulation modulation;
    uint32_t reserved;           /**< 0. */
    const uint32_t *interleaver; /**< [k] See <softbit/interleaver.h>. A receiver copies it. */
    /** The receiver's: 16, the default, or 8, which is faster but has no Log-MAP. */
    uint32_t metric_bits;
    uint32_t reserved_too; /**< 0. */
} softbit_coloured_noise_config;

/**
 * Encodes one frame, in the order in which softbit_map_cf32() takes it for that modulation.
 *
 * @param codeword [(SOFTBIT_COLOURED_NOISE_CODE_BITS(k) + 7) / 8] Output, padded with zeros.
 */
SOFTBIT_API softbit_status softbit_coloured_noise_encode(
    uint8_t *codeword, const uint8_t *bits, const softbit_coloured_noise_config *config);

typedef struct softbit_coloured_noise_receiver softbit_coloured_noise_receiver;

/* Each bit has `planes` complex floats, its place in 2 interleavers, 9 LLRs and a decision. Each
 * array is padded with a vector. The trellis has 2 bits a step, and a warm-up of 32. */
#define SOFTBIT_COLOURED_NOISE_RECEIVER_(k, order, planes, trellis)                                \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(48, 1536) +                                                    \
                    (SOFTBIT_ROUND_UP_(k, 32) + 32) * (sizeof(softbit_cf32) * (planes) +           \
                                                       2 * sizeof(uint32_t) + SOFTBIT_LLRS_(9)) +  \
                    (size_t)(k) / 8 + ((size_t)32 << (order)) +                                    \
                    SOFTBIT_PADDING_(2 * (planes) + 3) + SOFTBIT_OBJECT_(trellis))

/** At least what `_size` asks for, up to this order; and for just this order and modulation. */
#define SOFTBIT_COLOURED_NOISE_RECEIVER_BYTES(k, order)                                            \
    SOFTBIT_COLOURED_NOISE_RECEIVER_(                                                              \
        k, order, 5,                                                                               \
        SOFTBIT_SISO_UP_TO_(SOFTBIT_SISO_IN_BUTTERFLIES_, 16 << (order), 32, 2, k, 32))
#define SOFTBIT_COLOURED_NOISE_RECEIVER_TIGHT_BYTES(k, order, modulation)                          \
    SOFTBIT_COLOURED_NOISE_RECEIVER_(k, order, (modulation) == SOFTBIT_QPSK ? 3 : 5,               \
                                     SOFTBIT_SISO_IN_BUTTERFLIES_(16 << (order), 2, k, 32))

/** `_init` returns SOFTBIT_ERR_PERMUTATION for an interleaver that is no permutation. */
SOFTBIT_API softbit_status
softbit_coloured_noise_receiver_size(size_t *bytes, const softbit_coloured_noise_config *config);
SOFTBIT_API softbit_status
softbit_coloured_noise_receiver_init(softbit_coloured_noise_receiver **receiver, void *memory,
                                     size_t bytes, const softbit_coloured_noise_config *config);
SOFTBIT_API softbit_status softbit_coloured_noise_receiver_create(
    softbit_coloured_noise_receiver **receiver, const softbit_coloured_noise_config *config);
SOFTBIT_API void softbit_coloured_noise_receiver_destroy(softbit_coloured_noise_receiver *receiver);

/**
 * Estimates the noise of one frame, to the receiver's order: from the samples' autocorrelation,
 * less the signal's power. The data must look random. With SOFTBIT_BPSK_REAL, samples whose
 * imaginary parts are all 0 are taken to have real noise.
 *
 * @param samples [4 k] for BPSK, [2 k] for QPSK.
 * @return SOFTBIT_ERR_NAN for a NaN. Any other samples give a stable model.
 */
SOFTBIT_API softbit_status
softbit_coloured_noise_estimate_ci16(softbit_coloured_noise_receiver *receiver,
                                     softbit_noise_model *model, const softbit_ci16 *samples);
SOFTBIT_API softbit_status
softbit_coloured_noise_estimate_cf32(softbit_coloured_noise_receiver *receiver,
                                     softbit_noise_model *model, const softbit_cf32 *samples);

/**
 * Decodes one frame. The outcome does not depend on earlier calls.
 *
 * @param bits   [(k + 7) / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft   [k] The posterior LLRs, or NULL.
 * @param result Or NULL.
 * @param model  Of any order: the receiver takes the best predictor of its own order. Or NULL, to
 *               estimate it from the samples.
 * @return SOFTBIT_ERR_UNSTABLE_NOISE, SOFTBIT_ERR_NOISE_VARIANCE or SOFTBIT_ERR_PREDICTOR_ORDER for
 *         a bad model; SOFTBIT_ERR_NAN for a NaN among the samples; SOFTBIT_ERR_ALGORITHM for
 *         Log-MAP with 8-bit metrics.
 *
 * @par Numerics
 * The same bits on every instruction set. Samples, limited to +-32768, are filtered once in float;
 * the recursions are those of softbit_siso_decode(). If the signal alone could take a filtered
 * sample past 40 nats, the noise is taken to be as much stronger as prevents that, and `soft` is
 * smaller by the same factor. Extrinsics are limited to 32 nats. With 8-bit metrics, 5 nats take
 * the place of 40, and paths saturate at 32.
 */
SOFTBIT_API softbit_status softbit_coloured_noise_receive_ci16(
    softbit_coloured_noise_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_turbo_result *result, const softbit_ci16 *samples, const softbit_noise_model *model,
    const softbit_turbo_options *options);
SOFTBIT_API softbit_status softbit_coloured_noise_receive_cf32(
    softbit_coloured_noise_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_turbo_result *result, const softbit_cf32 *samples, const softbit_noise_model *model,
    const softbit_turbo_options *options);

SOFTBIT_END_DECLS
#endif
