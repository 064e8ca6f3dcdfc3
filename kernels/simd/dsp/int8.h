SIMD_INLINE v8 v8_splat(int8_t x) { RETURN_WORDS(word_of_bytes((uint8_t)x)); }
SIMD_INLINE v8 v8_load(const int8_t *from) { RETURN_WORDS(word_load(from, i)); }
SIMD_INLINE void v8_store(int8_t *to, v8 x) { EACH_WORD(i, word_store(to, i, x.of[i])); }

SIMD_INLINE v8 v8_add(v8 a, v8 b) { RETURN_WORDS(word_uadd8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_sub(v8 a, v8 b) { RETURN_WORDS(word_usub8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_add_sat(v8 a, v8 b) { RETURN_WORDS(word_qadd8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_sub_sat(v8 a, v8 b) { RETURN_WORDS(word_qsub8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_min(v8 a, v8 b) {
    RETURN_WORDS(word_if_ssub8(a.of[i], b.of[i], b.of[i], a.of[i]));
}
SIMD_INLINE v8 v8_max(v8 a, v8 b) {
    RETURN_WORDS(word_if_ssub8(a.of[i], b.of[i], a.of[i], b.of[i]));
}
SIMD_INLINE v8 v8_add_unsigned_sat(v8 a, v8 b) { RETURN_WORDS(word_uqadd8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_min_unsigned(v8 a, v8 b) { RETURN_WORDS(word_min_unsigned8(a.of[i], b.of[i])); }
SIMD_INLINE v8 v8_abs(v8 x) { RETURN_WORDS(word_abs8(x.of[i])); }

SIMD_INLINE v8 v8_load_table(const int8_t *entries) { return v8_load(entries); }
SIMD_INLINE v8 v8_look_up_low(v8 table, v8 x) {
    int8_t entries[V8_TABLE], lanes[V8_LANES];
    v8_store(entries, table);
    v8_store(lanes, x);
    for (int i = 0; i < V8_LANES; i++)
        lanes[i] = (int8_t)(lanes[i] < 0 ? 0 : entries[lanes[i] % V8_TABLE]);
    return v8_load(lanes);
}
SIMD_INLINE v8 v8_look_up_high(v8 table, v8 x) {
    return v8_look_up_low(table, v16_and(v16_shift_right_unsigned(x, 4), v8_splat(15)));
}

SIMD_INLINE v8 v8_of_pairs(v16 x) { return x; }
SIMD_INLINE v16 v16_of_bytes(v8 x) { return x; }
SIMD_INLINE v8 v8_pair_sat(v16 low, v16 high) {
    RETURN_WORDS(word_narrow_halves(low.of[i]) | word_narrow_halves(high.of[i]) << 8);
}
