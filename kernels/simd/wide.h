/* Lane-by-lane operations on int32 and float, V32_LANES at a time, and conversions from and to
 * int16. Integers wrap. Floats round as IEEE 754 says, except that 32-bit Arm takes a subnormal
 * for 0. */
#ifndef SOFTBIT_SIMD_WIDE_H
#define SOFTBIT_SIMD_WIDE_H

#include "simd/int16.h"

/* The first and the second half of the lanes, in order; and the way back. */
SIMD_INLINE v32 v32_widen_low(v16 x);
SIMD_INLINE v32 v32_widen_high(v16 x);
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high);
/* The same bits: int16 lanes 2i and 2i + 1 are the low and the high half of lane i. */
SIMD_INLINE v32 v32_from_pairs(v16 x);
SIMD_INLINE v16 v32_pairs(v32 x);

SIMD_INLINE v32 v32_splat(int32_t x);
SIMD_INLINE v32 v32_load(const int32_t *from);
SIMD_INLINE void v32_store(int32_t *to, v32 x);
SIMD_INLINE v32 v32_add(v32 a, v32 b);
SIMD_INLINE v32 v32_sub(v32 a, v32 b);
SIMD_INLINE v32 v32_min(v32 a, v32 b);
SIMD_INLINE v32 v32_max(v32 a, v32 b);
/* By 0 to 31 bits. */
SIMD_INLINE v32 v32_shift_left(v32 x, int bits);
SIMD_INLINE v32 v32_shift_right(v32 x, int bits);
SIMD_INLINE v32 v32_shift_right_unsigned(v32 x, int bits);
SIMD_INLINE v32_mask v32_less(v32 a, v32 b);
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false);
SIMD_INLINE bool v32_any(v32_mask mask);

SIMD_INLINE vf vf_splat(float x);
SIMD_INLINE vf vf_load(const float *from);
SIMD_INLINE void vf_store(float *to, vf x);
SIMD_INLINE vf vf_add(vf a, vf b);
SIMD_INLINE vf vf_sub(vf a, vf b);
SIMD_INLINE vf vf_mul(vf a, vf b);
/* Given a NaN, instruction sets differ. */
SIMD_INLINE vf vf_min(vf a, vf b);
SIMD_INLINE vf vf_max(vf a, vf b);
/* False for a NaN. */
SIMD_INLINE v32_mask vf_less(vf a, vf b);
SIMD_INLINE vf vf_from_v32(v32 x);
/* To the nearest integer, ties to even, for magnitudes below 2^22. */
SIMD_INLINE v32 vf_round(vf x);
/* The same bits. */
SIMD_INLINE v32 vf_bits(vf x);
SIMD_INLINE vf vf_from_bits(v32 x);

#include SIMD_IMPL(wide.h)

SIMD_INLINE v32 v32_and(v32 a, v32 b) {
    return v32_from_pairs(v16_and(v32_pairs(a), v32_pairs(b)));
}
SIMD_INLINE v32 v32_or(v32 a, v32 b) { return v32_from_pairs(v16_or(v32_pairs(a), v32_pairs(b))); }
SIMD_INLINE v32 v32_xor(v32 a, v32 b) {
    return v32_from_pairs(v16_xor(v32_pairs(a), v32_pairs(b)));
}

SIMD_INLINE vf vf_abs(vf x) { return vf_from_bits(v32_and(vf_bits(x), v32_splat(INT32_MAX))); }
SIMD_INLINE vf vf_negate(vf x) { return vf_from_bits(v32_xor(vf_bits(x), v32_splat(INT32_MIN))); }
SIMD_INLINE vf vf_select(v32_mask mask, vf if_true, vf if_false) {
    return vf_from_bits(v32_select(mask, vf_bits(if_true), vf_bits(if_false)));
}

#endif
