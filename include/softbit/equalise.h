/**
 * From an OFDM grid to symbols that a demapper takes: channel and noise estimation from pilots,
 * maximum-ratio and Alamouti combining, and SC-FDMA's weights. See docs/equalisation.md.
 *
 * - A grid is [antennas][symbols][subcarriers], as softbit_ofdm_demodulate() gives it, at any
 *   scale. Channels keep that scale. A noise variance is E|n|^2 in its squared steps, which is Q24
 *   if the grid is read as Q12.
 * - Estimates of symbols are unbiased and in Q12, and each has a variance in Q24, as
 *   softbit_demap_integer() and softbit_lte_decode_integer() take them.
 * - The arithmetic is in integers alone, and every instruction set gives the same bits. Every input
 *   value is legal.
 */
#ifndef SOFTBIT_EQUALISE_H
#define SOFTBIT_EQUALISE_H

#include <softbit/qam.h>

SOFTBIT_BEGIN_DECLS

/* ---- Channel and noise estimation ---- */

#define SOFTBIT_ESTIMATOR_MAX_SUBCARRIERS 8192
#define SOFTBIT_ESTIMATOR_MAX_SPACING 12
#define SOFTBIT_ESTIMATOR_MAX_FREQUENCY_WINDOW 32
#define SOFTBIT_ESTIMATOR_MAX_TIME_WINDOW 16
#define SOFTBIT_ESTIMATOR_MAX_SYMBOLS 65536

/**
 * It fits a polynomial to the pilots around each subcarrier, by least squares, and then another to
 * the pilot symbols around each symbol. A wider window or fewer terms give less noise, and follow
 * less of a channel that changes. It holds nothing from one call to the next.
 */
typedef struct softbit_estimator softbit_estimator;

/** A window is cut down to the pilots that there are, and its terms to the window. */
typedef struct softbit_estimator_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t subcarriers; /**< Required. A multiple of `spacing`. */
    /** From one pilot to the next, in subcarriers: 6 in LTE's downlink. Default 1. */
    uint32_t spacing;
    uint32_t max_pilot_symbols; /**< The most in one call. Default 4. */
    uint32_t frequency_window;  /**< In pilots. Default 15 / `spacing`, and at least 4. */
    /** 1 for a mean, 2 for a line, 3 for a parabola. Default 3, or fewer than the window. */
    uint32_t frequency_terms;
    uint32_t time_window; /**< In pilot symbols. Default 2. With 1, the nearest one holds. */
    /** 1 for a mean; or 2, the default, for a line, which levels off half its span beyond it. */
    uint32_t time_terms;
} softbit_estimator_config;

/** At least what `_size` asks for. Here 0 does not stand for a default. */
#define SOFTBIT_ESTIMATOR_BYTES(subcarriers, spacing, max_pilot_symbols, frequency_window)         \
    SOFTBIT_OBJECT_(                                                                               \
        SOFTBIT_STRUCT_(8, 48) +                                                                   \
        SOFTBIT_BUFFER_(4 * (size_t)(frequency_window) * ((frequency_window) + 1) * (spacing) +    \
                        SOFTBIT_VECTORS_(1)) +                                                     \
        2 * SOFTBIT_BUFFER_(4 * (size_t)(subcarriers) / (spacing) + SOFTBIT_VECTORS_(1)) +         \
        SOFTBIT_BUFFER_(4 * (size_t)(subcarriers) * (max_pilot_symbols) + SOFTBIT_VECTORS_(1)))

/** @return SOFTBIT_ERR_PILOT_SPACING or SOFTBIT_ERR_PILOT_WINDOW. */
SOFTBIT_API softbit_status softbit_estimator_size(size_t *bytes,
                                                  const softbit_estimator_config *config);
SOFTBIT_API softbit_status softbit_estimator_init(softbit_estimator **estimator, void *memory,
                                                  size_t bytes,
                                                  const softbit_estimator_config *config);
SOFTBIT_API softbit_status softbit_estimator_create(softbit_estimator **estimator,
                                                    const softbit_estimator_config *config);
SOFTBIT_API void softbit_estimator_destroy(softbit_estimator *estimator);

/** Where one symbol's pilots lie. It will not grow. */
typedef struct softbit_pilot_place {
    uint32_t symbol;           /**< In the grid. Each is above the one before. */
    uint32_t first_subcarrier; /**< Below `spacing`. */
} softbit_pilot_place;

/**
 * The channel from one transmit port to each antenna, and each antenna's noise.
 *
 * @param channels      [antennas][symbols][subcarriers] Output: what a symbol of 1 arrives as. It
 *                      must not overlap the grid.
 * @param noise_variances_q24 [antennas] Output, or NULL: what the fit in frequency leaves of the
 *                      pilots, over its degrees of freedom. If it has none, as with one subcarrier,
 *                      the fit in time serves. Each is from 1 to 2^31 - 1.
 * @param grid          [antennas][symbols][subcarriers]
 * @param pilots        [pilot_symbols][subcarriers / spacing] As sent: in Q12, of magnitude 1.
 * @param places        [pilot_symbols]
 * @return SOFTBIT_ERR_PILOT_PLACES; SOFTBIT_ERR_TOO_LARGE above `max_pilot_symbols`; or
 *         SOFTBIT_ERR_NO_SPARE_PILOTS if the noise is wanted and cannot be told from the channel.
 *
 * @par Numerics
 * Weights are in Q13, and those of one fit add up to exactly 1. No sum overflows. The values at the
 * pilots, and those of each fit, are rounded to nearest and saturate.
 */
SOFTBIT_API softbit_status softbit_estimate_channel(
    softbit_estimator *estimator, softbit_ci16 *channels, uint32_t *noise_variances_q24,
    const softbit_ci16 *grid, const softbit_ci16 *pilots, const softbit_pilot_place *places,
    size_t pilot_symbols, size_t antennas, size_t symbols);

/* ---- Combining ---- */

#define SOFTBIT_COMBINE_MAX_ANTENNAS 16

/**
 * One stream from several antennas, each weighted by its own noise. With one port this is
 * maximum-ratio combining. With more it undoes Alamouti's code as LTE sends it (TS 36.211 6.3.4.3).
 * Each entry here is over sqrt(2):
 *
 *                    2 ports              4 ports
 *     element      0      1        0      1      2      3
 *     port 0      x0     x1       x0     x1      0      0
 *     port 1     -x1*    x0*       0      0     x2     x3
 *     port 2                     -x1*    x0*     0      0
 *     port 3                       0      0    -x3*    x2*
 *
 * @param estimates     [count] Output. No output may overlap an input.
 * @param variances_q24 [count] Output, at least 1. From 64 up it is SOFTBIT_VARIANCE_INFINITE, and
 *                      the estimate is 0.
 * @param samples       [antennas][stride] The first `count` of each row are combined.
 * @param channels      [ports][antennas][stride]
 * @param noise_variances_q24 [antennas] 0 counts as 1. SOFTBIT_VARIANCE_INFINITE mutes an antenna.
 * @param ports         1, 2 or 4. With 2 or 4, `count` is even.
 * @return SOFTBIT_ERR_DIMENSIONS for `antennas`, SOFTBIT_ERR_PORTS, or SOFTBIT_ERR_STRIDE.
 *
 * @par Numerics
 * The antennas are scaled until their noise is equal, and rounded to 16 bits. No sum overflows.
 * The division is within 2 steps and 2^-12 of its result, and saturates.
 */
SOFTBIT_API softbit_status softbit_combine(const softbit_backend *backend, softbit_ci16 *estimates,
                                           uint32_t *variances_q24, const softbit_ci16 *samples,
                                           const softbit_ci16 *channels,
                                           const uint32_t *noise_variances_q24, size_t count,
                                           size_t stride, size_t antennas, size_t ports);

/* ---- SC-FDMA ---- */

/**
 * Weights one stream's subcarriers for softbit_fft_inverse() with an exponent of 0, whose output is
 * then the unbiased MMSE estimate of the symbols. Without this step it would be zero forcing.
 *
 * A subcarrier of variance v gets the weight b / mean(b), where b = 1 / (1 + v).
 *
 * @param weighted      [symbols][subcarriers] Output. It may be `estimates` itself.
 * @param symbol_variances_q24 [symbols][subcarriers] Output: those of the transform's outputs,
 *                      1 / mean(b) - 1 all along each row. It may be `variances_q24` itself.
 * @param estimates     [symbols][subcarriers] From softbit_combine(), or from MMSE detection.
 * @param variances_q24 [symbols][subcarriers] In and out, from 64 up a variance is infinite.
 * @return SOFTBIT_ERR_TOO_LARGE above 8192 subcarriers.
 *
 * @par Numerics
 * b is in Q15, within 4 steps. Its products are rounded, and then divided by the mean and rounded
 * again. They saturate.
 */
SOFTBIT_API softbit_status softbit_equalise_sc_fdma(const softbit_backend *backend,
                                                    softbit_ci16 *weighted,
                                                    uint32_t *symbol_variances_q24,
                                                    const softbit_ci16 *estimates,
                                                    const uint32_t *variances_q24,
                                                    size_t subcarriers, size_t symbols);

SOFTBIT_END_DECLS
#endif
