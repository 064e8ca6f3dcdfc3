SIMD_INLINE uint32x4_t neon_unsigned32(v32 x) { return vreinterpretq_u32_s32(x); }
SIMD_INLINE v32 neon_signed32(uint32x4_t x) { return vreinterpretq_s32_u32(x); }

SIMD_INLINE v32 v32_widen_low(v16 x) { return vmovl_s16(vget_low_s16(x)); }
SIMD_INLINE v32 v32_widen_high(v16 x) { return vmovl_s16(vget_high_s16(x)); }
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) {
    return vcombine_s16(vqmovn_s32(low), vqmovn_s32(high));
}
SIMD_INLINE v32 v32_from_pairs(v16 x) { return vreinterpretq_s32_s16(x); }
SIMD_INLINE v16 v32_pairs(v32 x) { return vreinterpretq_s16_s32(x); }

SIMD_INLINE v32 v32_splat(int32_t x) { return vdupq_n_s32(x); }
SIMD_INLINE v32 v32_load(const int32_t *from) { return vld1q_s32(from); }
SIMD_INLINE void v32_store(int32_t *to, v32 x) { vst1q_s32(to, x); }
SIMD_INLINE v32 v32_add(v32 a, v32 b) {
    return neon_signed32(vaddq_u32(neon_unsigned32(a), neon_unsigned32(b)));
}
SIMD_INLINE v32 v32_sub(v32 a, v32 b) {
    return neon_signed32(vsubq_u32(neon_unsigned32(a), neon_unsigned32(b)));
}
SIMD_INLINE v32 v32_min(v32 a, v32 b) { return vminq_s32(a, b); }
SIMD_INLINE v32 v32_max(v32 a, v32 b) { return vmaxq_s32(a, b); }
SIMD_INLINE v32 v32_shift_left(v32 x, int bits) { return vshlq_s32(x, v32_splat(bits)); }
SIMD_INLINE v32 v32_shift_right(v32 x, int bits) { return vshlq_s32(x, v32_splat(-bits)); }
SIMD_INLINE v32 v32_shift_right_unsigned(v32 x, int bits) {
    return neon_signed32(vshlq_u32(neon_unsigned32(x), v32_splat(-bits)));
}
SIMD_INLINE v32_mask v32_less(v32 a, v32 b) { return vcltq_s32(a, b); }
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false) {
    return vbslq_s32(mask, if_true, if_false);
}
SIMD_INLINE bool v32_any(v32_mask mask) { return v16_any(vreinterpretq_u16_u32(mask)); }

SIMD_INLINE vf vf_splat(float x) { return vdupq_n_f32(x); }
SIMD_INLINE vf vf_load(const float *from) { return vld1q_f32(from); }
SIMD_INLINE void vf_store(float *to, vf x) { vst1q_f32(to, x); }
SIMD_INLINE vf vf_add(vf a, vf b) { return vaddq_f32(a, b); }
SIMD_INLINE vf vf_sub(vf a, vf b) { return vsubq_f32(a, b); }
SIMD_INLINE vf vf_mul(vf a, vf b) { return vmulq_f32(a, b); }
SIMD_INLINE vf vf_min(vf a, vf b) { return vminq_f32(a, b); }
SIMD_INLINE vf vf_max(vf a, vf b) { return vmaxq_f32(a, b); }
SIMD_INLINE v32_mask vf_less(vf a, vf b) { return vcltq_f32(a, b); }
SIMD_INLINE vf vf_from_v32(v32 x) { return vcvtq_f32_s32(x); }
SIMD_INLINE v32 vf_bits(vf x) { return vreinterpretq_s32_f32(x); }
SIMD_INLINE vf vf_from_bits(v32 x) { return vreinterpretq_f32_s32(x); }

SIMD_INLINE v32 vf_round(vf x) {
#ifdef __aarch64__
    return vcvtnq_s32_f32(x);
#else /* Armv7 only truncates. Adding 1.5 * 2^23 rounds x into the low mantissa bits. */
    const vf shifter = vf_splat(0x1.8p23F);
    return v32_sub(vf_bits(vf_add(x, shifter)), vf_bits(shifter));
#endif
}
