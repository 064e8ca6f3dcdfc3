SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) { return _mm256_blend_epi32(low, high, 0xF0); }
SIMD_INLINE v16 v16_swap_halves(v16 x) { return _mm256_permute2x128_si256(x, x, 1); }
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(x86_load_part(low)), x86_load_part(high),
                                   1);
}
