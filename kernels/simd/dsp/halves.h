SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) { RETURN_WORDS(i < 2 ? low.of[i] : high.of[i]); }
SIMD_INLINE v16 v16_swap_halves(v16 x) { RETURN_WORDS(x.of[i ^ 2]); }
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    RETURN_WORDS(word_load(i < 2 ? low : high, i % 2));
}
