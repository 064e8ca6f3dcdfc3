SIMD_INLINE v32 v32_from_pairs(v16 x) { return x; }
SIMD_INLINE v16 v32_pairs(v32 x) { return x; }

SIMD_INLINE v32 v32_splat(int32_t x) { return X86(set1_epi32)(x); }
SIMD_INLINE v32 v32_load(const int32_t *from) { return X86_SI(loadu)((const void *)from); }
SIMD_INLINE void v32_store(int32_t *to, v32 x) { X86_SI(storeu)((void *)to, x); }
SIMD_INLINE v32 v32_add(v32 a, v32 b) { return X86(add_epi32)(a, b); }
SIMD_INLINE v32 v32_sub(v32 a, v32 b) { return X86(sub_epi32)(a, b); }
SIMD_INLINE v32 v32_min(v32 a, v32 b) { return X86(min_epi32)(a, b); }
SIMD_INLINE v32 v32_max(v32 a, v32 b) { return X86(max_epi32)(a, b); }
SIMD_INLINE v32 v32_shift_left(v32 x, int bits) { return X86(sll_epi32)(x, x86_count(bits)); }
SIMD_INLINE v32 v32_shift_right(v32 x, int bits) { return X86(sra_epi32)(x, x86_count(bits)); }
SIMD_INLINE v32 v32_shift_right_unsigned(v32 x, int bits) {
    return X86(srl_epi32)(x, x86_count(bits));
}

SIMD_INLINE vf vf_splat(float x) { return X86(set1_ps)(x); }
SIMD_INLINE vf vf_load(const float *from) { return X86(loadu_ps)(from); }
SIMD_INLINE void vf_store(float *to, vf x) { X86(storeu_ps)(to, x); }
SIMD_INLINE vf vf_add(vf a, vf b) { return X86(add_ps)(a, b); }
SIMD_INLINE vf vf_sub(vf a, vf b) { return X86(sub_ps)(a, b); }
SIMD_INLINE vf vf_mul(vf a, vf b) { return X86(mul_ps)(a, b); }
SIMD_INLINE vf vf_min(vf a, vf b) { return X86(min_ps)(a, b); }
SIMD_INLINE vf vf_max(vf a, vf b) { return X86(max_ps)(a, b); }
SIMD_INLINE vf vf_from_v32(v32 x) { return X86(cvtepi32_ps)(x); }
SIMD_INLINE v32 vf_bits(vf x) { return X86_SI(castps)(x); }
SIMD_INLINE vf vf_from_bits(v32 x) { return X86_FROM_SI(cast)(x); }

#ifndef SOFTBIT_TARGET_AVX512 /* which has mask registers */
SIMD_INLINE v32_mask v32_less(v32 a, v32 b) { return X86(cmpgt_epi32)(b, a); }
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false) {
    return v16_select(mask, if_true, if_false);
}
SIMD_INLINE bool v32_any(v32_mask mask) { return v16_any(mask); }
#endif
