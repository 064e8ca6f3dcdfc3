SIMD_INLINE v32 v32_mul_q31(v32 a, v32 b) { return vqrdmulhq_s32(a, b); }
SIMD_INLINE v32 v32_shift_left_by(v32 x, v32 bits) { return vshlq_s32(x, bits); }
SIMD_INLINE v32 v32_shift_right_by(v32 x, v32 bits) { return vshlq_s32(x, vnegq_s32(bits)); }
SIMD_INLINE v32 v32_bit_length(v32 x) { return v32_sub(v32_splat(32), vclzq_s32(x)); }
