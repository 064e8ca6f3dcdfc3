#include "simd/x86/across.h"

/* The low parts of a and b, and the high ones. */
SIMD_INLINE v16_pair avx2_trade_parts(v16 a, v16 b) {
    return (v16_pair){_mm256_inserti128_si256(a, _mm256_castsi256_si128(b), 1),
                      _mm256_permute2x128_si256(a, b, 0x31)};
}

SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    return avx2_trade_parts(v16_zip_low(a, b), v16_zip_high(a, b));
}

SIMD_INLINE v16_pair v16_deinterleave(v16 a, v16 b) {
    const v16 evens_first = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
    const v16_pair sorted =
        avx2_trade_parts(_mm256_shuffle_epi8(a, evens_first), _mm256_shuffle_epi8(b, evens_first));
    return (v16_pair){_mm256_unpacklo_epi64(sorted.first, sorted.second),
                      _mm256_unpackhi_epi64(sorted.first, sorted.second)};
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
    return _mm256_broadcastw_epi16(x86_least_in_part(
        _mm_min_epi16(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1))));
}
