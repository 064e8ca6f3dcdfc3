#include "simd/helium/structured.h"

SIMD_INLINE v16_pair v16_interleave(v16 a, v16 b) {
    v16 both[2];
    helium_store_two_by_halves(both, a, b);
    return (v16_pair){both[0], both[1]};
}

SIMD_INLINE v16 v16_splat_least(v16 x) { return v16_splat(vminvq_s16(INT16_MAX, (helium_s16)x)); }
