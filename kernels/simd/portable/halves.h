SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) { return simde_mm_blend_epi16(low, high, 0xF0); }
SIMD_INLINE v16 v16_swap_halves(v16 x) { return simde_mm_shuffle_epi32(x, 0x4E); }
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    return v16_join_halves(v16_load_first(low, HALF_LANES),
                           v16_swap_halves(v16_load_first(high, HALF_LANES)));
}
