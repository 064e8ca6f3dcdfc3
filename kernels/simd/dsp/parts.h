WORD_INLINE uint32_t word_zip(uint32_t a, uint32_t b, int half) {
    return half ? word_highs(a, b) : word_lows(a, b);
}
SIMD_INLINE v16 v16_zip_low(v16 a, v16 b) {
    RETURN_WORDS(word_zip(a.of[i / 2], b.of[i / 2], i % 2));
}
SIMD_INLINE v16 v16_zip_high(v16 a, v16 b) {
    RETURN_WORDS(word_zip(a.of[2 + i / 2], b.of[2 + i / 2], i % 2));
}

SIMD_INLINE v16 v16_of_lanes(const int16_t lanes[V16_LANES]) {
    RETURN_WORDS((uint16_t)lanes[2 * i] | (uint32_t)lanes[2 * i + 1] << 16);
}

#include "simd/portable/reorder.h"
