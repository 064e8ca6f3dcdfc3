SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vf_add(sum, vf_mul(a, b)); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vf_sub(sum, vf_mul(a, b)); }
