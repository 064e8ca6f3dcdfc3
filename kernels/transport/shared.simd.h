/* Packed bits in vectors. */
#ifndef SOFTBIT_TRANSPORT_SHARED_SIMD_H
#define SOFTBIT_TRANSPORT_SHARED_SIMD_H

#include "simd/int16.h"
#include "transport/shared_bits.h"

enum { VECTOR_BYTES = 2 * V16_LANES, LANE_BITS = 16 };

#define copy_bits SIMD_APPLY(SIMD_TABLE, bit_kernels, SIMD_TARGET).copy

/* The bytes that start 0 to 7 bits into `from`. It reads one byte more than a vector. */
SIMD_INLINE void copy_shifted_vector(uint8_t *to, const uint8_t *from, int shift) {
    v16 here, next;
    memcpy(&here, from, sizeof here);
    memcpy(&next, from + 1, sizeof next);
    const v16 stays = v16_splat((int16_t)((0xFF << shift & 0xFF) * 0x0101));
    const v16 high = v16_shift_left(here, shift), low = v16_shift_right_unsigned(next, 8 - shift);
    const v16 both = v16_xor(low, v16_and(v16_xor(high, low), stays));
    memcpy(to, &both, sizeof both);
}

/* In each lane, bit j of words[i] and bit i of words[j] change places. */
SIMD_INLINE void transpose_bits(v16 words[LANE_BITS]) {
    static const int16_t low_halves[] = {0x5555, 0x3333, 0x0F0F, 0x00FF};
    UNROLLED (round, 4)
        UNROLLED (i, LANE_BITS) {
            const int span = 1 << round;
            if (i & span)
                continue;
            const v16 differing =
                v16_and(v16_xor(v16_shift_right_unsigned(words[i], span), words[i | span]),
                        v16_splat(low_halves[round]));
            words[i | span] = v16_xor(words[i | span], differing);
            words[i] = v16_xor(words[i], v16_shift_left(differing, span));
        }
}

/* Which bit of a little-endian lane holds the nth of its packed bits. */
SIMD_INLINE size_t lane_bit(size_t n) { return n ^ 7; }

#endif
