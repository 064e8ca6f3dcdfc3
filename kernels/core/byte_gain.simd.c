/* Only a block near its threshold cares about its gain, and such a block carries a little more
 * information than its k bits. An LLR carries about a whole bit from 3.8 nats up, and nothing under
 * an eighth of that. So the magnitude T that makes the block's information come out right is about
 * 3.8 nats, whatever the input's scale, and the gain makes it 16 steps. */
#include "core/byte_gain.h"

#include "core/common.h"
#include "simd/wide.h"

enum { RUN = 32, MOST_RUNS = 24 };                  /* a lane's sum then fits 16 bits */
enum { LEVELS = 8, TOP_LEVEL = 2 << (LEVELS - 1) }; /* 2, 4, ... 256 */
enum { WHOLE_BIT = TOP_LEVEL - TOP_LEVEL / 8 };     /* the unit of information */
enum { LEAST_T = 24, MOST_T = 192 };

/* sums[j] is the sum of the magnitudes at the survey's shift, each limited to 2 << j. */
static void sum_levels(int32_t sums[LEVELS], const softbit_llr *llr, size_t runs, size_t stride,
                       int shift) {
    const int up = shift > 0 ? shift : 0, down = shift < 0 ? -shift : 0;
    const v16 most = v16_splat((int16_t)(TOP_LEVEL >> up)), factor = v16_splat((int16_t)(1 << up));
    v16 partial[LEVELS];
    UNROLLED (j, LEVELS)
        partial[j] = v16_zero();
    for (size_t run = 0; run < runs; run++)
        UNROLLED (part, RUN / V16_LANES) {
            const v16 x =
                v16_max(v16_load(llr + run * stride + part * V16_LANES), v16_splat(-INT16_MAX));
            const v16 size = v16_mul(v16_min(v16_shift_right(v16_abs(x), down), most), factor);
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

/* An eighth more than the `bits` themselves, or less where the code has few values to spare. Values
 * beside certain ones must still count for something: the certain may all lie in one stretch. */
static int32_t information_at_threshold(const int32_t sums[LEVELS], int32_t bits) {
    const int32_t useful = reaching(sums, 1), certain = reaching(sums, LEVELS - 1);
    const int32_t needed =
        least(bits + least(bits / 8, 7 * (useful - bits) / 16), useful - useful / 32);
    const int32_t floor = certain + 3 * (useful - certain) / 16;
    return needed > floor ? needed : floor;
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
    int32_t sums[LEVELS];
    sum_levels(sums, llr, runs, count / max_size(runs, 1), survey_shift);
    const size_t rate_q10 = min_size(k, count) * 1024 / count;
    const int32_t bits = (int32_t)(rate_q10 * runs * (RUN * WHOLE_BIT / 1024));

    int32_t divisor = 2 * find_t(sums, information_at_threshold(sums, bits));
    int shift = survey_shift + 5;
    for (; divisor > 64; shift--)
        divisor = (divisor + 1) / 2;
    return (block_gain){(int16_t)shift, (int16_t)divisor};
}

SIMD_DEFINE(byte_gain_kernels) = {.byte_gain = byte_gain};
