#include "simd/x86/wide.h"

SIMD_INLINE v32 v32_widen_low(v16 x) { return _mm256_cvtepi16_epi32(_mm256_castsi256_si128(x)); }
SIMD_INLINE v32 v32_widen_high(v16 x) {
    return _mm256_cvtepi16_epi32(_mm256_extracti128_si256(x, 1));
}
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) {
    return _mm256_permute4x64_epi64(_mm256_packs_epi32(low, high), _MM_SHUFFLE(3, 1, 2, 0));
}

SIMD_INLINE v32_mask vf_less(vf a, vf b) { return vf_bits(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }
SIMD_INLINE v32 vf_round(vf x) { return _mm256_cvtps_epi32(x); }
