#include "simd/x86/signed_bytes.h"

SIMD_INLINE v8 v8_full_scale(v8 x) {
    return v16_xor(simde_mm_cmplt_epi8(x, v8_splat(0)), v8_splat(INT8_MAX));
}

SIMD_INLINE v8 v8_narrow_sat(v16 first, v16 second) { return simde_mm_packs_epi16(first, second); }

/* The product gathers eight sign bits into the top byte. */
SIMD_INLINE void v8_store_signs(uint8_t *to, v8 x) {
    uint64_t words[2];
    memcpy(words, &x, sizeof words);
    for (int i = 0; i < 2; i++)
        to[i] = (uint8_t)((words[i] >> 7 & 0x0101010101010101) * 0x8040201008040201 >> 56);
}
