#define SIMD_FAST_PICKS true

SIMD_INLINE v16 v16_splat_part(const int16_t *from) { return v16_load(from); }

SIMD_INLINE v16 v16_low_halves(v16 a, v16 b) { return helium_low_halves(a, b); }
SIMD_INLINE v16 v16_high_halves(v16 a, v16 b) { return helium_high_halves(a, b); }

SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks) {
    return helium_pick_halves(x, (v16)vmovlbq_u8((helium_u8)picks));
}
