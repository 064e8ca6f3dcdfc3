SIMD_INLINE v16 v16_complex(v32 pairs) { return pairs; }
SIMD_INLINE v32 v32_add_dot(v32 sum, v16 a, v16 b) { return v32_add(sum, X86(madd_epi16)(a, b)); }

SIMD_INLINE v32 v32_zip_low(v32 a, v32 b) { return X86(unpacklo_epi32)(a, b); }
SIMD_INLINE v32 v32_zip_high(v32 a, v32 b) { return X86(unpackhi_epi32)(a, b); }
SIMD_INLINE v32 v32_swap_neighbours(v32 x) {
    return vf_bits(X86(shuffle_ps)(vf_from_bits(x), vf_from_bits(x), 0xB1));
}

SIMD_INLINE vf vf_exact_reciprocal(vf x) { return X86(div_ps)(vf_splat(1), x); }
