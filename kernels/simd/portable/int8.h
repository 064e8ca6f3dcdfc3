#include "simd/x86/int8.h"

SIMD_INLINE v8 v8_load_table(const int8_t *entries) { return v8_load(entries); }

#ifdef __SSE2__ /* which compares only unsigned bytes. In a chain of these, the XORs cancel. */
SIMD_INLINE v8 flip_signs(v8 x) { return v16_xor(x, v8_splat(INT8_MIN)); }
SIMD_INLINE v8 v8_min(v8 a, v8 b) {
    return flip_signs(simde_mm_min_epu8(flip_signs(a), flip_signs(b)));
}
SIMD_INLINE v8 v8_max(v8 a, v8 b) {
    return flip_signs(simde_mm_max_epu8(flip_signs(a), flip_signs(b)));
}
#else
SIMD_INLINE v8 v8_min(v8 a, v8 b) { return simde_mm_min_epi8(a, b); }
SIMD_INLINE v8 v8_max(v8 a, v8 b) { return simde_mm_max_epi8(a, b); }
#endif
