/**
 * Modulation: mappers, soft mappers, demappers and a noise estimator.
 *
 * - Symbols, gains and means are softbit_ci16 in Q12 (4096 is 1) or softbit_cf32.
 * - A variance is that of the complex value, E|n|^2, as a float. 0 and +infinity are legal.
 * - `count` counts symbols. With m bits per symbol, symbol i has bits and LLRs i m to i m + m - 1.
 * - Every function here gives the same bits on every instruction set.
 */
#ifndef SOFTBIT_QAM_H
#define SOFTBIT_QAM_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

/** The value 1 in a softbit_ci16 symbol. */
#define SOFTBIT_SYMBOL_ONE 4096
/** The `_integer` functions take a variance in Q24, in squared steps of a symbol. This is 1. */
#define SOFTBIT_VARIANCE_ONE 16777216
/** Such a variance that stands for +infinity. */
#define SOFTBIT_VARIANCE_INFINITE UINT32_MAX
#define SOFTBIT_MAX_BITS_PER_SYMBOL 10
#define SOFTBIT_MAX_TABLE_POINTS 256

/** Unit mean energy and the labelling of 3GPP TS 36.211 7.1. Those values are the bit counts. */
typedef enum softbit_modulation {
    SOFTBIT_BPSK = 1, /**< Bit 0 is (1 + j) / sqrt(2), as in 3GPP. */
    SOFTBIT_QPSK = 2,
    SOFTBIT_QAM16 = 4,
    SOFTBIT_QAM64 = 6,
    SOFTBIT_QAM256 = 8,
    SOFTBIT_QAM1024 = 10,
    SOFTBIT_BPSK_REAL = 32, /**< Bit 0 is +1, as in a textbook. */
    SOFTBIT_TABLE = 33,     /**< The points of a softbit_constellation. */
    /** NR's: SOFTBIT_BPSK, with each odd symbol of a call turned by 90 degrees. */
    SOFTBIT_PI2_BPSK = 34,
} softbit_modulation;

/** `{.modulation = SOFTBIT_QAM16}`, or `{SOFTBIT_TABLE, 8, points}`. */
typedef struct softbit_constellation {
    softbit_modulation modulation;
    /** Of a table: a power of two, from 2 to SOFTBIT_MAX_TABLE_POINTS. */
    uint32_t point_count;
    /**
     * Indexed by label, a symbol's first bit on top. Not normalised: each part is within +-32768,
     * or within +-8 for a function that writes Q12.
     */
    const softbit_cf32 *points;
} softbit_constellation;

/** "bpsk", "qpsk", "16qam" ... "1024qam", "bpsk-real", "table", "pi2bpsk"; or else NULL. */
SOFTBIT_API const char *softbit_modulation_name(softbit_modulation modulation);

/** 0 for a constellation that the functions below refuse. */
SOFTBIT_API size_t softbit_bits_per_symbol(const softbit_constellation *constellation);

/**
 * Maps packed bits to symbols.
 *
 * @return SOFTBIT_ERR_MODULATION, SOFTBIT_ERR_POINT_COUNT or SOFTBIT_ERR_POINT for a bad
 *         constellation, here and below.
 *
 * @par Numerics
 * Q12 points are rounded to nearest; a table's +8 becomes 32767. Floats are within 2^-23.
 */
SOFTBIT_API softbit_status softbit_map_ci16(const softbit_backend *backend, softbit_ci16 *symbols,
                                            const uint8_t *bits, size_t count,
                                            const softbit_constellation *constellation);
SOFTBIT_API softbit_status softbit_map_cf32(const softbit_backend *backend, softbit_cf32 *symbols,
                                            const uint8_t *bits, size_t count,
                                            const softbit_constellation *constellation);

/**
 * Each symbol's mean and variance, given the LLRs of its bits, which are taken as independent.
 *
 * @param variances  [count] Output, or NULL. Never negative.
 *
 * @par Numerics
 * At unit energy, float means and variances are within 1e-5, and Q12 means within one step.
 */
SOFTBIT_API softbit_status softbit_soft_map_ci16(const softbit_backend *backend,
                                                 softbit_ci16 *means, float *variances,
                                                 const softbit_llr *llr, size_t count,
                                                 const softbit_constellation *constellation);
SOFTBIT_API softbit_status softbit_soft_map_cf32(const softbit_backend *backend,
                                                 softbit_cf32 *means, float *variances,
                                                 const softbit_llr *llr, size_t count,
                                                 const softbit_constellation *constellation);

/** What else a demapper may be told. Any array may be NULL. */
typedef struct softbit_demap_options {
    uint32_t size;
    /** SOFTBIT_LOGMAP is exact. The other two are both true Max-Log, unscaled. */
    softbit_algorithm algorithm;
    /** [count] Each symbol's own noise variance, in place of `noise_variance`. */
    const float *variances;
    /** [count] The h of y = h x + n, in either format but not both. Without them h is 1. */
    const softbit_ci16 *gains_ci16;
    const softbit_cf32 *gains_cf32;
    /** [count m] They make the output extrinsic. May be an int16 output itself. */
    const softbit_llr *priors;
} softbit_demap_options;

/**
 * The LLR of each bit of each symbol, in white Gaussian noise.
 *
 * @param llr     [count m] Output, in eighths of a nat as int16 and as int8.
 * @param options NULL: Max-Log with one variance, no gains and no priors.
 * @return SOFTBIT_ERR_NOISE_VARIANCE for a negative or NaN variance, and SOFTBIT_ERR_NAN for a NaN
 *         symbol or gain; `llr` then holds nothing of use. SOFTBIT_ERR_GAINS for both formats.
 *
 * @par Numerics
 * Inputs count as exact. For |h|^2 / variance up to 40 dB and each part of y / h within +-8,
 * Max-Log is within one unit of the reference and Log-MAP within two. Outputs saturate at +-32767
 * or +-127 and keep their sign; nothing overflows, whatever the input. A variance below 2^-100
 * counts as that. A variance of +infinity, or a gain of 0, gives LLRs of 0.
 */
SOFTBIT_API softbit_status softbit_demap_ci16(const softbit_backend *backend, softbit_llr *llr,
                                              const softbit_ci16 *symbols, size_t count,
                                              const softbit_constellation *constellation,
                                              float noise_variance,
                                              const softbit_demap_options *options);
SOFTBIT_API softbit_status softbit_demap_cf32(const softbit_backend *backend, softbit_llr *llr,
                                              const softbit_cf32 *symbols, size_t count,
                                              const softbit_constellation *constellation,
                                              float noise_variance,
                                              const softbit_demap_options *options);
SOFTBIT_API softbit_status softbit_demap_ci16_to_int8(const softbit_backend *backend, int8_t *llr,
                                                      const softbit_ci16 *symbols, size_t count,
                                                      const softbit_constellation *constellation,
                                                      float noise_variance,
                                                      const softbit_demap_options *options);
SOFTBIT_API softbit_status softbit_demap_cf32_to_int8(const softbit_backend *backend, int8_t *llr,
                                                      const softbit_cf32 *symbols, size_t count,
                                                      const softbit_constellation *constellation,
                                                      float noise_variance,
                                                      const softbit_demap_options *options);

/**
 * The same in nats, not rounded to eighths: for weak repeats that are yet to be summed, as by
 * softbit_lte_decode_float(). It is slower, and saturates at the same level as int16.
 */
SOFTBIT_API softbit_status softbit_demap_cf32_to_float(const softbit_backend *backend, float *nats,
                                                       const softbit_cf32 *symbols, size_t count,
                                                       const softbit_constellation *constellation,
                                                       float noise_variance,
                                                       const softbit_demap_options *options);

/**
 * Max-Log with no floating point, for SOFTBIT_QPSK to SOFTBIT_QAM1024.
 *
 * @param llr           [count m] Output.
 * @param variances_q24 [count] Each symbol's own, in place of `noise_variance_q24`; or NULL.
 * @return SOFTBIT_ERR_MODULATION for any other modulation.
 *
 * @par Numerics
 * Up to 40 dB it is within one unit of the reference. Outputs saturate at +-32767, and nothing
 * overflows. A variance below 2^-20 counts as that, and an infinite one gives LLRs of 0.
 */
SOFTBIT_API softbit_status softbit_demap_integer(const softbit_backend *backend, softbit_llr *llr,
                                                 const softbit_ci16 *symbols, size_t count,
                                                 softbit_modulation modulation,
                                                 uint32_t noise_variance_q24,
                                                 const uint32_t *variances_q24);

/**
 * Estimates the noise variance of equalised symbols, without knowing their bits: the variance at
 * which the expected squared distance to the nearest point is the one observed. So wrong decisions
 * do not bias it. Symbols that are exactly 0 count as not sent; with no others it is +infinity.
 *
 * @return SOFTBIT_ERR_NAN for a NaN symbol.
 *
 * @par Numerics
 * Within 0.02 dB of the reference, or 0.3 dB for a table, for variances from 1e-6 up.
 */
SOFTBIT_API softbit_status softbit_estimate_noise_ci16(const softbit_backend *backend,
                                                       float *noise_variance,
                                                       const softbit_ci16 *symbols, size_t count,
                                                       const softbit_constellation *constellation);
SOFTBIT_API softbit_status softbit_estimate_noise_cf32(const softbit_backend *backend,
                                                       float *noise_variance,
                                                       const softbit_cf32 *symbols, size_t count,
                                                       const softbit_constellation *constellation);

SOFTBIT_END_DECLS
#endif
