SIMD_INLINE void x86_zip(v32 words[2], v32 a, v32 b) {
    const v32 low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    words[0] = _mm512_permutex2var_epi32(a, low, b);
    words[1] = _mm512_permutex2var_epi32(a, v32_add(low, v32_splat(8)), b);
}

SIMD_INLINE void x86_unzip(v32 *even, v32 *odd, v32 a, v32 b) {
    const v32 evens = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    *even = _mm512_permutex2var_epi32(a, evens, b);
    *odd = _mm512_permutex2var_epi32(a, v32_add(evens, v32_splat(1)), b);
}

SIMD_INLINE void x86_merge_four(v32 words[4], const v32 streams[4]) {
    v32 even[2], odd[2];
    x86_zip(even, streams[0], streams[2]);
    x86_zip(odd, streams[1], streams[3]);
    x86_zip(words, even[0], odd[0]);
    x86_zip(words + 2, even[1], odd[1]);
}

SIMD_INLINE v32 x86_permute(v32 x, v32 sources) { return _mm512_permutexvar_epi32(sources, x); }

SIMD_INLINE v32 x86_blend_every(v32 a, v32 b, int period, int phase) {
    return v32_select((v32_mask)((period == 3 ? 0x9249 : 0x8421) << phase), b, a);
}

#include "simd/x86/streams.h"

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    v16 x = _mm512_castsi128_si512(x86_load_part(from));
    x = _mm512_inserti32x4(x, x86_load_part(from + stride), 1);
    x = _mm512_inserti32x4(x, x86_load_part(from + 2 * stride), 2);
    return _mm512_inserti32x4(x, x86_load_part(from + 3 * stride), 3);
}

SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign) {
    return v16_select(_mm512_movepi16_mask(sign), v16_sub(v16_zero(), x), x);
}
