/* What the vector kernels of an array share. */
#ifndef SOFTBIT_ARRAY_LANES_H
#define SOFTBIT_ARRAY_LANES_H

#include "array/shared.h"
#include "simd/complex.h"
#include "simd/elementary.h"

enum { BLOCK_VECTORS = BLOCK / V32_LANES };

SIMD_INLINE vf lane_numbers(void) { return vf_from_v32(v32_widen_low(v16_lane_numbers())); }

SIMD_INLINE vf add_times(vf sum, vf a, vf b) { return vf_add(sum, vf_mul(a, b)); }

SIMD_INLINE v16 load_samples(const softbit_ci16 *from) { return v16_load((const int16_t *)from); }

/* Re(a conj(b)) of each sample: exact in 32 bits, unless both have -32768 twice. */
SIMD_INLINE vf dot_parts(v16 a, v16 b) {
    return vf_from_v32(
        v32_add_dot(v32_splat(0), v16_complex(v32_from_pairs(a)), v16_complex(v32_from_pairs(b))));
}

/* j times each sample, none of whose parts is -32768. */
SIMD_INLINE v16 quarter_turn(v16 samples) {
    const v32 words = v32_from_pairs(samples);
    const v32 swapped = v32_or(v32_shift_left(words, 16), v32_shift_right_unsigned(words, 16));
    return v16_mul(v32_pairs(swapped), v32_pairs(v32_splat(0x0001FFFF)));
}

/* A sum over snapshots. */
typedef struct {
    vf parts[BLOCK_VECTORS];
} block_sum;

SIMD_INLINE void clear_sum(block_sum *sum) {
    UNROLLED (i, BLOCK_VECTORS)
        sum->parts[i] = vf_splat(0);
}

/* Adds the halves of the block, then theirs, and so on. */
SIMD_INLINE float total_of(const block_sum *sum) {
    float entries[BLOCK];
    UNROLLED (i, BLOCK_VECTORS)
        vf_store(entries + i * V32_LANES, sum->parts[i]);
    UNROLLED (i, 8)
        entries[i] += entries[i + 8];
    UNROLLED (i, 4)
        entries[i] += entries[i + 4];
    return (entries[0] + entries[2]) + (entries[1] + entries[3]);
}

#endif
