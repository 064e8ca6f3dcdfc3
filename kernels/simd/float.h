/* Float operations whose last bits differ between instruction sets. Keep them out of any kernel
 * that promises the same bits everywhere. */
#ifndef SOFTBIT_SIMD_FLOAT_H
#define SOFTBIT_SIMD_FLOAT_H

#include "simd/wide.h"

/* sum + a * b and sum - a * b, rounded once or twice. */
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b);
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b);
/* a / b within 3 units of the last place, for b of magnitude 2^-125 to 2^125. */
SIMD_INLINE vf vf_div(vf a, vf b);
/* 1 / sqrt(x) within 3 units of the last place, for x of 2^-125 to 2^125. */
SIMD_INLINE vf vf_rsqrt(vf x);

#if defined(SOFTBIT_TARGET_AVX512) || defined(SOFTBIT_TARGET_AVX2)
#include "simd/x86/float.h"
#elif defined(SOFTBIT_TARGET_NEON)
#include "simd/neon/float.h"
#else
#include "simd/portable/float.h"
#endif

#endif
