#include "core/common.h"
#include "simd/parts.h"
#include "simd/wide.h"
#include "transport/shared_sums.h"

/* Negates the lanes whose bit is 1. Lane 0 has the top bit of `bits`. */
SIMD_INLINE v16 negate_where_sat(v16 x, uint32_t bits, const v16_order *halves) {
    static const uint16_t lane_bits[] = {0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100,
                                         0x80,   0x40,   0x20,   0x10,   8,     4,     2,     1,
                                         0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100,
                                         0x80,   0x40,   0x20,   0x10,   8,     4,     2,     1};
    const v16 spread = V16_LANES > 16 ? v16_reorder(v32_pairs(v32_splat((int32_t)bits)), halves)
                                      : v16_splat((int16_t)(bits >> 16));
    const v16 own = v16_load((const int16_t *)lane_bits);
    return v16_select(v16_equal(v16_and(spread, own), own), v16_sub_sat(v16_zero(), x), x);
}

SIMD_INLINE void descramble_word(softbit_llr *to, const softbit_llr *from, uint64_t word,
                                 const v16_order *halves) {
    UNROLLED (i, GOLD_WORD_BITS / V16_LANES) {
        const size_t at = (size_t)i * V16_LANES;
        v16_store(to + at,
                  negate_where_sat(v16_load(from + at), (uint32_t)(word << at >> 32), halves));
    }
}

static void descramble(softbit_llr *to, const softbit_llr *from, size_t count, gold *sequence) {
    v16_order halves; /* the high half of 32 bits for the first 16 lanes, then the low half */
    v16_order_set(&halves, v16_sub(v16_splat(1), v16_shift_right(v16_lane_numbers(), 4)));
    gold moving = *sequence;
    const size_t rest = count % GOLD_WORD_BITS, body = count - rest;
    for (size_t i = 0; i < body; i += GOLD_WORD_BITS)
        descramble_word(to + i, from + i, gold_next_word(&moving), &halves);
    if (rest > 0) {
        softbit_llr last[GOLD_WORD_BITS] = {0};
        memcpy(last, from + body, rest * sizeof *last);
        descramble_word(last, last, gold_next_bits(&moving, (unsigned)rest), &halves);
        memcpy(to + body, last, rest * sizeof *last);
    }
    *sequence = moving;
}

static bool has_nan(const float *values, size_t count) {
    const size_t rest = count % V32_LANES, body = count - rest;
    float last[V32_LANES] = {0};
    memcpy(last, values + body, rest * sizeof *values);
    v32 largest_bits = vf_bits(vf_abs(vf_load(last)));
    for (size_t i = 0; i < body; i += V32_LANES)
        largest_bits = v32_max(largest_bits, vf_bits(vf_abs(vf_load(values + i))));
    return v32_any(v32_less(v32_splat(0x7F800000), largest_bits)); /* above infinity's */
}

SIMD_DEFINE(input_kernels) = {descramble, has_nan};
