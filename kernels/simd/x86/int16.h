SIMD_INLINE v16 v16_splat(int16_t x) { return X86(set1_epi16)(x); }
SIMD_INLINE v16 v16_load(const int16_t *from) { return X86_SI(loadu)((const void *)from); }
SIMD_INLINE void v16_store(int16_t *to, v16 x) { X86_SI(storeu)((void *)to, x); }

SIMD_INLINE v16 v16_add(v16 a, v16 b) { return X86(add_epi16)(a, b); }
SIMD_INLINE v16 v16_sub(v16 a, v16 b) { return X86(sub_epi16)(a, b); }
SIMD_INLINE v16 v16_add_sat(v16 a, v16 b) { return X86(adds_epi16)(a, b); }
SIMD_INLINE v16 v16_sub_sat(v16 a, v16 b) { return X86(subs_epi16)(a, b); }
SIMD_INLINE v16 v16_sub_unsigned_sat(v16 a, v16 b) { return X86(subs_epu16)(a, b); }
SIMD_INLINE v16 v16_min(v16 a, v16 b) { return X86(min_epi16)(a, b); }
SIMD_INLINE v16 v16_max(v16 a, v16 b) { return X86(max_epi16)(a, b); }
SIMD_INLINE v16 v16_abs(v16 x) { return X86(abs_epi16)(x); }
SIMD_INLINE v16 v16_mul(v16 a, v16 b) { return X86(mullo_epi16)(a, b); }
#ifndef SOFTBIT_TARGET_PORTABLE
SIMD_INLINE v16 v16_mul_q15(v16 a, v16 b) { return X86(mulhrs_epi16)(a, b); }
#endif

/* Compilers turn a constant count into the immediate form. */
SIMD_INLINE x86_128 x86_count(int bits) { return X86_128(cvtsi32_si128)(bits); }
SIMD_INLINE v16 v16_shift_left(v16 x, int bits) { return X86(sll_epi16)(x, x86_count(bits)); }
SIMD_INLINE v16 v16_shift_right(v16 x, int bits) { return X86(sra_epi16)(x, x86_count(bits)); }
SIMD_INLINE v16 v16_shift_right_unsigned(v16 x, int bits) {
    return X86(srl_epi16)(x, x86_count(bits));
}
SIMD_INLINE v16 v16_and(v16 a, v16 b) { return X86_SI(and)(a, b); }
SIMD_INLINE v16 v16_or(v16 a, v16 b) { return X86_SI(or)(a, b); }
SIMD_INLINE v16 v16_xor(v16 a, v16 b) { return X86_SI(xor)(a, b); }

#ifndef SOFTBIT_TARGET_AVX512 /* which has mask registers */
SIMD_INLINE v16_mask v16_less(v16 a, v16 b) { return X86(cmpgt_epi16)(b, a); }
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b) { return X86(cmpeq_epi16)(a, b); }
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false) {
#ifdef SOFTBIT_TARGET_PORTABLE /* which may have no blend */
    return v16_or(v16_and(mask, if_true), X86_SI(andnot)(mask, if_false));
#else
    return X86(blendv_epi8)(if_false, if_true, mask);
#endif
}
SIMD_INLINE bool v16_any(v16_mask mask) { return X86(movemask_epi8)(mask) != 0; }
#endif
