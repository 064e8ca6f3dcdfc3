#ifdef __aarch64__
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vfmaq_f32(sum, a, b); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vfmsq_f32(sum, a, b); }
#else
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vmlaq_f32(sum, a, b); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vmlsq_f32(sum, a, b); }
#endif
