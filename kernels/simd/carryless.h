/* Polynomials over GF(2) of 128 coefficients, whatever the width of a vector. Each instruction set
 * gives the type `poly`, and POLY_IS_NATIVE: whether it has a carry-less multiply at all. */
#ifndef SOFTBIT_SIMD_CARRYLESS_H
#define SOFTBIT_SIMD_CARRYLESS_H

#include "simd/target.h"

#ifdef SOFTBIT_TARGET_NEON
typedef uint8x16_t poly;
#else
typedef x86_128 poly;
#endif

enum { POLY_BYTES = 16 };

/* The top bit of the first byte is the coefficient of x^127. */
SIMD_INLINE poly poly_load(const uint8_t *from);
SIMD_INLINE void poly_store(uint8_t *to, poly a);
SIMD_INLINE poly poly_add(poly a, poly b);
/* With a = high x^64 + low: high * for_high + low * for_low. Both factors are below 2^24. */
SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low);

#if defined(SOFTBIT_TARGET_NEON)
#include "simd/neon/carryless.h"
#elif defined(SOFTBIT_TARGET_PORTABLE)
#include "simd/portable/carryless.h"
#else
#define POLY_IS_NATIVE true
#include "simd/x86/carryless.h"
#endif

#endif
