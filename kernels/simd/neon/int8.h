SIMD_INLINE uint8x16_t neon_unsigned8(v8 x) { return vreinterpretq_u8_s8(x); }
SIMD_INLINE v8 neon_signed8(uint8x16_t x) { return vreinterpretq_s8_u8(x); }

SIMD_INLINE v8 v8_splat(int8_t x) { return vdupq_n_s8(x); }
SIMD_INLINE v8 v8_load(const int8_t *from) { return vld1q_s8(from); }
SIMD_INLINE void v8_store(int8_t *to, v8 x) { vst1q_s8(to, x); }

/* Unsigned, because GCC takes the signed intrinsics for C arithmetic, which must not wrap. */
SIMD_INLINE v8 v8_add(v8 a, v8 b) {
    return neon_signed8(vaddq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}
SIMD_INLINE v8 v8_sub(v8 a, v8 b) {
    return neon_signed8(vsubq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}
SIMD_INLINE v8 v8_add_sat(v8 a, v8 b) { return vqaddq_s8(a, b); }
SIMD_INLINE v8 v8_sub_sat(v8 a, v8 b) { return vqsubq_s8(a, b); }
SIMD_INLINE v8 v8_min(v8 a, v8 b) { return vminq_s8(a, b); }
SIMD_INLINE v8 v8_max(v8 a, v8 b) { return vmaxq_s8(a, b); }
SIMD_INLINE v8 v8_add_unsigned_sat(v8 a, v8 b) {
    return neon_signed8(vqaddq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}
SIMD_INLINE v8 v8_min_unsigned(v8 a, v8 b) {
    return neon_signed8(vminq_u8(neon_unsigned8(a), neon_unsigned8(b)));
}
SIMD_INLINE v8 v8_abs(v8 x) { return vabsq_s8(x); }

SIMD_INLINE v8 neon_look_up(v8 table, v8 index) {
#ifdef __aarch64__
    return vqtbl1q_s8(table, neon_unsigned8(index));
#else
    const int8x8x2_t halves = {{vget_low_s8(table), vget_high_s8(table)}};
    return vcombine_s8(vtbl2_s8(halves, vget_low_s8(index)), vtbl2_s8(halves, vget_high_s8(index)));
#endif
}

SIMD_INLINE v8 v8_load_table(const int8_t *entries) { return v8_load(entries); }
SIMD_INLINE v8 v8_look_up_low(v8 table, v8 x) {
    return neon_look_up(table, vandq_s8(x, v8_splat(INT8_MIN + 15)));
}
SIMD_INLINE v8 v8_look_up_high(v8 table, v8 x) {
    return neon_look_up(table, neon_signed8(vshrq_n_u8(neon_unsigned8(x), 4)));
}

SIMD_INLINE v8 v8_of_pairs(v16 x) { return vreinterpretq_s8_s16(x); }
SIMD_INLINE v16 v16_of_bytes(v8 x) { return vreinterpretq_s16_s8(x); }
SIMD_INLINE v8 v8_pair_sat(v16 low, v16 high) {
    /* A saturating shift leaves each value, saturated, in its high byte. */
    return vtrnq_s8(v8_of_pairs(vqshlq_n_s16(low, 8)), v8_of_pairs(vqshlq_n_s16(high, 8))).val[1];
}
