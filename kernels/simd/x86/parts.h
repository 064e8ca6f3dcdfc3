SIMD_INLINE x86_128 x86_load_part(const void *from) { return X86_128(loadu_si128)(from); }
SIMD_INLINE void x86_store_part(void *to, x86_128 x) { X86_128(storeu_si128)(to, x); }

SIMD_INLINE v16 v16_zip_low(v16 a, v16 b) { return X86(unpacklo_epi16)(a, b); }
SIMD_INLINE v16 v16_zip_high(v16 a, v16 b) { return X86(unpackhi_epi16)(a, b); }
