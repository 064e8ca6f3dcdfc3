#include "simd/x86/wide.h"

SIMD_INLINE v32 v32_widen_low(v16 x) { return v32_shift_right(simde_mm_unpacklo_epi16(x, x), 16); }
SIMD_INLINE v32 v32_widen_high(v16 x) { return v32_shift_right(simde_mm_unpackhi_epi16(x, x), 16); }
SIMD_INLINE v16 v16_narrow_sat(v32 low, v32 high) { return simde_mm_packs_epi32(low, high); }

SIMD_INLINE v32_mask vf_less(vf a, vf b) { return vf_bits(simde_mm_cmplt_ps(a, b)); }

#include "simd/portable/round.h"
