/* Only a block near its threshold cares about its gain, and such a block carries a little more
 * information than its k bits. An LLR carries about a whole bit from 3.8 nats up, and nothing under
 * an eighth of that. So the magnitude T that makes the block's information come out right is about
 * 3.8 nats, whatever the input's scale, and the gain makes it 16 steps. */
#include "core/byte_gain.h"

#include "core/common.h"
#include "simd/compact.h"
#include "simd/wide.h"

enum { RUN = 32, MOST_RUNS = 24 };                  /* a lane's sum then fits 16 bits */
enum { LEVELS = 8, TOP_LEVEL = 2 << (LEVELS - 1) }; /* 2, 4, ... 256 */
enum { WHOLE_BIT = TOP_LEVEL - TOP_LEVEL / 8 };     /* the unit of information */
enum { LEAST_T = 24, MOST_T = 192 };

typedef struct {
    const softbit_llr *llr;
    size_t runs, stride;
    int shift; /* the survey's */
} block_sample;

/* The magnitudes of a run from `offset` on, shifted and limited to TOP_LEVEL. */
SIMD_INLINE v16 sizes_in(block_sample sample, size_t run, int offset) {
    const int up = sample.shift > 0 ? sample.shift : 0, down = up - sample.shift;
    const v16 x = v16_load(sample.llr + run * sample.stride + offset);
    const v16 size = v16_shift_right(v16_abs(v16_max(x, v16_splat(-INT16_MAX))), down);
    return v16_mul(v16_min(size, v16_splat((int16_t)(TOP_LEVEL >> up))),
                   v16_splat((int16_t)(1 << up)));
}

/* Whether a run has values of use, but none that is certain. */
static bool has_weak_run(const block_sample *sample) {
    for (size_t run = 0; run < sample->runs; run++) {
        v16 largest = v16_zero();
        UNROLLED (part, RUN / V16_LANES)
            largest = v16_max(largest, sizes_in(*sample, run, part * V16_LANES));
        if (v16_any(v16_less(v16_splat(2), largest)) &&
            !v16_any(v16_less(v16_splat(TOP_LEVEL / 2), largest)))
            return true;
    }
    return false;
}

/* Whether three in four neighbours lie within a factor of 2, as they do only in little noise. Such
 * a block is far above its threshold, and what differences it has come from slow fading. */
static bool is_clean(const block_sample *of) {
    const block_sample sample = *of;
    const v16 one = v16_splat(1);
    v16 surplus = v16_zero();
    for (size_t run = 0; run < sample.runs; run += 2)
        UNROLLED (part, RUN / V16_LANES) {
            const v16 a = sizes_in(sample, run, part * V16_LANES);
            const v16 b = sizes_in(sample, run, part * V16_LANES + 1), lesser = v16_min(a, b);
            const v16_mask unlike = v16_less(v16_add(lesser, lesser), v16_max(a, b));
            const v16 vote = v16_select(unlike, v16_splat(-3), one);
            surplus = v16_add(surplus, v16_mul(vote, v16_min(lesser, one)));
        }
    return v16_sum(surplus) > 0;
}

/* sums[j] is the sum of the sizes, each limited to 2 << j. */
static void sum_levels(int32_t sums[LEVELS], const block_sample *of) {
    const block_sample sample = *of;
    v16 partial[LEVELS];
    UNROLLED (j, LEVELS)
        partial[j] = v16_zero();
    for (size_t run = 0; run < sample.runs; run++)
        UNROLLED (part, RUN / V16_LANES) {
            const v16 size = sizes_in(sample, run, part * V16_LANES);
            UNROLLED (j, LEVELS)
                partial[j] = v16_add(partial[j], v16_min(size, v16_splat((int16_t)(2 << j))));
        }
    UNROLLED (j, LEVELS) {
        int32_t lanes[V32_LANES];
        v32_store(lanes, v32_add(v32_widen_low(partial[j]), v32_widen_high(partial[j])));
        sums[j] = 0;
        for (int i = 0; i < V32_LANES; i++)
            sums[j] += lanes[i];
    }
}

/* How many of the values reach between this level and the last, in units of WHOLE_BIT. */
static int32_t reaching(const int32_t sums[LEVELS], int j) {
    return (sums[j] - sums[j - 1]) * WHOLE_BIT >> j;
}

/* With T = 2 << j: a value counts in proportion to where it lies from T / 8 to T. */
static int32_t information(const int32_t sums[LEVELS], int j) {
    return (sums[j] - sums[j - 3]) * (TOP_LEVEL / 2 >> j);
}

static int32_t least(int32_t a, int32_t b) { return a < b ? a : b; }

/* An eighth more than the `bits` themselves, or less where the code has few values to spare.
 * Certain values elsewhere do not decode a weak run, so its values must still count for something.
 * Scattered among certain ones, they would only add noise. */
static int32_t information_at_threshold(const block_sample *sample, const int32_t sums[LEVELS],
                                        int32_t bits) {
    const int32_t useful = reaching(sums, 1), certain = reaching(sums, LEVELS - 1);
    const int32_t needed =
        least(bits + least(bits / 8, 7 * (useful - bits) / 16), useful - useful / 32);
    const int32_t floor = certain + (useful - certain) / 10;
    return floor > needed && has_weak_run(sample) ? floor : needed;
}

/* Between two levels, the information is taken as linear in 1 / T. */
static int32_t find_t(const int32_t sums[LEVELS], int32_t wanted) {
    if (information(sums, 3) <= wanted)
        return LEAST_T;
    for (int j = 4; j < LEVELS; j++) {
        const int32_t at = information(sums, j), drop = information(sums, j - 1) - at;
        if (at <= wanted) {
            const int32_t t = (2 << j) * drop / (drop + wanted - at);
            return t < LEAST_T ? LEAST_T : least(t, MOST_T);
        }
    }
    return MOST_T;
}

static block_gain byte_gain(const softbit_llr *llr, size_t count, size_t k, int survey_shift) {
    const size_t runs = min_size(count / RUN, MOST_RUNS);
    const block_sample sample = {llr, runs, count / max_size(runs, 1), survey_shift};
    const size_t rate_q10 = min_size(k, count) * 1024 / count;
    const int32_t bits = (int32_t)(rate_q10 * runs * (RUN * WHOLE_BIT / 1024));
    int32_t sums[LEVELS];
    sum_levels(sums, &sample);
    const bool far_above =
        runs == MOST_RUNS && reaching(sums, LEVELS - 1) < bits && is_clean(&sample);
    const int32_t t =
        far_above ? LEAST_T : find_t(sums, information_at_threshold(&sample, sums, bits));

    int32_t divisor = 2 * t;
    int shift = survey_shift + 5;
    for (; divisor > 64; shift--)
        divisor = (divisor + 1) / 2;
    return (block_gain){(int16_t)shift, (int16_t)divisor};
}

SIMD_DEFINE(byte_gain_kernels) = {.byte_gain = byte_gain};
