SIMD_INLINE v32 v32_dot_pairs(v16 a, v16 b) { return X86(madd_epi16)(a, b); }
