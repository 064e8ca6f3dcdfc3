#define SIMD_FAST_PICKS true

SIMD_INLINE v16 v16_splat_part(const int16_t *from) { return v16_load(from); }

SIMD_INLINE v16 v16_low_halves(v16 a, v16 b) {
    return vcombine_s16(vget_low_s16(a), vget_low_s16(b));
}
SIMD_INLINE v16 v16_high_halves(v16 a, v16 b) {
    return vcombine_s16(vget_high_s16(a), vget_high_s16(b));
}

SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks) { return v16_pick_bytes(x, picks); }
