/* Moves between lanes. A part is 8 int16 lanes, 128 bits: moves within one are cheap everywhere. */
#ifndef SOFTBIT_SIMD_PARTS_H
#define SOFTBIT_SIMD_PARTS_H

#include "simd/int16.h"

enum { PART_LANES = 8, V16_PARTS = V16_LANES / PART_LANES };

/* Part p is at base + offsets[p]. */
SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]);
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x);

/* In each part: a0 b0 a1 b1 a2 b2 a3 b3, and the same from lane 4 on. */
SIMD_INLINE v16 v16_zip_low(v16 a, v16 b);
SIMD_INLINE v16 v16_zip_high(v16 a, v16 b);
/* In each part, lane j of rows[i] and lane i of rows[j] change places. */
SIMD_INLINE void v16_transpose_parts(v16 rows[PART_LANES]);

/* A stored reordering: lane i of the result is lane sources[i]. Each part of the result must come
 * from one part, and no two from the same one, unless all parts are equal. */
typedef struct {
#ifdef SOFTBIT_TARGET_AVX512
    uint8_t sources[V16_LANES];
#else
    uint8_t sources[2 * V16_LANES]; /* of each byte */
#endif
} v16_order;

SIMD_INLINE void v16_order_set(v16_order *order, v16 sources);
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order);

/* Reordering on the way to memory, which can be cheaper. v16_scatter_plan() sets an order that
 * serves only this, and returns the address by which v16_scatter() reaches to[index]. That vector
 * must lie within 64 KiB. */
SIMD_INLINE uint16_t v16_scatter_plan(v16_order *order, v16 sources, size_t index);
SIMD_INLINE void v16_scatter(v16 *to, uint16_t address, v16 x, const v16_order *order);

#include SIMD_IMPL(parts.h)

#if !defined(SOFTBIT_TARGET_AVX512) && !defined(SOFTBIT_TARGET_HELIUM)
SIMD_INLINE void v16_order_set(v16_order *order, v16 sources) {
    const v16 byte_pairs = v16_add(v16_mul(sources, v16_splat(0x0202)), v16_splat(0x0100));
    memcpy(order->sources, &byte_pairs, sizeof byte_pairs);
}
#endif

#ifndef SOFTBIT_TARGET_AVX2
SIMD_INLINE uint16_t v16_scatter_plan(v16_order *order, v16 sources, size_t index) {
    v16_order_set(order, sources);
    return (uint16_t)(index * sizeof(v16));
}
SIMD_INLINE void v16_scatter(v16 *to, uint16_t address, v16 x, const v16_order *order) {
    *(v16 *)((char *)to + address) = v16_reorder(x, order);
}
#endif

#ifndef SOFTBIT_TARGET_HELIUM
SIMD_INLINE void v16_transpose_parts(v16 rows[PART_LANES]) {
    UNROLLED (round, 3) {
        v16 zipped[PART_LANES];
        UNROLLED (i, 4) {
            zipped[2 * i] = v16_zip_low(rows[i], rows[i + 4]);
            zipped[2 * i + 1] = v16_zip_high(rows[i], rows[i + 4]);
        }
        UNROLLED (i, PART_LANES)
            rows[i] = zipped[i];
    }
}
#endif

#endif
