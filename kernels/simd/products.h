/* Products of complex int16, one sample in each 32-bit lane. */
#ifndef SOFTBIT_SIMD_PRODUCTS_H
#define SOFTBIT_SIMD_PRODUCTS_H

#include "simd/wide.h"

/* Lane i is a[2i] b[2i] + a[2i + 1] b[2i + 1]. It wraps only if all four are -32768. */
SIMD_INLINE v32 v32_dot_pairs(v16 a, v16 b);

#if defined(SOFTBIT_TARGET_NEON)
#include "simd/neon/products.h"
#else
#include "simd/x86/products.h"
#endif

#endif
