SIMD_INLINE v16 v16_low_halves(v16 a, v16 b) { return X86(unpacklo_epi64)(a, b); }
SIMD_INLINE v16 v16_high_halves(v16 a, v16 b) { return X86(unpackhi_epi64)(a, b); }
