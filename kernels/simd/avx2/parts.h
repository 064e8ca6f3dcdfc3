#include "simd/x86/parts.h"

SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(x86_load_part(base + offsets[0])),
                                   x86_load_part(base + offsets[1]), 1);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    x86_store_part(base + offsets[0], _mm256_castsi256_si128(x));
    x86_store_part(base + offsets[1], _mm256_extracti128_si256(x, 1));
}

/* The byte shuffle cannot cross parts, and ignores bit 4 of an index: that bit says, without a
 * branch, whether to swap the parts first. */
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    static const _Alignas(64) int32_t keep_or_swap[] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3};
    const void *parts = (const uint8_t *)keep_or_swap + (order->sources[0] & 16);
    return _mm256_shuffle_epi8(_mm256_permutevar8x32_epi32(x, _mm256_loadu_si256(parts)),
                               _mm256_loadu_si256((const void *)order->sources));
}
