#include "simd/wide.h"

SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return v16_load(base + offsets[0]);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    v16_store(base + offsets[0], x);
}

SIMD_INLINE v16 v16_zip_low(v16 a, v16 b) {
    return (v16)vmovntq_s32((helium_s16)v32_widen_low(a), v32_widen_low(b));
}
SIMD_INLINE v16 v16_zip_high(v16 a, v16 b) {
    return (v16)vmovntq_s32((helium_s16)v32_widen_high(a), v32_widen_high(b));
}

/* The offsets count bytes. */
SIMD_INLINE v16 helium_pick_halves(v16 x, v16 offsets) {
    v16 picked;
    HELIUM_GATHER("vldrh.u16", picked, &x, offsets, x);
    return picked;
}

/* An order holds one offset for each lane, since a gather takes longer the more lanes it has. */
SIMD_INLINE void v16_order_set(v16_order *order, v16 sources) {
    vstrbq_u8(order->sources, (helium_u8)v16_add(sources, sources));
}
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    return helium_pick_halves(x, (v16)vldrbq_u8(order->sources));
}

SIMD_INLINE void v16_transpose_parts(v16 rows[PART_LANES]) {
    v16 matrix[PART_LANES];
    /* Out of registers, GCC 12 would spill a row into its place here, and then store garbage over
     * it. It leaves a volatile store alone. */
    UNROLLED (i, PART_LANES)
        ((volatile v16 *)matrix)[i] = rows[i];
    const v16 column = (v16)(helium_u16){0, 16, 32, 48, 64, 80, 96, 112};
    UNROLLED (i, PART_LANES)
        HELIUM_GATHER("vldrh.u16", rows[i], (const int16_t *)matrix + i, column, matrix);
}

/* A register's halves are registers of the FPU, which %e and %f name. */
SIMD_INLINE v128 helium_swap_halves(v128 x) {
    v128 swapped;
    __asm__("vmov.f64 %e0, %f1\n\tvmov.f64 %f0, %e1" : "=&w"(swapped) : "w"(x));
    return swapped;
}
SIMD_INLINE v128 helium_low_halves(v128 a, v128 b) {
    __asm__("vmov.f64 %f0, %e1" : "+w"(a) : "w"(b));
    return a;
}
SIMD_INLINE v128 helium_high_halves(v128 a, v128 b) {
    __asm__("vmov.f64 %e0, %f1" : "+w"(b) : "w"(a));
    return b;
}
