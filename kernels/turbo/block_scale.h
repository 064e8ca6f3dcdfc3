/* Each block's working scale. Max-Log is blind to scale, but 16 bits are not: LLRs that are too
 * small lose to rounding, and LLRs that are too large lose to the limits. */
#ifndef SOFTBIT_TURBO_BLOCK_SCALE_H
#define SOFTBIT_TURBO_BLOCK_SCALE_H

#include "core/common.h"
#include "simd/int16.h"

enum { SAMPLE_RUNS = 24, SAMPLE_RUN = 32 }; /* a run meets all 32 columns of LTE's puncturing */
enum { MOST_UP = 6, MOST_DOWN = 9 };
enum { MEDIAN_BELOW = 64, QUARTILE_BELOW = 256 };

typedef struct {
    int shift;      /* to the left, -MOST_DOWN to MOST_UP */
    size_t sampled; /* values looked at */
    size_t sent;    /* those that are neither 0 nor a known bit */
} block_survey;

SIMD_INLINE v16 sampled_magnitude(v16 llr) {
    const v16_mask known = v16_equal(llr, v16_splat(SOFTBIT_LLR_KNOWN_ZERO));
    return v16_select(known, v16_zero(), v16_abs(v16_max(llr, v16_splat(-INT16_MAX))));
}

/* How many magnitudes are at least `level`, which is positive. */
SIMD_INLINE size_t count_from(const v16 *magnitudes, size_t vectors, int32_t level) {
    const v16 below = v16_splat((int16_t)(min_size((size_t)level - 1, INT16_MAX)));
    v16 count = v16_zero();
    for (size_t i = 0; i < vectors; i++)
        count = v16_sub(count, v16_shift_right(v16_sub(below, magnitudes[i]), 15));
    return (size_t)v16_sum(count);
}

/* The largest shift that leaves the median magnitude below MEDIAN_BELOW, and the upper quartile
 * below QUARTILE_BELOW. Unlike a mean, quantiles ignore outliers; and the quartile stays with the
 * useful values when most of the block has faded. */
static inline block_survey survey_block(const softbit_llr *llr, size_t count) {
    v16 magnitudes[SAMPLE_RUNS * SAMPLE_RUN / V16_LANES];
    block_survey survey = {.sampled = min_size(count, SAMPLE_RUNS * SAMPLE_RUN)};
    const size_t stride = max_size(count / SAMPLE_RUNS, SAMPLE_RUN);
    const size_t vectors = divide_up(survey.sampled, V16_LANES);
    for (size_t i = 0; i < vectors; i++) {
        const size_t at = i * V16_LANES / SAMPLE_RUN * stride + i * V16_LANES % SAMPLE_RUN;
        magnitudes[i] = sampled_magnitude(
            at + V16_LANES <= count ? v16_load(llr + at) : v16_load_first(llr + at, count - at));
    }
    survey.sent = count_from(magnitudes, vectors, 1);

    survey.shift = -MOST_DOWN;
    for (int step = (MOST_UP + MOST_DOWN + 1) / 2; step > 0; step /= 2) {
        const int up = survey.shift + step + MOST_DOWN;
        if (2 * count_from(magnitudes, vectors, MEDIAN_BELOW << MOST_DOWN >> up) < survey.sent &&
            4 * count_from(magnitudes, vectors, QUARTILE_BELOW << MOST_DOWN >> up) < survey.sent)
            survey.shift += step;
    }
    return survey;
}

/* llr * 2^shift, rounded with ties upward, and limited to `most`: a multiple of 2^MOST_UP. */
SIMD_INLINE v16 to_working_scale(v16 llr, int shift, int16_t most) {
    const int up = shift > 0 ? shift : 0;
    /* 32767 stands for 1: it changes only values that the limit catches. */
    const int16_t down_q15 = (int16_t)(shift < 0 ? 1 << (15 + shift) : INT16_MAX);
    const v16 reduced = v16_mul_q15(llr, v16_splat(down_q15));
    return v16_mul(v16_limit(reduced, (int16_t)(most >> up)), v16_splat((int16_t)(1 << up)));
}

/* The way back. It rounds away from zero, so that no decision is lost, and saturates. */
SIMD_INLINE v16 from_working_scale(v16 x, int shift) {
    if (shift >= 0) {
        const v16 raised = v16_add(x, v16_splat((int16_t)((1 << shift) - 1)));
        return v16_shift_right(v16_select(v16_less(x, v16_zero()), x, raised), shift);
    }
    for (; shift < 0; shift++)
        x = v16_add_sat(x, x);
    return v16_max(x, v16_splat(-INT16_MAX));
}

#endif
