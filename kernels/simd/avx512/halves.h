SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) {
    return _mm512_mask_blend_epi64(0xF0, low, high);
}
SIMD_INLINE v16 v16_swap_halves(v16 x) {
    return _mm512_permutexvar_epi64(_mm512_set_epi64(3, 2, 1, 0, 7, 6, 5, 4), x);
}
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    return _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256((const void *)low)),
                              _mm256_loadu_si256((const void *)high), 1);
}
