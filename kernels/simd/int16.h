/* Lane-by-lane operations on int16. Arithmetic wraps unless its name ends in _sat. Loads and
 * stores need no alignment. */
#ifndef SOFTBIT_SIMD_INT16_H
#define SOFTBIT_SIMD_INT16_H

#include "simd/target.h"

SIMD_INLINE v16 v16_splat(int16_t x);
SIMD_INLINE v16 v16_load(const int16_t *from);
SIMD_INLINE void v16_store(int16_t *to, v16 x);
SIMD_INLINE v16 v16_load_int8(const int8_t *from);
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x);

SIMD_INLINE v16 v16_add(v16 a, v16 b);
SIMD_INLINE v16 v16_sub(v16 a, v16 b);
SIMD_INLINE v16 v16_add_sat(v16 a, v16 b);
SIMD_INLINE v16 v16_sub_sat(v16 a, v16 b);
/* max(a - b, 0), with both read as unsigned. */
SIMD_INLINE v16 v16_sub_unsigned_sat(v16 a, v16 b);
SIMD_INLINE v16 v16_min(v16 a, v16 b);
SIMD_INLINE v16 v16_max(v16 a, v16 b);
/* -32768 stays as it is. */
SIMD_INLINE v16 v16_abs(v16 x);
/* The low 16 bits of the product. */
SIMD_INLINE v16 v16_mul(v16 a, v16 b);
/* (a * b + 2^14) >> 15. Not for -32768 times itself, where instruction sets differ. */
SIMD_INLINE v16 v16_mul_q15(v16 a, v16 b);

/* By 0 to 15 bits. */
SIMD_INLINE v16 v16_shift_left(v16 x, int bits);
SIMD_INLINE v16 v16_shift_right(v16 x, int bits);
SIMD_INLINE v16 v16_shift_right_unsigned(v16 x, int bits);
SIMD_INLINE v16 v16_and(v16 a, v16 b);
SIMD_INLINE v16 v16_or(v16 a, v16 b);
SIMD_INLINE v16 v16_xor(v16 a, v16 b);

SIMD_INLINE v16_mask v16_less(v16 a, v16 b);
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b);
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false);
SIMD_INLINE bool v16_any(v16_mask mask);

#include SIMD_IMPL(int16.h)

SIMD_INLINE v16 v16_zero(void) { return v16_splat(0); }

/* To -most..most. */
SIMD_INLINE v16 v16_limit(v16 x, int16_t most) {
    return v16_max(v16_min(x, v16_splat(most)), v16_splat((int16_t)-most));
}

/* 0, 1, 2, ... */
SIMD_INLINE v16 v16_lane_numbers(void) {
    static const int16_t numbers[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                      11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                      22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    return v16_load(numbers);
}

/* Over all lanes. Slow: keep them out of inner loops. */
SIMD_INLINE int16_t v16_sum(v16 x) {
    int16_t lanes[V16_LANES], sum = 0;
    v16_store(lanes, x);
    for (int i = 0; i < V16_LANES; i++)
        sum = (int16_t)(sum + lanes[i]);
    return sum;
}

SIMD_INLINE int16_t v16_least(v16 x) {
    int16_t lanes[V16_LANES], least = INT16_MAX;
    v16_store(lanes, x);
    for (int i = 0; i < V16_LANES; i++)
        least = lanes[i] < least ? lanes[i] : least;
    return least;
}

/* The first `count` lanes, at most V16_LANES, touching no other memory. The rest load as 0. */
SIMD_INLINE v16 v16_load_first(const int16_t *from, size_t count) {
    int16_t lanes[V16_LANES] = {0};
    memcpy(lanes, from, count * sizeof *from);
    return v16_load(lanes);
}

SIMD_INLINE void v16_store_first(int16_t *to, v16 x, size_t count) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, x);
    memcpy(to, lanes, count * sizeof *to);
}

/* A whole vector, unless fewer values than that are `left`. */
SIMD_INLINE v16 v16_load_up_to(const int16_t *from, size_t left) {
    return left >= V16_LANES ? v16_load(from) : v16_load_first(from, left);
}

#endif
