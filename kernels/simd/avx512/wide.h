#include "simd/x86/wide.h"

SIMD_INLINE v32 v32_widen_low(v16 x) { return _mm512_cvtepi16_epi32(_mm512_castsi512_si256(x)); }
SIMD_INLINE v32 v32_widen_high(v16 x) {
    return _mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(x, 1));
}
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) {
    return _mm512_permutexvar_epi64(_mm512_set_epi64(7, 5, 3, 1, 6, 4, 2, 0),
                                    _mm512_packs_epi32(low, high));
}

SIMD_INLINE v32_mask v32_less(v32 a, v32 b) { return _mm512_cmpgt_epi32_mask(b, a); }
SIMD_INLINE v32 v32_select(v32_mask mask, v32 if_true, v32 if_false) {
    return _mm512_mask_blend_epi32(mask, if_false, if_true);
}
SIMD_INLINE bool v32_any(v32_mask mask) { return mask != 0; }

SIMD_INLINE v32_mask vf_less(vf a, vf b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
SIMD_INLINE v32 vf_round(vf x) { return _mm512_cvtps_epi32(x); }
