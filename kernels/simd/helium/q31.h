HELIUM_BINARY(v32_mul_q31, "vqrdmulh.s32")
HELIUM_BINARY(v32_shift_left_by, "vshl.s32")
SIMD_INLINE v32 v32_shift_right_by(v32 x, v32 bits) { return v32_shift_left_by(x, -bits); }
SIMD_INLINE v32 v32_bit_length(v32 x) { return 32 - vclzq_s32(x); }
