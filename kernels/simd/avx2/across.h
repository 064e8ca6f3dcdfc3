#include "simd/x86/across.h"

SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    const v16 high = v16_zip_high(a, b), low = v16_zip_low(a, b);
    return (v16_pair){_mm256_inserti128_si256(low, _mm256_castsi256_si128(high), 1),
                      _mm256_permute2x128_si256(low, high, 0x31)};
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
    return _mm256_broadcastw_epi16(x86_least_in_part(
        _mm_min_epi16(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1))));
}
