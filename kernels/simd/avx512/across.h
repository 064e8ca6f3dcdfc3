#include "simd/x86/across.h"

SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    static const int16_t sources[] = {0, 32, 1, 33, 2,  34, 3,  35, 4,  36, 5,  37, 6,  38, 7,  39,
                                      8, 40, 9, 41, 10, 42, 11, 43, 12, 44, 13, 45, 14, 46, 15, 47};
    const v16 first = v16_load(sources);
    return (v16_pair){_mm512_permutex2var_epi16(a, first, b),
                      _mm512_permutex2var_epi16(a, v16_add(first, v16_splat(V16_LANES / 2)), b)};
}

SIMD_INLINE v16 v16_splat_least(v16 x) {
    const x86_128 low = _mm_min_epi16(_mm512_castsi512_si128(x), _mm512_extracti32x4_epi32(x, 1));
    const x86_128 high =
        _mm_min_epi16(_mm512_extracti32x4_epi32(x, 2), _mm512_extracti32x4_epi32(x, 3));
    return _mm512_broadcastw_epi16(x86_least_in_part(_mm_min_epi16(low, high)));
}
