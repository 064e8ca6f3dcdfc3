#include "simd/x86/exchange.h"

SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    return distance == 16  ? _mm256_permute2x128_si256(x, x, 1)
           : distance == 8 ? _mm256_shuffle_epi32(x, 0x4E)
           : distance == 4 ? _mm256_shuffle_epi32(x, 0xB1)
                           : x86_exchange_in_parts(x, distance);
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return _mm256_blendv_epi8(otherwise, if_equal, _mm256_cmpeq_epi8(a, b));
}
