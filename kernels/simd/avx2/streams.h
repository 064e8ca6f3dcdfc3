SIMD_INLINE v32 avx2_low_parts(v32 a, v32 b) { return _mm256_permute2x128_si256(a, b, 0x20); }
SIMD_INLINE v32 avx2_high_parts(v32 a, v32 b) { return _mm256_permute2x128_si256(a, b, 0x31); }

SIMD_INLINE void x86_zip(v32 words[2], v32 a, v32 b) {
    const v32 low = _mm256_unpacklo_epi32(a, b), high = _mm256_unpackhi_epi32(a, b);
    words[0] = avx2_low_parts(low, high);
    words[1] = avx2_high_parts(low, high);
}

SIMD_INLINE void x86_unzip(v32 *even, v32 *odd, v32 a, v32 b) {
    const vf low = vf_from_bits(avx2_low_parts(a, b)), high = vf_from_bits(avx2_high_parts(a, b));
    *even = vf_bits(_mm256_shuffle_ps(low, high, _MM_SHUFFLE(2, 0, 2, 0)));
    *odd = vf_bits(_mm256_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1)));
}

SIMD_INLINE void x86_merge_four(v32 words[4], const v32 streams[4]) {
    UNROLLED (half, 2) {
        const v32 front = half ? _mm256_unpackhi_epi32(streams[0], streams[1])
                               : _mm256_unpacklo_epi32(streams[0], streams[1]);
        const v32 back = half ? _mm256_unpackhi_epi32(streams[2], streams[3])
                              : _mm256_unpacklo_epi32(streams[2], streams[3]);
        const v32 even = _mm256_unpacklo_epi64(front, back);
        const v32 odd = _mm256_unpackhi_epi64(front, back);
        words[half] = avx2_low_parts(even, odd);
        words[half + 2] = avx2_high_parts(even, odd);
    }
}

SIMD_INLINE v32 x86_permute(v32 x, v32 sources) { return _mm256_permutevar8x32_epi32(x, sources); }

SIMD_INLINE v32 x86_blend_every(v32 a, v32 b, int period, int phase) {
#define BLEND_IF(n, first, lanes) /* the instruction takes only a literal */                       \
    if (period == (n) && phase == (first))                                                         \
    return _mm256_blend_epi32(a, b, (lanes) << (first)&0xFF)
    BLEND_IF(3, 0, 0x49);
    BLEND_IF(3, 1, 0x49);
    BLEND_IF(3, 2, 0x49);
    BLEND_IF(5, 0, 0x21);
    BLEND_IF(5, 1, 0x21);
    BLEND_IF(5, 2, 0x21);
    BLEND_IF(5, 3, 0x21);
    BLEND_IF(5, 4, 0x21);
#undef BLEND_IF
    return a;
}

#include "simd/x86/streams.h"

SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(x86_load_part(from)),
                                   x86_load_part(from + stride), 1);
}

SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign) { return _mm256_sign_epi16(x, sign); }
