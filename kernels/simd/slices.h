/* Where a vector is four core registers, a loop that keeps eight vectors cannot hold them. If its
 * lanes need not work together, it can run four times instead, on one word of each vector: a slice.
 *
 * A slice has the type of a whole vector, so the loop's body stays as it is. Only its first word is
 * ever stored, and once the body is inlined the compiler drops the work on the other three. */
#ifndef SOFTBIT_SIMD_SLICES_H
#define SOFTBIT_SIMD_SLICES_H

#include "simd/byte_order.h"

#ifdef SIMD_IN_WORDS
#define SIMD_SLICES 4
/* Even a slice only just fits. GCC's first scheduler starts all its sums early, and spills them. */
#if !defined(__clang__) && !defined(SOFTBIT_COMPACT)
#pragma GCC optimize("no-schedule-insns")
#endif
SIMD_INLINE v16 v16_load_slice(const v16 *from, int slice) { RETURN_WORDS(from->of[slice]); }
SIMD_INLINE void v16_store_slice(v16 *to, int slice, v16 x) { to->of[slice] = x.of[0]; }
_Static_assert(sizeof(v16_order) == sizeof(v16), "for v16_place_slice()");
#else
#define SIMD_SLICES 1
SIMD_INLINE v16 v16_load_slice(const v16 *from, int slice) { return from[slice]; }
SIMD_INLINE void v16_store_slice(v16 *to, int slice, v16 x) { to[slice] = x; }
#endif

/* Stores a slice's lanes one by one, where v16_reorder() or v8_reorder() would fetch them from. For
 * vectors that have several slices. An order is then as large as a vector, so one `address`, in
 * bytes, finds both the vector in `to` and its order in `orders`. */
SIMD_INLINE void v16_place_slice(v16 *to, uint16_t address, int slice, v16 x,
                                 const v16_order *orders) {
    uint32_t word;
    memcpy(&word, &x, sizeof word);
    const uint8_t *places = (const uint8_t *)orders + 4 * slice + address;
    char *vector = (char *)to + address;
    *(uint16_t *)(vector + places[0]) = (uint16_t)word;
    *(uint16_t *)(vector + places[2]) = (uint16_t)(word >> 16);
}

SIMD_INLINE void v8_place_slice(v16 *to, uint16_t address, int slice, v16 x,
                                const v8_order *orders) {
    uint32_t word;
    memcpy(&word, &x, sizeof word);
    const uint8_t *places = (const uint8_t *)orders + 4 * slice + address;
    uint8_t *vector = (uint8_t *)to + address;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        vector[places[i]] = (uint8_t)(word >> 8 * i);
}

#endif
