/* Without VBMI, bytes move only within a part. That shuffle ignores bits 4 to 6 of an index, so
 * they hold the source of each 64 bits, for a first move of whole parts. */
SIMD_INLINE void v8_order_set(v8_order *order, v8 sources) {
    const v8 part = v16_and(sources, v8_splat(0x30));
    const v8 upper_half = _mm512_set_epi64(16, 0, 16, 0, 16, 0, 16, 0);
    v8_store(order->sources, v16_or(v8_add(sources, part), upper_half));
}
SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order) {
    const v8 sources = v8_load(order->sources);
    return _mm512_shuffle_epi8(_mm512_permutexvar_epi64(v16_shift_right(sources, 4), x), sources);
}
