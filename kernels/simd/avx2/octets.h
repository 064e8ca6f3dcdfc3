#include "simd/x86/octets.h"

#define SIMD_FAST_PICKS true

SIMD_INLINE v16 v16_splat_part(const int16_t *from) {
    return _mm256_broadcastsi128_si256(x86_load_part(from));
}
SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks) { return v16_pick_bytes(x, picks); }
