#ifdef __aarch64__
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vfmaq_f32(sum, a, b); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vfmsq_f32(sum, a, b); }
SIMD_INLINE vf vf_div(vf a, vf b) { return vdivq_f32(a, b); }
SIMD_INLINE vf vf_rsqrt(vf x) { return vdivq_f32(vf_splat(1), vsqrtq_f32(x)); }

#else /* Armv7 has only 8-bit estimates, and Newton steps that double their bits. */
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vmlaq_f32(sum, a, b); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vmlsq_f32(sum, a, b); }

SIMD_INLINE vf vf_div(vf a, vf b) {
    vf inverse = vrecpeq_f32(b);
    UNROLLED (step, 2)
        inverse = vf_mul(inverse, vrecpsq_f32(b, inverse));
    return vf_mul(a, inverse);
}

SIMD_INLINE vf vf_rsqrt(vf x) {
    vf root = vrsqrteq_f32(x);
    UNROLLED (step, 2)
        root = vf_mul(root, vrsqrtsq_f32(vf_mul(x, root), root));
    return root;
}
#endif
