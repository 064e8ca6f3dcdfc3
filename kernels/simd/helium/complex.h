SIMD_INLINE v16 v16_complex(v32 pairs) { return pairs; }

SIMD_INLINE v32 v32_add_dot(v32 sum, v16 a, v16 b) {
    return v32_add(v32_add(sum, vmullbq_int_s16((helium_s16)a, (helium_s16)b)),
                   vmulltq_int_s16((helium_s16)a, (helium_s16)b));
}

SIMD_INLINE v32 v32_swap_neighbours(v32 x) { return vrev64q_s32(x); }

SIMD_INLINE v32 helium_zip_words(v32 a, v32 b, int half) {
    v32 both[2];
    helium_store_two(both, a, b);
    return both[half];
}
SIMD_INLINE v32 v32_zip_low(v32 a, v32 b) { return helium_zip_words(a, b, 0); }
SIMD_INLINE v32 v32_zip_high(v32 a, v32 b) { return helium_zip_words(a, b, 1); }

SIMD_INLINE void v32_transpose_parts(v32 rows[PART_WORDS]) {
    v32 columns[PART_WORDS];
    helium_store_four(columns, rows);
    UNROLLED (i, PART_WORDS)
        rows[i] = columns[i];
}

/* Only scalars can be divided. */
SIMD_INLINE vf vf_exact_reciprocal(vf x) { return 1 / x; }
