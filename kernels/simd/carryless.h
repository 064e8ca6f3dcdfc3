/* Polynomials over GF(2) of 128 coefficients, whatever the width of a vector. Each instruction set
 * defines POLY_IS_NATIVE: whether it has a carry-less multiply at all. */
#ifndef SOFTBIT_SIMD_CARRYLESS_H
#define SOFTBIT_SIMD_CARRYLESS_H

#include "simd/target.h"

typedef v128 poly;

enum { POLY_BYTES = 16 };

/* The top bit of the first byte is the coefficient of x^127. */
SIMD_INLINE poly poly_load(const uint8_t *from);
SIMD_INLINE void poly_store(uint8_t *to, poly a);
SIMD_INLINE poly poly_add(poly a, poly b);
/* With a = high x^64 + low: high * for_high + low * for_low. Both factors are below 2^24. */
SIMD_INLINE poly poly_fold(poly a, uint32_t for_high, uint32_t for_low);

#include SIMD_IMPL(carryless.h)

#endif
