/* A vector as two halves, for kernels that do different work in each. */
#ifndef SOFTBIT_SIMD_HALVES_H
#define SOFTBIT_SIMD_HALVES_H

#include "simd/parts.h"

enum { HALF_LANES = V16_LANES / 2 };

/* The lower lanes of `low`, and the upper lanes of `high`. */
SIMD_INLINE v16 v16_join_halves(v16 low, v16 high);
SIMD_INLINE v16 v16_swap_halves(v16 x);
/* HALF_LANES values from each. */
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high);

#include SIMD_IMPL(halves.h)

#endif
