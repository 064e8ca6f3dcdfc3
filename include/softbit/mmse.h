/**
 * Linear MMSE detection with soft interference cancellation, for y = H x + n.
 *
 * - A problem is one channel H, as [antennas][streams], and one received vector y. A call takes
 *   `count` problems, one after another. They run side by side, and none affects another.
 * - Stream i has a prior mean m_i and variance v_i, as softbit_soft_map_*() gives them. Without
 *   priors they are 0 and 1.
 * - Its estimate is unbiased, and takes nothing from its own prior. Its variance is 1 / SINR.
 *   Both go into softbit_demap_*() as they are.
 * - softbit_ci16 values are in Q12. A gain common to H and y cancels, if the noise variance has it
 *   too. A variance is that of the complex value, E|n|^2. 0 and +infinity are legal.
 * - The `_ci16` and `_integer` functions give the same bits on every instruction set.
 * - No output may overlap an input.
 */
#ifndef SOFTBIT_MMSE_H
#define SOFTBIT_MMSE_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_MMSE_MAX_ANTENNAS 16
#define SOFTBIT_MMSE_MAX_STREAMS 16

/* Two vectors hold a complex value of as many problems as they have floats. A stored filter has a
 * complex weight for each stream from each antenna and each stream, and 3 more. */
#define SOFTBIT_MMSE_WORKSPACE_(antennas, streams)                                                 \
    SOFTBIT_VECTORS_(2 * ((antennas) + (streams) * ((antennas) + (streams) + 7)))
#define SOFTBIT_MMSE_FILTER_(antennas, streams)                                                    \
    (sizeof(softbit_cf32) * (streams) * ((antennas) + (streams) + 3))

/** At least what softbit_mmse_size() asks for. `max_filters` is not 0. */
#define SOFTBIT_MMSE_BYTES(antennas, streams, max_filters)                                         \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(8, 0) +                                                        \
                    SOFTBIT_BUFFER_(SOFTBIT_MMSE_WORKSPACE_(antennas, streams)) +                  \
                    SOFTBIT_BUFFER_(SOFTBIT_MMSE_FILTER_(antennas, streams) * (max_filters) +      \
                                    SOFTBIT_VECTORS_(1)))

typedef struct softbit_mmse softbit_mmse;

typedef struct softbit_mmse_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t antennas;    /**< Receive antennas: the rows of H, 1 to 16. Default `streams`. */
    uint32_t streams;     /**< The columns of H, 1 to 16, even above `antennas`. Default 1. */
    uint32_t max_filters; /**< The largest `count` of softbit_mmse_prepare_*(). Default 1. */
} softbit_mmse_config;

/** @return SOFTBIT_ERR_DIMENSIONS for more than 16 antennas or streams. */
SOFTBIT_API softbit_status softbit_mmse_size(size_t *bytes, const softbit_mmse_config *config);
SOFTBIT_API softbit_status softbit_mmse_init(softbit_mmse **mmse, void *memory, size_t bytes,
                                             const softbit_mmse_config *config);
SOFTBIT_API softbit_status softbit_mmse_create(softbit_mmse **mmse,
                                               const softbit_mmse_config *config);
SOFTBIT_API void softbit_mmse_destroy(softbit_mmse *mmse);

/**
 * Detects one vector for each channel.
 *
 * @param estimates       [count][streams] Output.
 * @param variances       [count][streams] Output. Positive and finite.
 * @param samples         [count][antennas]
 * @param channels        [count][antennas][streams]
 * @param means           [count][streams] With `prior_variances`, or both NULL.
 * @param prior_variances [count][streams]
 * @return SOFTBIT_ERR_NOISE_VARIANCE or SOFTBIT_ERR_PRIORS for a negative or NaN variance.
 *         SOFTBIT_ERR_NAN if a float input is NaN, or so large that its square overflows: what
 *         depends on it has the estimate 0 and the variance FLT_MAX, and the rest is complete.
 *
 * @par Numerics
 * The noise variance has a floor, so that no stated SINR is 3 dB above the true one, whatever the
 * channel. It lies 60 to 120 dB below the sum of |H_ai|^2 max(v_i, 1): lower as the columns are
 * more independent, whatever their levels. In Q12 it lies at most 84 dB below, and is at least the
 * rounding noise, 2^-24 / 6. Below the floor, SINRs are stated too low. See docs/mmse.md.
 *
 * A prior variance counts as 2^-24 to 128. Up to 30 dB, an SINR is within 0.01 dB of the
 * reference's, and rounding costs under 1e-4 dB in float and 0.01 dB in Q12. Q12 estimates
 * saturate, and their variances are at least 2^-24.
 *
 * In Q12 the sums over antennas are exact integers, for any input. The factorisation that follows
 * has a wider range than 16 bits hold, and uses only those float operations that round alike on
 * every CPU.
 */
SOFTBIT_API softbit_status softbit_mmse_detect_ci16(softbit_mmse *mmse, softbit_ci16 *estimates,
                                                    float *variances, const softbit_ci16 *samples,
                                                    const softbit_ci16 *channels,
                                                    const softbit_ci16 *means,
                                                    const float *prior_variances, size_t count,
                                                    float noise_variance);
SOFTBIT_API softbit_status softbit_mmse_detect_cf32(softbit_mmse *mmse, softbit_cf32 *estimates,
                                                    float *variances, const softbit_cf32 *samples,
                                                    const softbit_cf32 *channels,
                                                    const softbit_cf32 *means,
                                                    const float *prior_variances, size_t count,
                                                    float noise_variance);

/**
 * Detects in the order of an OFDM grid, with a noise variance for each antenna, and no priors. It
 * takes what softbit_estimate_channel() gives, and its outputs are as those of softbit_combine().
 *
 * @param estimates           [streams][count] Output.
 * @param variances_q24       [streams][count] Output, at least 1. From 64 up it is
 *                            SOFTBIT_VARIANCE_INFINITE, and the estimate is 0.
 * @param samples             [antennas][stride] The first `count` of each row are detected.
 * @param channels            [streams][antennas][stride]
 * @param noise_variances_q24 [antennas] 0 counts as 1. SOFTBIT_VARIANCE_INFINITE mutes an antenna.
 * @return SOFTBIT_ERR_STRIDE if that is below `count`.
 *
 * @par Numerics
 * The antennas are scaled until their noise is equal, as in softbit_combine(). The rest is
 * softbit_mmse_detect_ci16().
 */
SOFTBIT_API softbit_status
softbit_mmse_detect_grid_ci16(softbit_mmse *mmse, softbit_ci16 *estimates, uint32_t *variances_q24,
                              const softbit_ci16 *samples, const softbit_ci16 *channels,
                              const uint32_t *noise_variances_q24, size_t count, size_t stride);

/**
 * Computes a filter for each channel, and keeps them in place of any earlier ones.
 *
 * @param channels        [count][antennas][streams]
 * @param prior_variances [count][streams] Or NULL.
 * @return SOFTBIT_ERR_TOO_LARGE above `max_filters`, and the statuses of detection. After an
 *         error there are no filters.
 */
SOFTBIT_API softbit_status softbit_mmse_prepare_ci16(softbit_mmse *mmse,
                                                     const softbit_ci16 *channels,
                                                     const float *prior_variances, size_t count,
                                                     float noise_variance);
SOFTBIT_API softbit_status softbit_mmse_prepare_cf32(softbit_mmse *mmse,
                                                     const softbit_cf32 *channels,
                                                     const float *prior_variances, size_t count,
                                                     float noise_variance);

/**
 * Applies each of the `count` prepared filters to `vectors` vectors of its own.
 *
 * @param estimates [count][vectors][streams] Output.
 * @param variances [count][vectors][streams] Output, or NULL. The same for each vector.
 * @param samples   [count][vectors][antennas]
 * @param means     [count][vectors][streams] Or NULL, for means of 0.
 * @return SOFTBIT_ERR_NO_FILTER unless filters were prepared in this format. SOFTBIT_ERR_NAN as
 *         in detection.
 *
 * @par Numerics
 * As in detection. A Q12 filter has 16-bit weights, with a scale for each stream that keeps the
 * 32-bit sums from overflowing.
 */
SOFTBIT_API softbit_status softbit_mmse_apply_ci16(softbit_mmse *mmse, softbit_ci16 *estimates,
                                                   float *variances, const softbit_ci16 *samples,
                                                   const softbit_ci16 *means, size_t vectors);
SOFTBIT_API softbit_status softbit_mmse_apply_cf32(softbit_mmse *mmse, softbit_cf32 *estimates,
                                                   float *variances, const softbit_cf32 *samples,
                                                   const softbit_cf32 *means, size_t vectors);

/**
 * For a receiver that keeps its filters while its priors improve: from now on they state the
 * variances that they give with these priors. That is far cheaper than preparing better ones.
 *
 * @param prior_variances [count][streams]
 * @return SOFTBIT_ERR_NO_FILTER or SOFTBIT_ERR_PRIORS, and nothing changes.
 */
SOFTBIT_API softbit_status softbit_mmse_restate(softbit_mmse *mmse, const float *prior_variances);

/**
 * Solves A x = b for `count` Hermitian positive-definite matrices of order `streams`.
 *
 * @param solutions   [count][streams] Output.
 * @param matrices    [count][streams][streams] Only the lower triangle counts, and only the real
 *                    part of the diagonal.
 * @param right_sides [count][streams]
 * @return SOFTBIT_ERR_NOT_DEFINITE if a pivot is not above 2^-21 of its diagonal entry, or
 *         SOFTBIT_ERR_NAN. Such a problem has the solution 0, and the rest are complete.
 *
 * @par Numerics
 * The relative error is about 2^-22 times the condition number. Q12 solutions are then rounded,
 * and saturate.
 */
SOFTBIT_API softbit_status softbit_mmse_solve_ci16(softbit_mmse *mmse, softbit_ci16 *solutions,
                                                   const softbit_ci16 *matrices,
                                                   const softbit_ci16 *right_sides, size_t count);
SOFTBIT_API softbit_status softbit_mmse_solve_cf32(softbit_mmse *mmse, softbit_cf32 *solutions,
                                                   const softbit_cf32 *matrices,
                                                   const softbit_cf32 *right_sides, size_t count);

/* ---- In integers alone: with no floating point, and no object ---- */

#define SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS 8
#define SOFTBIT_MMSE_INTEGER_MAX_STREAMS 4

/**
 * Detects one vector for each channel, without priors. Variances are in Q24, as
 * softbit_demap_integer() and softbit_lte_decode_integer() take them.
 *
 * @param estimates     [count][streams] Output.
 * @param variances_q24 [count][streams] Output, at least 1. A stream whose SINR is below -24 dB has
 *                      SOFTBIT_VARIANCE_INFINITE, and the estimate 0.
 * @param samples       [count][antennas]
 * @param channels      [count][antennas][streams]
 * @param noise_variance_q24 From 128 up, which is more than Q12 samples hold, it is infinite.
 * @return SOFTBIT_ERR_DIMENSIONS unless there are 1 to 8 antennas and 1 to 4 streams.
 *
 * @par Numerics
 * The sums over antennas are exact. The rest is in Q31, with an exponent for each column, and
 * nothing overflows on any input. Estimates saturate. The noise variance counts as at least one
 * step, and as at least 2^-22 of the sum of |H_ai|^2; below that, SINRs are stated too low. Up to
 * 30 dB, an SINR is within 0.01 dB of the reference's, and rounding costs under 0.001 dB.
 */
SOFTBIT_API softbit_status softbit_mmse_detect_integer(
    const softbit_backend *backend, softbit_ci16 *estimates, uint32_t *variances_q24,
    const softbit_ci16 *samples, const softbit_ci16 *channels, size_t count, size_t antennas,
    size_t streams, uint32_t noise_variance_q24);

/**
 * As softbit_mmse_solve_ci16(), for matrices of an `order` from 1 to 4.
 *
 * @par Numerics
 * Nothing overflows. The relative error is about 2^-24 times the condition number. Solutions are
 * then rounded, and saturate.
 */
SOFTBIT_API softbit_status softbit_mmse_solve_integer(const softbit_backend *backend,
                                                      softbit_ci16 *solutions,
                                                      const softbit_ci16 *matrices,
                                                      const softbit_ci16 *right_sides, size_t count,
                                                      size_t order);

SOFTBIT_END_DECLS
#endif
