/* Each block's working scale. Max-Log is blind to scale, but 16 bits are not: LLRs that are too
 * small lose to rounding, and LLRs that are too large lose to the limits. */
#ifndef SOFTBIT_TURBO_BCJR_BLOCK_SCALE_H
#define SOFTBIT_TURBO_BCJR_BLOCK_SCALE_H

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

/* The LLRs from `at` on, in some lanes, and 0 in the others. */
SIMD_INLINE v16 last_values(const softbit_llr *llr, size_t at, size_t count) {
    if (count < V16_LANES)
        return v16_load_first(llr, count);
    const v16_mask seen =
        v16_less(v16_lane_numbers(), v16_splat((int16_t)(at + V16_LANES - count)));
    return v16_select(seen, v16_zero(), v16_load(llr + count - V16_LANES));
}

typedef struct {
    v16 magnitudes[SAMPLE_RUNS * SAMPLE_RUN / V16_LANES];
    size_t vectors, sent;
} block_sample;

/* Whether under one in `parts` of the values would reach `level` after this shift. */
SIMD_INLINE bool few_reach(const block_sample *sample, size_t parts, int32_t level, int shift) {
    const int32_t unshifted = shift >= 0 ? level >> shift : level << -shift;
    return parts * count_from(sample->magnitudes, sample->vectors, unshifted) < sample->sent;
}

SIMD_INLINE bool shift_fits(const block_sample *sample, int shift) {
    return few_reach(sample, 2, MEDIAN_BELOW, shift) && few_reach(sample, 4, QUARTILE_BELOW, shift);
}

/* The largest shift that leaves the median magnitude below MEDIAN_BELOW, and the upper quartile
 * below QUARTILE_BELOW. Unlike a mean, quantiles ignore outliers; and the quartile stays with the
 * useful values when most of the block has faded. `guess`, such as the last block's shift, changes
 * only how soon it is found. */
static inline block_survey survey_block(const softbit_llr *llr, size_t count, int guess) {
    block_sample sample;
    const size_t sampled = min_size(count, SAMPLE_RUNS * SAMPLE_RUN);
    const size_t stride = max_size(count / SAMPLE_RUNS, SAMPLE_RUN);
    size_t i = 0;
    for (size_t run = 0; run < sampled / SAMPLE_RUN; run++)
        UNROLLED (part, SAMPLE_RUN / V16_LANES)
            sample.magnitudes[i++] =
                sampled_magnitude(v16_load(llr + run * stride + part * V16_LANES));
    for (; i * V16_LANES < sampled; i++) {
        const size_t at = i * V16_LANES;
        sample.magnitudes[i] = sampled_magnitude(
            at + V16_LANES <= count ? v16_load(llr + at) : last_values(llr, at, count));
    }
    sample.vectors = i;
    sample.sent = count_from(sample.magnitudes, sample.vectors, 1);

    int shift = guess;
    while (shift < MOST_UP && shift_fits(&sample, shift + 1))
        shift++;
    while (shift <= guess && shift > -MOST_DOWN && !shift_fits(&sample, shift))
        shift--;
    return (block_survey){shift, sampled, sample.sent};
}

/* A shift and a limit, for each lane and for one: scale down, limit, then scale up. */
typedef struct {
    v16 down_q15, most, up;
} working_scale;

typedef struct {
    int16_t down_q15, most, up;
} lane_scale;

/* `most` is a multiple of 2^MOST_UP. */
SIMD_INLINE lane_scale lane_scale_of(int shift, int16_t most) {
    const int up = shift > 0 ? shift : 0;
    /* 32767 stands for 1: it changes only values that the limit catches. */
    return (lane_scale){(int16_t)(shift < 0 ? 1 << (15 + shift) : INT16_MAX), (int16_t)(most >> up),
                        (int16_t)(1 << up)};
}

SIMD_INLINE v16 rescale(v16 llr, working_scale scale) {
    const v16 reduced = v16_mul_q15(llr, scale.down_q15);
    return v16_mul(v16_max(v16_min(reduced, scale.most), v16_sub(v16_zero(), scale.most)),
                   scale.up);
}

/* llr * 2^shift, rounded with ties upward, and limited to `most`. */
SIMD_INLINE v16 to_working_scale(v16 llr, int shift, int16_t most) {
    const lane_scale each = lane_scale_of(shift, most);
    return rescale(
        llr, (working_scale){v16_splat(each.down_q15), v16_splat(each.most), v16_splat(each.up)});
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

/* The same for one magnitude. */
SIMD_INLINE softbit_llr magnitude_from_working_scale(int32_t x, int shift) {
    return (softbit_llr)(shift >= 0 ? (x + (1 << shift) - 1) >> shift
                                    : (int32_t)min_size((size_t)x << -shift, INT16_MAX));
}

#endif
