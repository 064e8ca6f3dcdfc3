/* Byte by byte, straight to where they are going. */
SIMD_INLINE void reorder_bytes(int8_t *restrict to, v8 x, const v8_order *order) {
    int8_t from[V8_LANES];
    v8_store(from, x);
    UNROLLED (i, V8_LANES)
        to[i] = from[(uint8_t)order->sources[i]];
}

SIMD_INLINE v8 v8_reorder(v8 x, const v8_order *order) {
    int8_t lanes[V8_LANES];
    reorder_bytes(lanes, x, order);
    return v8_load(lanes);
}
