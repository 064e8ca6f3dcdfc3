#include "simd/x86/int16.h"

SIMD_INLINE v16 v16_load_int8(const int8_t *from) {
    return _mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)from));
}
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) {
    _mm256_storeu_si256((void *)to, _mm512_cvtsepi16_epi8(x));
}

SIMD_INLINE v16_mask v16_less(v16 a, v16 b) { return _mm512_cmplt_epi16_mask(a, b); }
SIMD_INLINE v16_mask v16_equal(v16 a, v16 b) { return _mm512_cmpeq_epi16_mask(a, b); }
SIMD_INLINE v16 v16_select(v16_mask mask, v16 if_true, v16 if_false) {
    return _mm512_mask_blend_epi16(mask, if_false, if_true);
}
SIMD_INLINE bool v16_any(v16_mask mask) { return mask != 0; }
