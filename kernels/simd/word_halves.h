/* The two int16 halves of each 32-bit lane, and the way back. */
#ifndef SOFTBIT_SIMD_WORD_HALVES_H
#define SOFTBIT_SIMD_WORD_HALVES_H

#include "simd/wide.h"

SIMD_INLINE v32 v32_low_half(v32 x) { return v32_shift_right(v32_shift_left(x, 16), 16); }
SIMD_INLINE v32 v32_high_half(v32 x) { return v32_shift_right(x, 16); }
SIMD_INLINE v32 v32_of_halves(v32 low, v32 high) {
    return v32_or(v32_and(low, v32_splat(0xFFFF)), v32_shift_left(high, 16));
}

#endif
