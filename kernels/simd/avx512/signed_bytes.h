#include "simd/x86/signed_bytes.h"

/* Comparisons run on the port that saturating arithmetic leaves idle. */
SIMD_INLINE __mmask64 avx512_negative8(v8 x) { return _mm512_cmplt_epi8_mask(x, v8_splat(0)); }

SIMD_INLINE v8 v8_full_scale(v8 x) {
    return _mm512_mask_blend_epi8(avx512_negative8(x), v8_splat(INT8_MAX), v8_splat(INT8_MIN));
}

SIMD_INLINE v8 v8_where_below(v8 x, v8 size, int8_t bound) {
    return _mm512_maskz_mov_epi8(_mm512_cmplt_epu8_mask(size, v8_splat(bound)), x);
}

SIMD_INLINE v8 v8_signed_as(v8 size, v8 sign) {
    return _mm512_mask_sub_epi8(size, avx512_negative8(sign), v8_splat(0), size);
}

/* -128 stays because it is pushed down either way. */
SIMD_INLINE v8 v8_push_sat(v8 x, v8 size, v8 way) {
    const v8 least_up = _mm512_maskz_mov_epi8(avx512_negative8(way), v8_splat(1));
    const __mmask64 down = _mm512_cmplt_epi8_mask(v16_xor(x, way), least_up);
    return _mm512_mask_subs_epi8(v8_add_sat(x, size), down, x, size);
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) {
    return _mm512_permutexvar_epi64(_mm512_set_epi64(7, 5, 3, 1, 6, 4, 2, 0),
                                    _mm512_packs_epi16(first, second));
}

SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    const uint64_t signs = _mm512_movepi8_mask(x86_reversed_eights(x));
    memcpy(to, &signs, sizeof signs);
}
