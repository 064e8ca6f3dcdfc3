/* Moves and minimums across all of a vector's lanes, for kernels that keep states in lanes. */
#ifndef SOFTBIT_SIMD_ACROSS_H
#define SOFTBIT_SIMD_ACROSS_H

#include "simd/parts.h"

/* Two vectors, read as one of twice the length. */
typedef struct {
    v16 first, second;
} v16_pair;

/* a0 b0 a1 b1 ... */
SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b);
/* The smallest lane, in every lane. */
SIMD_INLINE v16 v16_splat_least(v16 x);

#include SIMD_IMPL(across.h)

#endif
