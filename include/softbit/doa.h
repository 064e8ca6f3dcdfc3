/**
 * Direction finding for one source of square QAM, by maximum likelihood, inside a turbo decoder's
 * loop. A snapshot is y = gain exp(j phase) a(angle) x + n, with x of unit mean energy and n white.
 * <softbit/array.h> defines a(), the angle and the layout of snapshots.
 */
#ifndef SOFTBIT_DOA_H
#define SOFTBIT_DOA_H

#include <softbit/array.h>
#include <softbit/qam.h>
#include <softbit/turbo.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_DOA_MAX_SNAPSHOTS 65536

/* A snapshot has a sample for each antenna and 3 beams. Each of its bits has a prior, and with a
 * code 2 more LLRs. Each antenna has half a row of the covariance, 3 weights, and 16 steering
 * values. */
#define SOFTBIT_DOA_SNAPSHOT_(antennas, llrs)                                                      \
    (sizeof(softbit_ci16) * (antennas) + 3 * sizeof(softbit_cf32) + SOFTBIT_LLRS_(llrs))
#define SOFTBIT_DOA_ARRAY_(antennas)                                                               \
    (sizeof(softbit_cf32) * ((size_t)(antennas) * ((antennas) + 1) / 2 +                           \
                             3 * SOFTBIT_ROUND_UP_(antennas, 16) + 16 * (size_t)(antennas)))

/**
 * At least what `_size` asks for; and for this modulation. `decoder_bytes` is the code's
 * SOFTBIT_TURBO_DECODER_BYTES() or _TIGHT_BYTES(), or 0 without one.
 */
#define SOFTBIT_DOA_RECEIVER_BYTES(decoder_bytes, antennas, max_snapshots)                         \
    SOFTBIT_DOA_RECEIVER_TIGHT_BYTES(decoder_bytes, antennas, max_snapshots, SOFTBIT_QAM1024)
#define SOFTBIT_DOA_RECEIVER_TIGHT_BYTES(decoder_bytes, antennas, max_snapshots, modulation)       \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(32, 768) + SOFTBIT_DOA_ARRAY_(antennas) +                      \
                    SOFTBIT_PADDING_(5) + (decoder_bytes) +                                        \
                    SOFTBIT_ROUND_UP_(max_snapshots, 16) *                                         \
                        SOFTBIT_DOA_SNAPSHOT_(antennas, (size_t)(modulation) *                     \
                                                            ((decoder_bytes) != 0 ? 3 : 1)))

typedef struct softbit_doa_receiver softbit_doa_receiver;

/** The receiver copies what it needs. */
typedef struct softbit_doa_receiver_config {
    uint32_t size;
    softbit_isa isa;
    softbit_modulation modulation; /**< SOFTBIT_QPSK to SOFTBIT_QAM1024. Required. */
    uint32_t antennas;             /**< Required. */
    uint32_t max_snapshots;        /**< Default: those of a codeword. Required without a code. */
    /** The sector to search, within +-2 pi and at most a full turn. By default it is the full turn;
     *  but a line cannot tell its front from its back, so for a line it is the half facing +y. */
    float first_angle, last_angle;
    uint32_t reserved;
    const softbit_position *positions; /**< [antennas] */
    /** Or NULL. Its codeword starts at the first snapshot; any bits after it are unknown. */
    const softbit_turbo_code *code;
    uint32_t metric_bits; /**< The decoder's: 16 or 8, as softbit_turbo_decoder_config has it. */
    uint32_t reserved_too;
} softbit_doa_receiver_config;

/**
 * @return SOFTBIT_ERR_ONE_ANTENNA; SOFTBIT_ERR_COINCIDENT_ANTENNAS for two within 1e-4 wavelengths;
 *         SOFTBIT_ERR_FRAME_SIZE if `max_snapshots` is 0 or too few for a codeword.
 */
SOFTBIT_API softbit_status softbit_doa_receiver_size(size_t *bytes,
                                                     const softbit_doa_receiver_config *config);
SOFTBIT_API softbit_status softbit_doa_receiver_init(softbit_doa_receiver **receiver, void *memory,
                                                     size_t bytes,
                                                     const softbit_doa_receiver_config *config);
SOFTBIT_API softbit_status softbit_doa_receiver_create(softbit_doa_receiver **receiver,
                                                       const softbit_doa_receiver_config *config);
SOFTBIT_API void softbit_doa_receiver_destroy(softbit_doa_receiver *receiver);

/** What the estimate of the angle knows of the symbols. */
typedef enum softbit_doa_estimator {
    SOFTBIT_DOA_CODE_AIDED = 0, /**< The decoder's extrinsics; without a code, nothing. */
    SOFTBIT_DOA_NON_DATA_AIDED = 1,
    SOFTBIT_DOA_DATA_AIDED = 2, /**< The caller's priors. */
} softbit_doa_estimator;

typedef struct softbit_doa_options {
    uint32_t size;
    softbit_doa_estimator estimator;
    softbit_algorithm algorithm; /**< Of the demapper and the decoder. Default SOFTBIT_SCALED. */
    uint32_t iterations;         /**< Default 8. */
    softbit_stop stop;           /**< Tested after each iteration. Default SOFTBIT_STOP_NEVER. */
    float noise_variance;        /**< At each antenna. Default: estimated. */
    /** At the origin; the phase within +-2 pi. With a gain of 0, both are estimated. */
    float gain, phase;
} softbit_doa_options;

typedef struct softbit_doa_result {
    float angle;    /**< Within the sector. */
    float variance; /**< Of the angle, from the likelihood's curvature. May be +infinity. */
    /** As given or as estimated. Unless priors or a lock settle it, an estimated phase may be out
     *  by quarter turns. */
    float gain, phase, noise_variance;
    float alternative; /**< The other angle, if `ambiguous` and there is one; or `angle`. */
    float first_angle, last_angle; /**< The sector that was searched. */
    uint32_t iterations;           /**< Of the decoder, with those spent in search of the phase. */
    /** Another direction in the sector has the same response, or too nearly so for this noise. */
    bool ambiguous;
    /** The decoder's extrinsics make the snapshots 2^k times as likely as no code does. Without
     *  that, do not trust the bits. It is no substitute for a CRC. */
    bool locked;
    bool stopped;         /**< The stop rule holds. */
    uint32_t reserved[4]; /**< Set to 0. */
} softbit_doa_result;

/**
 * Finds the direction of one frame, and decodes it. The outcome does not depend on earlier calls.
 *
 * @param bits      [(k + 7) / 8] Or NULL, which spares the decoder unless the estimator needs it.
 *                  NULL without a code.
 * @param snapshots [channels count] As int16, in Q12.
 * @param priors    [count m] For SOFTBIT_DOA_DATA_AIDED, and otherwise NULL. +-32767 for a known
 *                  bit, and 0 for an unknown one.
 * @return SOFTBIT_ERR_CHANNEL_COUNT unless `channels` is the count of antennas;
 *         SOFTBIT_ERR_FRAME_SIZE for no snapshots, or too few for a codeword; SOFTBIT_ERR_NAN for a
 *         NaN sample and SOFTBIT_ERR_RANGE for one beyond +-2^40.
 *
 * @par Numerics
 * Floats are rounded to 15 bits of the frame's largest part, so their scale does not matter. Beams
 * are exact products of int16, summed as floats. A noise variance counts as at least 1e-5 of the
 * received power. Up to 40 dB the angle is within a fifth of a standard deviation of the
 * reference's, given the same priors. Every instruction set gives the same bits.
 */
SOFTBIT_API softbit_status softbit_doa_receive_ci16(softbit_doa_receiver *receiver, uint8_t *bits,
                                                    softbit_doa_result *result,
                                                    const softbit_ci16 *snapshots,
                                                    const softbit_llr *priors, size_t channels,
                                                    size_t count,
                                                    const softbit_doa_options *options);
SOFTBIT_API softbit_status softbit_doa_receive_cf32(softbit_doa_receiver *receiver, uint8_t *bits,
                                                    softbit_doa_result *result,
                                                    const softbit_cf32 *snapshots,
                                                    const softbit_llr *priors, size_t channels,
                                                    size_t count,
                                                    const softbit_doa_options *options);

/**
 * The latest frame's likelihood at any angles, given what its estimator knew at the end. An
 * estimated phase is held at the array's centre.
 *
 * @param nats        [count] ln of the likelihood over that at the estimate; or NULL.
 * @param information [count] The sum over the snapshots of the squared slope of that logarithm; or
 *                    NULL. Its mean at the true angle is 1 / the estimator's Cramer-Rao bound.
 * @param angles      [count] Each within +-4 pi.
 * @return SOFTBIT_ERR_NO_BLOCK unless the latest frame was accepted.
 */
SOFTBIT_API softbit_status softbit_doa_likelihood(softbit_doa_receiver *receiver, float *nats,
                                                  float *information, const float *angles,
                                                  size_t count);

SOFTBIT_END_DECLS
#endif
