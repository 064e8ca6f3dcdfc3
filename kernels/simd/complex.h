/* What complex matrices need, with one problem in each 32-bit lane. Every operation here gives the
 * same bits on each instruction set. */
#ifndef SOFTBIT_SIMD_COMPLEX_H
#define SOFTBIT_SIMD_COMPLEX_H

#include "simd/streams.h"

enum { PART_WORDS = PART_LANES / 2 };

/* V32_LANES complex int16 values, in whatever order of parts suits v32_add_dot(). */
SIMD_INLINE v16 v16_complex(v32 pairs);
/* sum + a.re * b.re + a.im * b.im, which wraps. */
SIMD_INLINE v32 v32_add_dot(v32 sum, v16 a, v16 b);

/* In each part: a0 b0 a1 b1, and a2 b2 a3 b3. */
SIMD_INLINE v32 v32_zip_low(v32 a, v32 b);
SIMD_INLINE v32 v32_zip_high(v32 a, v32 b);
/* In each part, lane j of rows[i] and lane i of rows[j] change places. */
SIMD_INLINE void v32_transpose_parts(v32 rows[PART_WORDS]);
/* x1 x0 x3 x2 ... */
SIMD_INLINE v32 v32_swap_neighbours(v32 x);

/* 1 / x, rounded as IEEE 754 says. */
SIMD_INLINE vf vf_exact_reciprocal(vf x);

#pragma push_macro("complex") /* <complex.h> defines it, which would change the file's name */
#undef complex
#include SIMD_IMPL(complex.h)
#pragma pop_macro("complex")

#ifndef SOFTBIT_TARGET_HELIUM
SIMD_INLINE void v32_transpose_parts(v32 rows[PART_WORDS]) {
    UNROLLED (round, 2) {
        const v32 zipped[] = {v32_zip_low(rows[0], rows[2]), v32_zip_high(rows[0], rows[2]),
                              v32_zip_low(rows[1], rows[3]), v32_zip_high(rows[1], rows[3])};
        UNROLLED (i, PART_WORDS)
            rows[i] = zipped[i];
    }
}
#endif

#endif
