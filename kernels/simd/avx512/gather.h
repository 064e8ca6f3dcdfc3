#include "simd/x86/gather.h"

SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    v16 x = _mm512_castsi128_si512(x86_gather_part(from, sources));
    x = _mm512_inserti32x4(x, x86_gather_part(from, sources + 8), 1);
    x = _mm512_inserti32x4(x, x86_gather_part(from, sources + 16), 2);
    return _mm512_inserti32x4(x, x86_gather_part(from, sources + 24), 3);
}
