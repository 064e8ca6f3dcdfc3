/* Loads from scattered places. Each lane is inserted straight from memory, which is nearly twice as
 * fast as a scalar copy, or as the gather instructions. */
#ifndef SOFTBIT_SIMD_GATHER_H
#define SOFTBIT_SIMD_GATHER_H

#include "simd/parts.h"

/* Lane i is from[sources[i]]. */
SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources);

#include SIMD_IMPL(gather.h)

#endif
