SIMD_INLINE uint16x8_t neon_unsigned(v16 x) { return vreinterpretq_u16_s16(x); }
SIMD_INLINE v16 neon_signed(uint16x8_t x) { return vreinterpretq_s16_u16(x); }

SIMD_INLINE v16 v16_splat(int16_t x) { return vdupq_n_s16(x); }
SIMD_INLINE v16 v16_load(const int16_t *from) { return vld1q_s16(from); }
SIMD_INLINE void v16_store(int16_t *to, v16 x) { vst1q_s16(to, x); }
SIMD_INLINE v16 v16_load_int8(const int8_t *from) { return vmovl_s8(vld1_s8(from)); }
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) { vst1_s8(to, vqmovn_s16(x)); }

/* Unsigned, because GCC takes the signed intrinsics for C arithmetic, which must not wrap. */
SIMD_INLINE v16 v16_add(v16 a, v16 b) {
    return neon_signed(vaddq_u16(neon_unsigned(a), neon_unsigned(b)));
}
SIMD_INLINE v16 v16_sub(v16 a, v16 b) {
    return neon_signed(vsubq_u16(neon_unsigned(a), neon_unsigned(b)));
}
SIMD_INLINE v16 v16_mul(v16 a, v16 b) {
    return neon_signed(vmulq_u16(neon_unsigned(a), neon_unsigned(b)));
}
SIMD_INLINE v16 v16_add_sat(v16 a, v16 b) { return vqaddq_s16(a, b); }
SIMD_INLINE v16 v16_sub_sat(v16 a, v16 b) { return vqsubq_s16(a, b); }
SIMD_INLINE v16 v16_sub_unsigned_sat(v16 a, v16 b) {
    return neon_signed(vqsubq_u16(neon_unsigned(a), neon_unsigned(b)));
}
SIMD_INLINE v16 v16_min(v16 a, v16 b) { return vminq_s16(a, b); }
SIMD_INLINE v16 v16_max(v16 a, v16 b) { return vmaxq_s16(a, b); }
SIMD_INLINE v16 v16_abs(v16 x) { return vabsq_s16(x); }
SIMD_INLINE v16 v16_mul_q15(v16 a, v16 b) { return vqrdmulhq_s16(a, b); }

SIMD_INLINE v16 v16_shift_left(v16 x, int bits) { return vshlq_s16(x, v16_splat((int16_t)bits)); }
SIMD_INLINE v16 v16_shift_right(v16 x, int bits) { return vshlq_s16(x, v16_splat((int16_t)-bits)); }
SIMD_INLINE v16 v16_shift_right_unsigned(v16 x, int bits) {
    return neon_signed(vshlq_u16(neon_unsigned(x), v16_splat((int16_t)-bits)));
}
SIMD_INLINE v16 v16_and(v16 a, v16 b) { return vandq_s16(a, b); }
SIMD_INLINE v16 v16_or(v16 a, v16 b) { return vorrq_s16(a, b); }
SIMD_INLINE v16 v16_xor(v16 a, v16 b) { return veorq_s16(a, b); }

SIMD_INLINE v16_mask v16_less(v16 a, v16 b) { return vcltq_s16(a, b); }
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b) { return vceqq_s16(a, b); }
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false) {
    return vbslq_s16(mask, if_true, if_false);
}
SIMD_INLINE bool v16_any(v16_mask mask) {
    return vget_lane_u64(vreinterpret_u64_u8(vmovn_u16(mask)), 0) != 0;
}
