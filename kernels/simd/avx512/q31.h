SIMD_INLINE v32 x86_even_and_odd(v32 even, v32 odd) { return v32_select(0xAAAA, odd, even); }

#include "simd/x86/q31.h"
