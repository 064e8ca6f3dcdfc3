/* LLRs in vectors, as the Viterbi decoder sees them. */
#ifndef SOFTBIT_TRELLIS_VITERBI_LANES_H
#define SOFTBIT_TRELLIS_VITERBI_LANES_H

#include "simd/octets.h"
#include "trellis/viterbi/engine.h"

/* Times 2^shift, as a shift to the left and a rounding product. */
typedef struct {
    int16_t most, up, down_q15;
} cost_scale;

static inline cost_scale cost_scale_for(int shift) {
    return shift < 0 ? (cost_scale){INT16_MAX, 0, (int16_t)(0x8000 >> -shift)}
                     : (cost_scale){(int16_t)(0x100 >> shift), (int16_t)(shift + 1), 0x4000};
}

/* What it costs to contradict an LLR: its scaled magnitude, up to 255. */
SIMD_INLINE v16 cost_of(v16 llr, cost_scale scale) {
    const v16 magnitude = v16_abs(v16_limit(llr, scale.most));
    return v16_min(v16_mul_q15(v16_shift_left(magnitude, scale.up), v16_splat(scale.down_q15)),
                   v16_splat(UINT8_MAX));
}

/* All ones where an LLR is negative but its bit is 0, or is not and its bit is 1. It reads four
 * bytes of `bits`. */
SIMD_INLINE v16 contradicted(v16 llr, const uint8_t *bits) {
    static const int16_t to_sign[] = {1, 2, 4, 8, 16, 32, 64, 128};
    int32_t word;
    memcpy(&word, bits, sizeof word);
    v16 byte;
    if (V16_PARTS == 1) {
        byte = v16_splat((int16_t)(bits[0] << 8));
    } else {
        const v16 part_number = v16_shift_right(v16_lane_numbers(), 3);
        byte = v16_pick_bytes(v32_pairs(v32_splat(word)), v16_shift_left(part_number, 8));
    }
    const v16 on_top = v16_mul(v16_and(byte, v16_splat(~0xFF)), v16_splat_part(to_sign));
    return v16_shift_right(v16_xor(on_top, llr), 15);
}

#endif
