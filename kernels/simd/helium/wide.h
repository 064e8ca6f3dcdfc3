SIMD_INLINE v32 v32_widen_low(v16 x) {
    const helium_spill spill = {x};
    return helium_load_16_to_32(spill.halves);
}
SIMD_INLINE v32 v32_widen_high(v16 x) {
    const helium_spill spill = {x};
    return helium_load_16_to_32(spill.halves + V32_LANES);
}
HELIUM_UNARY(helium_saturate_words, "vqmovnb.s32") /* into the low half of each */
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) {
    helium_spill spill;
    helium_store_32_to_16(spill.halves, helium_saturate_words(low));
    helium_store_32_to_16(spill.halves + V32_LANES, helium_saturate_words(high));
    return v16_load(spill.halves);
}
SIMD_INLINE v32 v32_from_pairs(v16 x) { return x; }
SIMD_INLINE v16 v32_pairs(v32 x) { return x; }

SIMD_INLINE v32 v32_splat(int32_t x) { return vdupq_n_s32(x); }
SIMD_INLINE v32 v32_load(const int32_t *from) { return vldrwq_s32(from); }
SIMD_INLINE void v32_store(int32_t *to, v32 x) { vstrwq_s32(to, x); }
SIMD_INLINE v32 v32_add(v32 a, v32 b) { return (v32)((helium_u32)a + (helium_u32)b); }
SIMD_INLINE v32 v32_sub(v32 a, v32 b) { return (v32)((helium_u32)a - (helium_u32)b); }
SIMD_INLINE v32 v32_min(v32 a, v32 b) { return vminq_s32(a, b); }
SIMD_INLINE v32 v32_max(v32 a, v32 b) { return vmaxq_s32(a, b); }
SIMD_INLINE v32 v32_shift_left(v32 x, int bits) { return (v32)((helium_u32)x << bits); }
SIMD_INLINE v32 v32_shift_right(v32 x, int bits) { return x >> bits; }
SIMD_INLINE v32 v32_shift_right_unsigned(v32 x, int bits) { return (v32)((helium_u32)x >> bits); }
SIMD_INLINE v32_mask v32_less(v32 a, v32 b) { return vcmpltq_s32(a, b); }
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false) {
    return vpselq_s32(if_true, if_false, mask);
}
SIMD_INLINE bool v32_any(v32_mask mask) { return mask != 0; }

SIMD_INLINE v32 vf_bits(vf x) { return (v32)x; }
SIMD_INLINE vf vf_from_bits(v32 x) { return (vf)x; }
SIMD_INLINE vf vf_load(const float *from) { return (vf)v32_load((const int32_t *)from); }
SIMD_INLINE void vf_store(float *to, vf x) { v32_store((int32_t *)to, (v32)x); }
SIMD_INLINE vf vf_add(vf a, vf b) { return a + b; }
SIMD_INLINE vf vf_sub(vf a, vf b) { return a - b; }
SIMD_INLINE vf vf_mul(vf a, vf b) { return a * b; }

/* GCC 12 gets the predicate of a plain a < b wrong in every lane but the first. */
#if HELIUM_HAS_FLOATS
SIMD_INLINE v32_mask vf_less(vf a, vf b) { return vcmpgtq_f32(b, a); } /* "lt" holds for a NaN */
SIMD_INLINE vf vf_splat(float x) { return vdupq_n_f32(x); }
SIMD_INLINE vf vf_min(vf a, vf b) { return vminnmq_f32(a, b); }
SIMD_INLINE vf vf_max(vf a, vf b) { return vmaxnmq_f32(a, b); }
SIMD_INLINE vf vf_from_v32(v32 x) { return vcvtq_f32_s32(x); }
SIMD_INLINE v32 vf_round(vf x) { return vcvtnq_s32_f32(x); }
#else
SIMD_INLINE v32_mask vf_less(vf a, vf b) {
    v32_mask mask = 0;
    UNROLLED (i, 4)
        mask |= a[i] < b[i] ? 0xF << 4 * i : 0;
    return mask;
}
SIMD_INLINE vf vf_splat(float x) { return (vf){x, x, x, x}; }
SIMD_INLINE vf vf_min(vf a, vf b) { return (vf)v32_select(vf_less(a, b), (v32)a, (v32)b); }
SIMD_INLINE vf vf_max(vf a, vf b) { return (vf)v32_select(vf_less(b, a), (v32)a, (v32)b); }
SIMD_INLINE vf vf_from_v32(v32 x) { return __builtin_convertvector(x, vf); }
/* Adding 1.5 * 2^23 rounds x into the low mantissa bits. */
SIMD_INLINE v32 vf_round(vf x) { return v32_sub((v32)(x + 0x1.8p23F), (v32)vf_splat(0x1.8p23F)); }
#endif
