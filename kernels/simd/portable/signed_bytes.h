#include "simd/x86/signed_bytes.h"

#ifdef __SSE2__ /* which has no instruction that applies a sign */
SIMD_INLINE v8 negate_where(v8 mask, v8 x) { return v8_sub(v16_xor(x, mask), mask); }

SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign) {
    return negate_where(simde_mm_cmplt_epi8(sign, v8_splat(0)), size);
}

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    return v16_and(x,
                   simde_mm_cmpeq_epi8(v8_min_unsigned(size, v8_splat((int8_t)(bound - 1))), size));
}

/* -128 stays because it is pushed down either way. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    const v8 least_up = v8_sub_unsigned_sat(way, v8_splat(INT8_MAX));
    return v8_add_sat(x, negate_where(simde_mm_cmplt_epi8(v16_xor(x, way), least_up), size));
}
#endif

SIMD_INLINE v8 v8_full_scale(v8 x) {
    return v16_xor(simde_mm_cmplt_epi8(x, v8_splat(0)), v8_splat(INT8_MAX));
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) { return simde_mm_packs_epi16(first, second); }

/* The product gathers eight sign bits into the top byte. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    uint64_t words[2];
    memcpy(words, &x, sizeof words);
    for (int i = 0; i < 2; i++)
        to[i] = (uint8_t)((words[i] >> 7 & 0x0101010101010101) * 0x8040201008040201 >> 56);
}
