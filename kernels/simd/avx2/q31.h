SIMD_INLINE v32 x86_even_and_odd(v32 even, v32 odd) { return _mm256_blend_epi32(even, odd, 0xAA); }

#include "simd/x86/q31.h"
