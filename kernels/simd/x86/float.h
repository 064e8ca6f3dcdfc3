SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return X86(fmadd_ps)(a, b, sum); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return X86(fnmadd_ps)(a, b, sum); }
SIMD_INLINE vf vf_div(vf a, vf b) { return X86(div_ps)(a, b); }
SIMD_INLINE vf vf_rsqrt(vf x) { return vf_div(vf_splat(1), X86(sqrt_ps)(x)); }
