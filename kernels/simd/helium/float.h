#if HELIUM_HAS_FLOATS
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return vfmaq_f32(sum, a, b); }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return vfmsq_f32(sum, a, b); }
#else
SIMD_INLINE vf vf_add_product(vf sum, vf a, vf b) { return sum + a * b; }
SIMD_INLINE vf vf_sub_product(vf sum, vf a, vf b) { return sum - a * b; }
#endif
