/* What parts.h has in common with dsp/parts.h. Each supplies v16_of_lanes(). */
SIMD_INLINE v16 v16_load_parts(const int16_t *base, const size_t offsets[V16_PARTS]) {
    return v16_load(base + offsets[0]);
}
SIMD_INLINE void v16_store_parts(int16_t *base, const size_t offsets[V16_PARTS], v16 x) {
    v16_store(base + offsets[0], x);
}

/* The lane that starts at this byte. */
static inline __attribute__((always_inline)) int16_t lane_at(const int16_t *lanes, uint8_t byte) {
    return *(const int16_t *)((const char *)lanes + byte);
}

/* By lanes: a byte shuffle would take twice the steps on a CPU without one. */
SIMD_INLINE v16 v16_reorder(v16 x, const v16_order *order) {
    int16_t from[V16_LANES], lanes[V16_LANES];
    v16_store(from, x);
    UNROLLED (i, V16_LANES)
        lanes[i] = lane_at(from, order->sources[2 * i]);
    return v16_of_lanes(lanes);
}
