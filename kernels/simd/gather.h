/* Loads from scattered places. Except on Helium, each lane is inserted straight from memory, which
 * is nearly twice as fast as a scalar copy, or as the gather instructions. */
#ifndef SOFTBIT_SIMD_GATHER_H
#define SOFTBIT_SIMD_GATHER_H

#include "simd/parts.h"

/* Lane i is from[sources[i]]. */
SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources);

enum { GATHERED_BYTES = 16 };

/* to[i] is from[spacing * sources[i]], for GATHERED_BYTES of them. */
SIMD_INLINE void gather_bytes(int8_t *to, const int8_t *from, size_t spacing,
                              const uint32_t *sources);

#include SIMD_IMPL(gather.h)

#ifndef SOFTBIT_TARGET_HELIUM
SIMD_INLINE void gather_bytes(int8_t *to, const int8_t *from, size_t spacing,
                              const uint32_t *sources) {
#ifdef SOFTBIT_TARGET_PORTABLE /* which may have no way to insert a byte */
    UNROLLED (i, GATHERED_BYTES)
        to[i] = from[spacing * sources[i]];
#else
    int8_t part __attribute__((vector_size(GATHERED_BYTES))) = {0};
    UNROLLED (i, GATHERED_BYTES / 2) {
        uint64_t two; /* loads are the bottleneck */
        memcpy(&two, sources + 2 * i, sizeof two);
        part[2 * i] = from[spacing * (uint32_t)two];
        part[2 * i + 1] = from[spacing * (two >> 32)];
    }
    memcpy(to, &part, sizeof part);
#endif
}
#endif

#endif
