SIMD_INLINE v16 v16_splat(int16_t x) { return (v16)vdupq_n_s16(x); }
SIMD_INLINE v16 v16_load(const int16_t *from) { return (v16)vldrhq_s16(from); }
SIMD_INLINE void v16_store(int16_t *to, v16 x) { vstrhq_s16(to, (helium_s16)x); }
SIMD_INLINE v16 v16_load_int8(const int8_t *from) { return helium_load_8_to_16(from); }
HELIUM_UNARY(helium_saturate_halves, "vqmovnb.s16") /* into the low byte of each */
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) {
    helium_store_16_to_8(to, helium_saturate_halves(x));
}

HELIUM_BINARY(v16_add, "vadd.i16")
HELIUM_BINARY(v16_sub, "vsub.i16")
HELIUM_BINARY(v16_mul, "vmul.i16")
HELIUM_BINARY(v16_add_sat, "vqadd.s16")
HELIUM_BINARY(v16_sub_sat, "vqsub.s16")
HELIUM_BINARY(v16_sub_unsigned_sat, "vqsub.u16")
HELIUM_BINARY(v16_min, "vmin.s16")
HELIUM_BINARY(v16_max, "vmax.s16")
HELIUM_UNARY(v16_abs, "vabs.s16")
HELIUM_BINARY(v16_mul_q15, "vqrdmulh.s16")

SIMD_INLINE v16 v16_shift_left(v16 x, int bits) { return (v16)((helium_u16)x << bits); }
SIMD_INLINE v16 v16_shift_right(v16 x, int bits) { return (v16)((helium_s16)x >> bits); }
SIMD_INLINE v16 v16_shift_right_unsigned(v16 x, int bits) { return (v16)((helium_u16)x >> bits); }
SIMD_INLINE v16 v16_and(v16 a, v16 b) { return a & b; }
SIMD_INLINE v16 v16_or(v16 a, v16 b) { return a | b; }
SIMD_INLINE v16 v16_xor(v16 a, v16 b) { return a ^ b; }

/* A mask is a vector, which compilers turn back into a predicate. */
SIMD_INLINE v16_mask v16_less(v16 a, v16 b) { return (v128)((helium_s16)a < (helium_s16)b); }
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b) { return (v128)((helium_s16)a == (helium_s16)b); }
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false) {
    return (v16)(((helium_s16)mask & (helium_s16)if_true) |
                 (~(helium_s16)mask & (helium_s16)if_false));
}
SIMD_INLINE bool v16_any(v16_mask mask) { return vaddvq_u16((helium_u16)mask) != 0; }
