/* What other families may use: sine and cosine in integers. As with simd/q31.h, include it last. */
#ifndef SOFTBIT_FFT_SHARED_SIMD_H
#define SOFTBIT_FFT_SHARED_SIMD_H

#include "simd/q31.h"

SIMD_INLINE v32 rounded_part(v32 x_q30, int fraction_bits) {
    const v32 half = v32_splat(1 << (29 - fraction_bits));
    return v32_clamp(v32_shift_right(v32_add(x_q30, half), 30 - fraction_bits), -INT16_MAX,
                     INT16_MAX);
}

/* exp(2 pi j phase / 2^32), as a softbit_ci16 in each lane, with `fraction_bits` up to 15. Before
 * it is rounded, a part is within 2^-21. */
SIMD_INLINE v32 v32_phasor(v32 phase, int fraction_bits) {
    /* Taylor's series in Q30, for an angle of x pi / 4 from the nearest axis. */
    static const int32_t of_sine[] = {-39273, 2674041, -86699834, 843314857};
    static const int32_t of_cosine[] = {3856, -350031, 17023473, -331168970, 1 << 30};
    const v32 x = v32_or(v32_shift_left(phase, 2), v32_splat(1)), square = v32_mul_q31(x, x);
    v32 sine = v32_splat(of_sine[0]), cosine = v32_splat(of_cosine[0]);
    UNROLLED (i, 3)
        sine = v32_add(v32_mul_q31(sine, square), v32_splat(of_sine[i + 1]));
    UNROLLED (i, 4)
        cosine = v32_add(v32_mul_q31(cosine, square), v32_splat(of_cosine[i + 1]));
    sine = rounded_part(v32_mul_q31(sine, x), fraction_bits);
    cosine = rounded_part(cosine, fraction_bits);

    const v32 axis = v32_add(phase, v32_splat(1 << 29)); /* in its top two bits */
    const v32_mask quarter = v32_less(v32_shift_left(axis, 1), v32_splat(0));
    const v32_mask half = v32_less(axis, v32_splat(0));
    const v32 re = v32_select(quarter, v32_negate(sine), cosine);
    const v32 im = v32_select(quarter, cosine, sine);
    return v32_of_halves(v32_select(half, v32_negate(re), re),
                         v32_select(half, v32_negate(im), im));
}

#endif
