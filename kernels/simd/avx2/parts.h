#include "simd/x86/parts.h"

SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(x86_load_part(base + offsets[0])),
                                   x86_load_part(base + offsets[1]), 1);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    x86_store_part(base + offsets[0], _mm256_castsi256_si128(x));
    x86_store_part(base + offsets[1], _mm256_extracti128_si256(x, 1));
}

/* `swap` is 0 or 16. There is no branch to mispredict. */
SIMD_INLINE v16 avx2_swap_parts_if(v16 x, int swap) {
    static const _Alignas(64) int32_t keep_or_swap[] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3};
    const void *parts = (const uint8_t *)keep_or_swap + swap;
    return _mm256_permutevar8x32_epi32(x, _mm256_loadu_si256(parts));
}

/* It cannot cross parts, and ignores bit 4 of an index. */
SIMD_INLINE v16 avx2_shuffle(v16 x, const void *sources) {
    return _mm256_shuffle_epi8(x, _mm256_loadu_si256(sources));
}

SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    return avx2_shuffle(avx2_swap_parts_if(x, order->sources[0] & 16), order->sources);
}

/* Storing the parts separately swaps them for free. */
SIMD_INLINE void avx2_store_parts_at(void *to, size_t low, v16 x) {
    x86_store_part((char *)to + low, _mm256_castsi256_si128(x));
    x86_store_part((char *)to + (low ^ 16), _mm256_extracti128_si256(x, 1));
}

SIMD_INLINE uint16_t v16_scatter_plan(v16_order *order, v16 sources, size_t index) {
    const int swap = _mm256_cvtsi256_si32(sources) & PART_LANES;
    v16_order_set(order, avx2_swap_parts_if(sources, 2 * swap));
    return (uint16_t)(index * sizeof(v16) + 2 * swap);
}
SIMD_INLINE void v16_scatter(v16 *to, uint16_t address, v16 x, const v16_order *order) {
    avx2_store_parts_at(to, address, avx2_shuffle(x, order->sources));
}
