#include "simd/x86/gather.h"

SIMD_INLINE v16 v16_gather(const int16_t *from, const uint32_t *sources) {
    const v16 x = _mm256_castsi128_si256(x86_gather_part(from, sources));
    return _mm256_inserti128_si256(x, x86_gather_part(from, sources + 8), 1);
}
