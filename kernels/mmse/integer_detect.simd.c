/* MMSE detection in integers alone. It factors H^H H + N0 I = L L^H, and then treats more rows just
 * as it did those of L:
 *
 *     y^H H        becomes  u,    whose norm is at most that of y
 *     sigma e_i    becomes  w_i,  whose norm is at most sigma / sqrt(N0)
 *
 * Here sigma is a power of two below sqrt(N0) / 2, and y is scaled like a column of H. So on any
 * channel every value stays below 1/2, and no inverse is ever formed. Then
 *
 *     beta_i = 1 - |w_i|^2 N0 / sigma^2
 *     the estimate is  w_i u^H / (sigma beta_i),  and its variance  1 / beta_i - 1. */
#define MMSE_UNROLL
#include "mmse/integer_cholesky-inl.h"

enum {
    MOST_ANTENNAS = SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS,
    LOW_BITS = 8,
    /* Rounding disturbs H^H H by about 2^-26 of its trace. A filter that expects 16 times as much
     * noise is safe from that on any channel. */
    NOISE_FLOOR_BITS = 22,
    ONE_Q30 = 1 << 30,
    LEAST_BETA_Q30 = ONE_Q30 >> 8, /* from here down, a variance does not fit Q24 */
};

/* An exact sum over the antennas, of up to 35 bits: high 2^LOW_BITS + low. */
typedef struct {
    v32 high, low;
} long_sum;

/* A column of H, or y. */
typedef const q12_factor column[MOST_ANTENNAS];

SIMD_INLINE long_sum plus(long_sum sum, v32 term) {
    return (long_sum){v32_add(sum.high, v32_shift_right(term, LOW_BITS)),
                      v32_add(sum.low, v32_and(term, v32_splat((1 << LOW_BITS) - 1)))};
}

/* One part of x^H y. */
SIMD_INLINE long_sum correlation(column x, column y, size_t antennas, bool imaginary) {
    long_sum sum = {v32_splat(0), v32_splat(0)};
    for (size_t a = 0; a < antennas; a++)
        sum = plus(sum,
                   v32_add_dot(v32_splat(0), x[a].itself, imaginary ? y[a].turned : y[a].itself));
    return sum;
}

SIMD_INLINE v32 level_of_energy(long_sum energy) {
    const v32 high = v32_add(energy.high, v32_shift_right(energy.low, LOW_BITS));
    return level_of(v32_select(v32_less(v32_splat(0), high),
                               v32_add(length_of(high), v32_splat(LOW_BITS)),
                               length_of(energy.low)));
}

/* The sum times 2^exponent, which is at least -LOW_BITS. */
SIMD_INLINE v32 scaled(long_sum sum, v32 exponent) {
    const v32 up = v32_max(exponent, v32_splat(0)), down = v32_sub(up, exponent);
    const v32 high = v32_shift_left_by(sum.high, v32_sub(v32_splat(LOW_BITS), down));
    return v32_shift_left_by(v32_add(high, v32_shift_right_by(sum.low, down)), up);
}

/* The first `count` entries of x^H H, scaled by both columns' levels. */
SIMD_INLINE void correlate(q31_pair *row, column x, v32 level, const column *channel,
                           const factors *f, size_t antennas, size_t count) {
    FOR (j, 0, count) {
        const v32 exponent = v32_add(level, f->levels[j]);
        row[j] = (q31_pair){scaled(correlation(x, channel[j], antennas, false), exponent),
                            scaled(correlation(x, channel[j], antennas, true), exponent)};
    }
}

/* Fills f->lower and f->levels, and returns each lane's N0, in squared steps. */
SIMD_INLINE v32 regularised_gram(factors *f, const column *channel, const integer_job *job,
                                 size_t streams) {
    long_sum energies[MOST_ORDER];
    v32 power = v32_splat(0);
    FOR (i, 0, streams) {
        energies[i] = correlation(channel[i], channel[i], job->antennas, false);
        power = v32_add(power, energies[i].high);
    }
    const int32_t given = (int32_t)min_size(max_size(job->noise_variance_q24, 1), INT32_MAX);
    const v32 noise =
        v32_max(v32_splat(given), v32_shift_right(power, NOISE_FLOOR_BITS - LOW_BITS));
    FOR (i, 0, streams) {
        const long_sum diagonal = plus(energies[i], noise);
        const v32 level = f->levels[i] = level_of_energy(diagonal);
        f->lower[i][i].re = scaled(diagonal, v32_add(level, level));
        correlate(f->lower[i], channel[i], level, channel, f, job->antennas, i);
    }
    return noise;
}

/* What all streams of a problem share. */
typedef struct {
    q31_pair u[MOST_ORDER];
    v32 noise_level;    /* N0 4^level has 28 or 29 bits, and sigma is 2^-(level + 3) */
    v32 noise_ratio;    /* N0 / sigma^2, from 4 to 16, in Q27 */
    v32 exponent;       /* takes w u^H / sigma to Q12 */
    v32 least_beta_q30; /* up to which a stream counts as lost */
} common_terms;

SIMD_INLINE void detect_stream(vf *estimate, vf *variance, const factors *f,
                               const common_terms *all, size_t i, size_t streams) {
    const v32 zero = v32_splat(0);
    q31_pair w[MOST_ORDER];
    FOR (j, i, streams)
        w[j] = (q31_pair){zero, zero};
    w[i].re = v32_shift_right_by(v32_splat(1 << 28), v32_sub(all->noise_level, f->levels[i]));
    substitute(f, w, i, streams);
    v32 energy = zero;
    FOR (j, i, streams)
        energy = v32_add(energy, norm(w[j]));

    const v32 beta =
        v32_sub(v32_splat(ONE_Q30), v32_shift_left(v32_mul_q31(energy, all->noise_ratio), 3));
    const v32 bounded = v32_clamp(beta, LEAST_BETA_Q30, ONE_Q30 - 64); /* a variance of 1 step */
    const v32 octaves = v32_sub(v32_splat(30), v32_bit_length(bounded));
    const v32 gain_q29 = v32_reciprocal_q29(v32_shift_left(v32_shift_left_by(bounded, octaves), 1));
    const v32 gain_q24 =
        v32_shift_left_by(v32_shift_right(v32_add(gain_q29, v32_splat(16)), 5), octaves);

    const v32_mask heard = v32_less(all->least_beta_q30, beta);
    const v32 minus_gain = v32_select(heard, v32_negate(gain_q29), zero);
    const q31_pair minus_x = less_products((q31_pair){zero, zero}, w, all->u, i, streams);
    *estimate =
        to_q12((q31_pair){v32_mul_q31(minus_x.re, minus_gain), v32_mul_q31(minus_x.im, minus_gain)},
               v32_add(all->exponent, octaves));
    *variance = vf_from_bits(
        v32_select(heard, v32_sub(gain_q24, v32_splat(SOFTBIT_VARIANCE_ONE)), v32_splat(-1)));
}

SIMD_INLINE void load_columns(problem_span span, q12_factor (*to)[MOST_ANTENNAS], const void *all,
                              size_t antennas, size_t count) {
    vf words[MOST_ANTENNAS * MOST_ORDER];
    load_words(span, words, 1, all, antennas * count, antennas * count);
    for (size_t a = 0; a < antennas; a++)
        FOR (i, 0, count)
            to[i][a] = q12_factor_of(words[a * count + i]);
}

SIMD_INLINE void detect_group(const integer_job *job, problem_span span, size_t streams) {
    q12_factor columns[MOST_ORDER + 1][MOST_ANTENNAS];
    load_columns(span, columns, job->matrices, job->antennas, streams);
    load_columns(span, columns + streams, job->vectors, job->antennas, 1);
    const column *channel = (const column *)columns;
    const q12_factor *y = columns[streams];

    factors f;
    common_terms all;
    const v32 noise = regularised_gram(&f, channel, job, streams);
    const v32 received_level = level_of_energy(correlation(y, y, job->antennas, false));
    correlate(all.u, y, received_level, channel, &f, job->antennas, streams);
    factor(&f, streams);
    substitute(&f, all.u, 0, streams);

    all.noise_level = level_of(v32_bit_length(noise));
    all.noise_ratio =
        v32_shift_left_by(noise, v32_shift_left(v32_add(all.noise_level, v32_splat(1)), 1));
    all.exponent = v32_sub(v32_sub(all.noise_level, received_level), v32_splat(14));
    all.least_beta_q30 =
        v32_splat(job->noise_variance_q24 > INT32_MAX ? INT32_MAX : LEAST_BETA_Q30);
    vf estimates[MOST_ORDER], variances[MOST_ORDER];
    FOR (i, 0, streams)
        detect_stream(&estimates[i], &variances[i], &f, &all, i, streams);
    store_words(span, job->solutions, estimates, streams, streams);
    store_words(span, job->variances_q24, variances, streams, streams);
}

static void detect_integer(const integer_job *job) {
    for (size_t first = 0; first < job->count; first += V32_LANES)
        detect_group(job, span_from(first, job->count), job->streams);
}

SIMD_DEFINE(mmse_integer_detect_kernels) = {detect_integer};
