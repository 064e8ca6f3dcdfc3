/**
 * Noise prediction ahead of any decoder: from samples y = x + w in coloured noise, and from what
 * the decoder knows of x, to LLRs. It is told nothing about the noise. See docs/chains.md.
 */
#ifndef SOFTBIT_WHITENER_H
#define SOFTBIT_WHITENER_H

#include <softbit/coloured_noise.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_WHITENER_MAX_SYMBOLS 16777216

/** Holds nothing from one call to the next. */
typedef struct softbit_whitener softbit_whitener;

typedef struct softbit_whitener_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t max_symbols; /**< No default. */
} softbit_whitener_config;

/** At least what `_size` asks for. A symbol has a residual and an estimate, as complex floats. The
 *  residuals have 48 more as padding. */
#define SOFTBIT_WHITENER_BYTES(max_symbols)                                                        \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(6, 0) +                                                        \
                    sizeof(softbit_cf32) * (2 * SOFTBIT_ROUND_UP_(max_symbols, 32) + 48))

SOFTBIT_API softbit_status softbit_whitener_size(size_t *bytes,
                                                 const softbit_whitener_config *config);
SOFTBIT_API softbit_status softbit_whitener_init(softbit_whitener **whitener, void *memory,
                                                 size_t bytes,
                                                 const softbit_whitener_config *config);
SOFTBIT_API softbit_status softbit_whitener_create(softbit_whitener **whitener,
                                                   const softbit_whitener_config *config);
SOFTBIT_API void softbit_whitener_destroy(softbit_whitener *whitener);

/**
 * Takes the soft symbols off the samples, and fits a predictor to what is left. Each sample then
 * loses the noise that its neighbours on both sides predict, and is demapped by Max-Log.
 *
 * @param llr     [count m] Output: extrinsic LLRs. It may be `priors` itself.
 * @param model   Output, or NULL: the predictor, of the lowest order that the samples bear out. It
 *                describes the noise together with whatever the priors leave of the signal.
 * @param samples [count] With the constellation at its own scale. As int16 they are in Q8, where
 *                SOFTBIT_COLOURED_NOISE_ONE is 1.
 * @param priors  [count m] The decoder's extrinsics; or NULL, for none.
 * @return SOFTBIT_ERR_MODULATION for SOFTBIT_BPSK_REAL, since the noise is taken to be circular;
 *         SOFTBIT_ERR_TOO_LARGE above `max_symbols`; SOFTBIT_ERR_NAN for a NaN sample.
 *
 * @par Numerics
 * It works in floats, and limits each part of a sample to +-32768. The LLRs are within two units
 * and 2% of the reference's. Every instruction set gives the same bits.
 */
SOFTBIT_API softbit_status softbit_whiten_ci16(softbit_whitener *whitener, softbit_llr *llr,
                                               softbit_noise_model *model,
                                               const softbit_ci16 *samples,
                                               const softbit_llr *priors, size_t count,
                                               const softbit_constellation *constellation);
SOFTBIT_API softbit_status softbit_whiten_cf32(softbit_whitener *whitener, softbit_llr *llr,
                                               softbit_noise_model *model,
                                               const softbit_cf32 *samples,
                                               const softbit_llr *priors, size_t count,
                                               const softbit_constellation *constellation);

SOFTBIT_END_DECLS
#endif
