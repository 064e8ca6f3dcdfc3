SIMD_INLINE v16 v16_complex(v32 pairs) { return pairs; }
SIMD_INLINE v32 v32_add_dot(v32 sum, v16 a, v16 b) {
    RETURN_WORDS(sum.of[i] + word_smuad(a.of[i], b.of[i]));
}

SIMD_INLINE v32 v32_zip_low(v32 a, v32 b) { return WORDS(a.of[0], b.of[0], a.of[1], b.of[1]); }
SIMD_INLINE v32 v32_zip_high(v32 a, v32 b) { return WORDS(a.of[2], b.of[2], a.of[3], b.of[3]); }
SIMD_INLINE v32 v32_swap_neighbours(v32 x) { RETURN_WORDS(x.of[i ^ 1]); }

SIMD_INLINE vf vf_exact_reciprocal(vf x) { RETURN_FLOATS(1 / x.of[i]); }
