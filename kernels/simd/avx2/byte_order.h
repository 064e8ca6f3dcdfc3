SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order) {
    return avx2_shuffle(avx2_swap_parts_if(x, order->sources[0] & 16), order->sources);
}

SIMD_INLINE uint16_t v8_scatter_plan(v8_order *order, v8 sources, size_t index) {
    const int swap = _mm256_cvtsi256_si32(sources) & 16;
    v8_order_set(order, avx2_swap_parts_if(sources, swap));
    return (uint16_t)(index * sizeof(v8) + swap);
}
SIMD_INLINE void v8_scatter(void *to, uint16_t address, v8 x, const v8_order *order) {
    avx2_store_parts_at(to, address, avx2_shuffle(x, order->sources));
}
