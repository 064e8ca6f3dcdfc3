SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways) {
    UNROLLED (s, ways)
        streams[s] = WORDS(word_load(from, s), word_load(from, ways + s),
                           word_load(from, 2 * ways + s), word_load(from, 3 * ways + s));
}
SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways) {
    UNROLLED (s, ways)
        EACH_WORD(i, word_store(to, i * ways + s, streams[s].of[i]));
}

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    (void)stride;
    RETURN_WORDS(word_load(from, i));
}

SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources) {
    uint8_t from[sizeof x], lanes[sizeof x];
    memcpy(from, &x, sizeof x);
    memcpy(lanes, &sources, sizeof x);
    for (size_t i = 0; i < sizeof x; i++)
        lanes[i] = from[lanes[i] % sizeof x];
    return v16_load_strided(lanes, 0);
}

SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign) {
    return v16_select(sign, v16_sub(v16_zero(), x), x);
}
SIMD_INLINE v16 v16_max_unsigned(v16 a, v16 b) {
    RETURN_WORDS(b.of[i] + word_uqsub16(a.of[i], b.of[i]));
}
SIMD_INLINE v16 v16_mul_q15_floor(v16 a, v16 b) { RETURN_WORDS(word_mul_q15(a.of[i], b.of[i], 0)); }

SIMD_INLINE v16 v16_round_sat(vf low, vf high) {
    return v16_narrow_sat(limit_and_round(low), limit_and_round(high));
}
