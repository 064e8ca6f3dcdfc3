#include "simd/x86/parts.h"

SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    v16 x = _mm512_castsi128_si512(x86_load_part(base + offsets[0]));
    x = _mm512_inserti32x4(x, x86_load_part(base + offsets[1]), 1);
    x = _mm512_inserti32x4(x, x86_load_part(base + offsets[2]), 2);
    return _mm512_inserti32x4(x, x86_load_part(base + offsets[3]), 3);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    x86_store_part(base + offsets[0], _mm512_castsi512_si128(x));
    x86_store_part(base + offsets[1], _mm512_extracti32x4_epi32(x, 1));
    x86_store_part(base + offsets[2], _mm512_extracti32x4_epi32(x, 2));
    x86_store_part(base + offsets[3], _mm512_extracti32x4_epi32(x, 3));
}

SIMD_INLINE void v16_order_set(v16_order *order, v16 sources) {
    v16_store_int8_sat((int8_t *)order->sources, sources);
}
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    return _mm512_permutexvar_epi16(v16_load_int8((const int8_t *)order->sources), x);
}
