/* Fractions in 32-bit lanes, with an exponent for each lane: for kernels that use no floating
 * point. Include it last, since it may switch to the vectors of one_word.h. */
#ifndef SOFTBIT_SIMD_Q31_H
#define SOFTBIT_SIMD_Q31_H

#include "simd/complex.h"

/* (a * b + 2^30) >> 31. Not for INT32_MIN times itself, where instruction sets differ. */
SIMD_INLINE v32 v32_mul_q31(v32 a, v32 b);
/* Each lane by its own 0 to 31 bits. */
SIMD_INLINE v32 v32_shift_left_by(v32 x, v32 bits);
SIMD_INLINE v32 v32_shift_right_by(v32 x, v32 bits);
/* The position of the highest 1, plus one. For positive lanes. */
SIMD_INLINE v32 v32_bit_length(v32 x);

#include SIMD_IMPL(q31.h)

#include "simd/one_word.h"
#include "simd/word_halves.h"

SIMD_INLINE v32 v32_negate(v32 x) { return v32_sub(v32_splat(0), x); }
SIMD_INLINE v32 v32_magnitude(v32 x) { return v32_max(x, v32_negate(x)); }
SIMD_INLINE v32 v32_clamp(v32 x, int32_t least, int32_t most) {
    return v32_min(v32_max(x, v32_splat(least)), v32_splat(most));
}

/* The bits of x as a float, for x from 1 to below 2^24. */
SIMD_INLINE v32 v32_float_bits(v32 x) {
#if defined(SOFTBIT_TARGET_AVX2) || defined(SOFTBIT_TARGET_AVX512) || defined(SOFTBIT_TARGET_NEON)
    return vf_bits(vf_from_v32(x)); /* these always have the unit for it */
#else
    const v32 length = v32_bit_length(x);
    return v32_add(v32_shift_left(v32_add(length, v32_splat(125)), 23),
                   v32_shift_left_by(x, v32_sub(v32_splat(24), length)));
#endif
}

/* 1 / x in Q29, within 2 steps, for x from 1/2 to below 1 in Q31. The line 2.9282 - 2 x is within
 * 7.2%, and each of Newton's steps squares that error. */
SIMD_INLINE v32 v32_reciprocal_q29(v32 x) {
    v32 y = v32_sub(v32_splat(1572067139), v32_shift_right(x, 1));
    UNROLLED (step, 3) {
        const v32 error = v32_sub(v32_splat(1 << 29), v32_mul_q31(x, y));
        y = v32_add(y, v32_mul_q31(y, v32_shift_left(error, 2)));
    }
    return y;
}

/* 1 / sqrt(8 x) in Q31, within 8 steps, for x from 1/4 to below 1 in Q31. A parabola is within
 * 2.5%, and each of Newton's steps takes an error e to 1.5 e^2. */
SIMD_INLINE v32 v32_inverse_root_q31(v32 x) {
    const v32 slope = v32_sub(v32_mul_q31(x, v32_splat(622091539)), v32_splat(1247291420));
    v32 y = v32_add(v32_splat(2027899720), v32_shift_left(v32_mul_q31(x, slope), 1));
    UNROLLED (step, 3) {
        const v32 error = v32_sub(v32_splat(1 << 28), v32_mul_q31(x, v32_mul_q31(y, y)));
        y = v32_add(y, v32_mul_q31(y, v32_shift_left(error, 2)));
    }
    return y;
}

#endif
