SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return X86(fmadd_ps)(a, b, sum); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return X86(fnmadd_ps)(a, b, sum); }
