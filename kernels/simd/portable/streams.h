SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways) {
    load_streams_by_lanes(streams, from, ways);
}
SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways) {
    store_streams_by_lanes(to, streams, ways);
}

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    (void)stride;
    return x86_load_part(from);
}
SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources) { return simde_mm_shuffle_epi8(x, sources); }

SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign) {
    const v16 negative = v16_shift_right(sign, 15);
    return v16_sub(v16_xor(x, negative), negative);
}

SIMD_INLINE v16 v16_max_unsigned(v16 a, v16 b) { return simde_mm_max_epu16(a, b); }
SIMD_INLINE v16 v16_mul_q15_floor(v16 a, v16 b) { return simde_mm_mulhi_epu16(a, v16_add(b, b)); }

SIMD_INLINE v16 v16_round_sat(vf low, vf high) {
    return v16_narrow_sat(limit_and_round(low), limit_and_round(high));
}
