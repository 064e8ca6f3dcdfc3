SIMD_INLINE v16 v16_join_halves(v16 low, v16 high) {
    return vcombine_s16(vget_low_s16(low), vget_high_s16(high));
}
SIMD_INLINE v16 v16_swap_halves(v16 x) { return vextq_s16(x, x, HALF_LANES); }
SIMD_INLINE v16 v16_load_halves(const int16_t *low, const int16_t *high) {
    return vcombine_s16(vld1_s16(low), vld1_s16(high));
}
