/* Lane-by-lane operations on int8, twice as many to a vector as int16. Arithmetic wraps unless its
 * name ends in _sat. Loads and stores need no alignment. */
#ifndef SOFTBIT_SIMD_INT8_H
#define SOFTBIT_SIMD_INT8_H

#include "simd/int16.h"

enum { V8_LANES = 2 * V16_LANES, V8_TABLE = 16 };

SIMD_INLINE v8 v8_splat(int8_t x);
SIMD_INLINE v8 v8_load(const int8_t *from);
SIMD_INLINE void v8_store(int8_t *to, v8 x);

SIMD_INLINE v8 v8_add(v8 a, v8 b);
SIMD_INLINE v8 v8_sub(v8 a, v8 b);
SIMD_INLINE v8 v8_add_sat(v8 a, v8 b);
SIMD_INLINE v8 v8_sub_sat(v8 a, v8 b);
SIMD_INLINE v8 v8_min(v8 a, v8 b);
SIMD_INLINE v8 v8_max(v8 a, v8 b);
/* With both read as unsigned. */
SIMD_INLINE v8 v8_add_unsigned_sat(v8 a, v8 b);
SIMD_INLINE v8 v8_min_unsigned(v8 a, v8 b);
/* -128 stays as it is, which is right if read as unsigned. */
SIMD_INLINE v8 v8_abs(v8 x);

/* A table of V8_TABLE entries, for the next two. */
SIMD_INLINE v8 v8_load_table(const int8_t *entries);
/* Entry x % 16; or 0, for a negative x. */
SIMD_INLINE v8 v8_look_up_low(v8 table, v8 x);
/* Entry x / 16, with x read as unsigned. */
SIMD_INLINE v8 v8_look_up_high(v8 table, v8 x);

/* The same bits: int8 lanes 2 i and 2 i + 1 are the low and the high byte of int16 lane i. */
SIMD_INLINE v8 v8_of_pairs(v16 x);
SIMD_INLINE v16 v16_of_bytes(v8 x);
/* low[0] high[0] low[1] high[1] ... */
SIMD_INLINE v8 v8_pair_sat(v16 low, v16 high);

#include SIMD_IMPL(int8.h)

/* To -most..most. */
SIMD_INLINE v8 v8_limit(v8 x, int8_t most) {
    return v8_max(v8_min(x, v8_splat(most)), v8_splat((int8_t)-most));
}

/* The ways back from v8_pair_sat(). */
SIMD_INLINE v16 v16_low_bytes(v8 x) {
    return v16_shift_right(v16_shift_left(v16_of_bytes(x), 8), 8);
}
SIMD_INLINE v16 v16_high_bytes(v8 x) { return v16_shift_right(v16_of_bytes(x), 8); }

#endif
