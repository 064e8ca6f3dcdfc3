/* What a switching network is made of. SIMD_CHEAP_SWITCHING says whether each operation here is one
 * instruction; where it is not, a kernel should move its values in another way. */
#ifndef SOFTBIT_SIMD_SWITCHING_H
#define SOFTBIT_SIMD_SWITCHING_H

#include "simd/int16.h"

/* Lane i is true where bit i is set. */
SIMD_INLINE v16_mask v16_mask_of_bits(uint32_t bits);
/* Lane i of the result is lane sources[i], with no limit on where it comes from. */
SIMD_INLINE v16 v16_permute(v16 x, v16 sources);

#ifdef SOFTBIT_TARGET_AVX512
#define SIMD_CHEAP_SWITCHING true
SIMD_INLINE v16_mask v16_mask_of_bits(uint32_t bits) { return bits; }
SIMD_INLINE v16 v16_permute(v16 x, v16 sources) { return _mm512_permutexvar_epi16(sources, x); }
#else
#define SIMD_CHEAP_SWITCHING false
SIMD_INLINE v16_mask v16_mask_of_bits(uint32_t bits) {
    static const int16_t of_lane[] = {0x1,    0x2,    0x4,    0x8,      0x10,  0x20,
                                      0x40,   0x80,   0x100,  0x200,    0x400, 0x800,
                                      0x1000, 0x2000, 0x4000, INT16_MIN};
    return v16_equal(v16_and(v16_splat((int16_t)bits), v16_load(of_lane)), v16_load(of_lane));
}
SIMD_INLINE v16 v16_permute(v16 x, v16 sources) {
    int16_t from[V16_LANES], lanes[V16_LANES];
    v16_store(from, x);
    v16_store(lanes, sources);
    for (int i = 0; i < V16_LANES; i++)
        lanes[i] = from[lanes[i]];
    return v16_load(lanes);
}
#endif

#endif
