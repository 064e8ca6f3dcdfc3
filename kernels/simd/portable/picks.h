/* What octets.h has in common with dsp/octets.h. */
#define SIMD_FAST_PICKS false
#if !defined(__SSE2__) && !defined(__ARM_NEON)
#define SIMD_HAS_VECTOR_UNIT false
#endif

SIMD_INLINE v16 v16_splat_part(const int16_t *from) { return v16_load(from); }

SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks) {
    int16_t from[V16_LANES], lanes[V16_LANES];
    v16_store(from, x);
    v16_store(lanes, picks);
    UNROLLED (i, V16_LANES)
        lanes[i] = lane_at(from, (uint8_t)lanes[i]);
    return v16_of_lanes(lanes);
}
