#include "core/common.h"
#include "simd/parts.h"
#include "simd/wide.h"
#include "transport/shared_sums.h"

/* ---- Descrambling ---- */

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

/* ---- Combining ---- */

static void add_sat(softbit_llr *sums, const softbit_llr *llr, size_t count) {
    if (count < V16_LANES) {
        v16_store_first(sums, v16_add_sat(v16_load_first(sums, count), v16_load_first(llr, count)),
                        count);
        return;
    }
    /* The last vector may overlap the one before it, so it is summed before that changes. */
    const size_t last = count - V16_LANES;
    const v16 last_sums = v16_add_sat(v16_load(sums + last), v16_load(llr + last));
    for (size_t i = 0; i < last; i += V16_LANES)
        v16_store(sums + i, v16_add_sat(v16_load(sums + i), v16_load(llr + i)));
    v16_store(sums + last, last_sums);
}

/* ---- Scale ---- */

SIMD_INLINE v16 scaled_sat(v16 x, int exponent) {
    if (exponent >= 0)
        return v16_shift_left(v16_limit(x, (int16_t)(INT16_MAX >> exponent)), exponent);
    /* Ties upward would bias a sum of many repeats. */
    return v16_mul_q15(v16_add_sat(x, v16_shift_right(x, 15)),
                       v16_splat((int16_t)(1 << (15 + exponent))));
}

static void scale_sat(softbit_llr *llr, size_t count, int exponent) {
    if (exponent == 0)
        return;
    exponent = exponent < -15 ? -15 : exponent > 14 ? 14 : exponent;
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, scaled_sat(v16_load(llr + i), exponent));
    v16_store_first(llr + body, scaled_sat(v16_load_first(llr + body, rest), exponent), rest);
}

static void limit(softbit_llr *llr, size_t count, int16_t most) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, v16_limit(v16_load(llr + i), most));
    v16_store_first(llr + body, v16_limit(v16_load_first(llr + body, rest), most), rest);
}

SIMD_INLINE v32 add_magnitudes(v32 sums, v16 x) {
    const v32 pairs = v32_from_pairs(v16_abs(x));
    return v32_add(sums,
                   v32_add(v32_and(pairs, v32_splat(0xFFFF)), v32_shift_right_unsigned(pairs, 16)));
}

static uint64_t sum_magnitudes(const softbit_llr *llr, size_t count) {
    enum { STRETCH = 1 << 15 }; /* a lane sums at most 2^13 values of up to 2^15 */
    uint64_t total = 0;
    for (size_t done = 0; done < count; done += STRETCH) {
        const size_t end = min_size(done + STRETCH, count), rest = end % V16_LANES;
        v32 sums = add_magnitudes(v32_splat(0), v16_load_first(llr + end - rest, rest));
        for (size_t i = done; i < end - rest; i += V16_LANES)
            sums = add_magnitudes(sums, v16_load(llr + i));
        int32_t lanes[V32_LANES];
        v32_store(lanes, sums);
        for (size_t i = 0; i < V32_LANES; i++)
            total += (uint64_t)lanes[i];
    }
    return total;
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

SIMD_DEFINE(sum_kernels) = {.descramble = descramble,
                            .add_sat = add_sat,
                            .scale_sat = scale_sat,
                            .limit = limit,
                            .sum_magnitudes = sum_magnitudes,
                            .has_nan = has_nan};
