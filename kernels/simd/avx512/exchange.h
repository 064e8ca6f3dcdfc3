#include "simd/x86/exchange.h"

SIMD_INLINE v8 v8_exchange(v8 x, int distance) {
    return distance == 32   ? _mm512_shuffle_i32x4(x, x, 0x4E)
           : distance == 16 ? _mm512_shuffle_i32x4(x, x, 0xB1)
                            : x86_exchange_in_parts(x, distance);
}

SIMD_INLINE v8 v8_where_equal(v8 a, v8 b, v8 if_equal, v8 otherwise) {
    return _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), otherwise, if_equal);
}
