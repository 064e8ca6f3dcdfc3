#include "simd/x86/signed_bytes.h"

SIMD_INLINE v8 v8_full_scale(v8 x) {
    return _mm256_blendv_epi8(v8_splat(INT8_MAX), v8_splat(INT8_MIN), x);
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) {
    return _mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0xD8);
}

SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    const int32_t signs = _mm256_movemask_epi8(x86_reversed_eights(x));
    memcpy(to, &signs, sizeof signs);
}
