/* Elementary functions of floats. They are made of additions and multiplications alone, so they
 * give the same bits on every instruction set, and need no libm. */
#ifndef SOFTBIT_SIMD_ELEMENTARY_H
#define SOFTBIT_SIMD_ELEMENTARY_H

#include "simd/wide.h"

/* To -most..most. */
SIMD_INLINE vf vf_limit(vf x, float most) {
    return vf_max(vf_min(x, vf_splat(most)), vf_splat(-most));
}

/* The nearest integer, ties to even, for magnitudes below 2^22. */
SIMD_INLINE vf vf_nearest(vf x) {
    const vf shifter = vf_splat(0x1.8p23F);
    return vf_sub(vf_add(x, shifter), shifter);
}

/* The highest power's coefficient comes first. */
SIMD_INLINE vf vf_polynomial(vf x, const float *coefficients, int count) {
    vf sum = vf_splat(coefficients[0]);
    UNROLLED (i, count - 1)
        sum = vf_add(vf_mul(sum, x), vf_splat(coefficients[i + 1]));
    return sum;
}

/* 1 / x within a relative 2e-7, for x of 2^-125 to 2^125. Negating the exponent is right within
 * 5%, and each Newton step squares the error. */
SIMD_INLINE vf vf_reciprocal(vf x) {
    vf inverse = vf_from_bits(v32_sub(v32_splat(0x7EF31000), vf_bits(x)));
    UNROLLED (step, 3)
        inverse = vf_mul(inverse, vf_sub(vf_splat(2), vf_mul(x, inverse)));
    return inverse;
}

/* ln 2 in two parts. The first has few bits, so its product with an exponent is exact. */
#define LN2_HIGH 0x1.63p-1F
#define LN2_LOW (-2.12194440e-4F)

/* e^x within a relative 4e-7. An x beyond +-86 counts as that. */
SIMD_INLINE vf vf_exp(vf x) {
    static const float taylor[] = {1.F / 720, 1.F / 120, 1.F / 24, 1.F / 6, 1.F / 2, 1, 1};
    x = vf_limit(x, 86);
    const vf octaves = vf_nearest(vf_mul(x, vf_splat(1.44269504F)));
    const vf rest =
        vf_sub(vf_sub(x, vf_mul(octaves, vf_splat(LN2_HIGH))), vf_mul(octaves, vf_splat(LN2_LOW)));
    const v32 exponent = v32_shift_left(vf_round(octaves), 23);
    return vf_from_bits(v32_add(vf_bits(vf_polynomial(rest, taylor, 7)), exponent));
}

/* ln x within a relative 5e-7, for a positive normal x. With x = 2^octaves m and m near 1,
 * ln m = 2 atanh((m - 1) / (m + 1)). */
SIMD_INLINE vf vf_log(vf x) {
    static const float series[] = {2.F / 9, 2.F / 7, 2.F / 5, 2.F / 3, 2};
    const v32 exponent = v32_shift_right(v32_sub(vf_bits(x), vf_bits(vf_splat(0.70710678F))), 23);
    const vf m = vf_from_bits(v32_sub(vf_bits(x), v32_shift_left(exponent, 23)));
    const vf ratio = vf_mul(vf_sub(m, vf_splat(1)), vf_reciprocal(vf_add(m, vf_splat(1))));
    const vf log_m = vf_mul(ratio, vf_polynomial(vf_mul(ratio, ratio), series, 5));
    const vf octaves = vf_from_v32(exponent);
    return vf_add(vf_add(log_m, vf_mul(octaves, vf_splat(LN2_LOW))),
                  vf_mul(octaves, vf_splat(LN2_HIGH)));
}

#endif
