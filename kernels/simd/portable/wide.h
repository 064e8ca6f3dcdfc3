#include "simd/x86/wide.h"

SIMD_INLINE v32 v32_widen_low(v16 x) { return v32_shift_right(simde_mm_unpacklo_epi16(x, x), 16); }
SIMD_INLINE v32 v32_widen_high(v16 x) { return v32_shift_right(simde_mm_unpackhi_epi16(x, x), 16); }
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) { return simde_mm_packs_epi32(low, high); }

SIMD_INLINE v32_mask vf_less(vf a, vf b) { return vf_bits(simde_mm_cmplt_ps(a, b)); }

/* SIMDe's conversion may call libm. Adding 1.5 * 2^23 rounds x into the low mantissa bits. */
SIMD_INLINE v32 vf_round(vf x) {
    const vf shifter = vf_splat(0x1.8p23F);
    return v32_sub(vf_bits(vf_add(x, shifter)), vf_bits(shifter));
}
