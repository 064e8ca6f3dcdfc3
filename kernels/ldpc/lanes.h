/* What the decoder's vector kernels share. A size is a magnitude, 0 to 128, read as unsigned. */
#ifndef SOFTBIT_LDPC_LANES_H
#define SOFTBIT_LDPC_LANES_H

#include "ldpc/kernels.h"
#include "simd/octets.h"
#include "simd/signed_bytes.h"

/* Limits, in steps of about a quarter of a nat. A posterior has room for two messages, so that one
 * which saturates it still leaves a strong input for the row that sent it. */
enum { CHANNEL_MAX = 31, MESSAGE_MAX = 63 };

/* Entry `index` of a table, or its last. */
SIMD_INLINE v8 entry_at(v8 table, v8 index) {
    return v8_look_up_low(table, v8_min_unsigned(index, v8_splat(V8_TABLE - 1)));
}

/* A function of the gap between two sizes, which falls in steps of 1. It is `last`, plus 1 for each
 * of `ends` that the gap is below. No end is above V8_TABLE - 1. */
enum { STAIRS = 3 };
typedef struct {
    int8_t table[V8_TABLE], ends[STAIRS], last;
} staircase;

#define STAIR(gap, last, a, b, c) ((last) + ((gap) < (a)) + ((gap) < (b)) + ((gap) < (c)))
#define FOUR_STAIRS(gap, ...)                                                                      \
    STAIR(gap, __VA_ARGS__), STAIR((gap) + 1, __VA_ARGS__), STAIR((gap) + 2, __VA_ARGS__),         \
        STAIR((gap) + 3, __VA_ARGS__)
#define STAIRCASE(last, ...)                                                                       \
    {                                                                                              \
        {FOUR_STAIRS(0, last, __VA_ARGS__), FOUR_STAIRS(4, last, __VA_ARGS__),                     \
         FOUR_STAIRS(8, last, __VA_ARGS__), FOUR_STAIRS(12, last, __VA_ARGS__)},                   \
            {__VA_ARGS__}, last                                                                    \
    }

SIMD_INLINE v8 at_gap(const staircase *stairs, v8 gap) {
    if (SIMD_FAST_PICKS || SIMD_IS_SCALAR)
        return entry_at(v8_load_table(stairs->table), gap);
    v8 height = v8_splat(stairs->last);
    UNROLLED (i, STAIRS)
        height = v8_add(height, v8_min_unsigned(v8_sub_unsigned_sat(v8_splat(stairs->ends[i]), gap),
                                                v8_splat(1)));
    return height;
}

/* ln(1 + e^-x), in steps; or nothing, for plain min-sum. */
SIMD_INLINE const staircase *exact_corrections(softbit_algorithm algorithm) {
    static const staircase steps = STAIRCASE(0, 1, 4, 9), none = {0};
    return algorithm == SOFTBIT_MAXLOG ? &none : &steps;
}

/* The size of the LLR of two bits' sum. It is never above either of theirs. */
SIMD_INLINE v8 combined(v8 a, v8 b, const staircase *corrections) {
    const v8 least = v8_min_unsigned(a, b), gap = v8_sub(v8_max_unsigned(a, b), least);
    return v8_sub_unsigned_sat(v8_add(least, at_gap(corrections, v8_add_unsigned_sat(a, b))),
                               at_gap(corrections, gap));
}

/* The vector at this position of a column, which is below twice its width. */
SIMD_INLINE v8 load_around(const int8_t *column, size_t at, size_t width) {
    return v8_load(column + min_size(at, at - width));
}

/* -128 in the first `count` lanes, and 127 in any others. */
SIMD_INLINE v8 negative_in_first(size_t count) {
    const v16 numbers = v16_sub(v16_lane_numbers(), v16_splat((int16_t)min_size(count, V8_LANES)));
    return v8_full_scale(v8_narrow_sat(numbers, v16_add(numbers, v16_splat(V16_LANES))));
}

#endif
