SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vf_add(sum, vf_mul(a, b)); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vf_sub(sum, vf_mul(a, b)); }
SIMD_INLINE vf vf_div(vf a, vf b) { return simde_mm_div_ps(a, b); }

/* SIMDe's square root may call libm. Halving and negating the exponent is right within 3.5%, and
 * each Newton step squares the error. */
SIMD_INLINE vf vf_rsqrt(vf x) {
    vf root = vf_from_bits(v32_sub(v32_splat(0x5F375A00), v32_shift_right(vf_bits(x), 1)));
    UNROLLED (step, 3) {
        const vf shortfall = vf_sub_product(vf_splat(1), vf_mul(x, root), root);
        root = vf_add_product(root, vf_mul(root, vf_splat(0.5F)), shortfall);
    }
    return root;
}
