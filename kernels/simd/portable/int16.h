#include "simd/x86/int16.h"

SIMD_INLINE v16 v16_mul_q15(v16 a, v16 b) {
#ifdef __SSE2__ /* twice the high half, and the top two bits of the low half, rounded */
    const v16 high = simde_mm_mulhi_epi16(a, b), low = v16_shift_right_unsigned(v16_mul(a, b), 14);
    return v16_add(v16_add(high, high), simde_mm_avg_epu16(low, v16_splat(0)));
#else
    return simde_mm_mulhrs_epi16(a, b);
#endif
}

SIMD_INLINE v16 v16_load_int8(const int8_t *from) {
    int64_t bytes;
    memcpy(&bytes, from, sizeof bytes);
    const v16 x = simde_mm_cvtsi64_si128(bytes);
    return v16_shift_right(simde_mm_unpacklo_epi8(x, x), 8);
}
SIMD_INLINE void v16_store_int8_sat(int8_t *to, v16 x) {
    const int64_t bytes = simde_mm_cvtsi128_si64(simde_mm_packs_epi16(x, x));
    memcpy(to, &bytes, sizeof bytes);
}
