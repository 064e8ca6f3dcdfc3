/* To and from the working scale that core/levels.h chooses for a block. */
#ifndef SOFTBIT_CORE_BLOCK_SCALE_H
#define SOFTBIT_CORE_BLOCK_SCALE_H

#include "core/common.h"
#include "core/levels.h"
#include "simd/int16.h"

/* A shift and a limit, for each lane and for one: scale down, limit, then scale up. */
typedef struct {
    v16 down_q15, most, up;
} working_scale;

typedef struct {
    int16_t down_q15, most, up;
} lane_scale;

/* `most` is a multiple of 2^MOST_UP. */
SIMD_INLINE lane_scale lane_scale_of(int shift, int16_t most) {
    const int up = shift > 0 ? shift : 0;
    /* 32767 stands for 1: it changes only values that the limit catches. */
    return (lane_scale){(int16_t)(shift < 0 ? 1 << (15 + shift) : INT16_MAX), (int16_t)(most >> up),
                        (int16_t)(1 << up)};
}

SIMD_INLINE v16 rescale(v16 llr, working_scale scale) {
    const v16 reduced = v16_mul_q15(llr, scale.down_q15);
    return v16_mul(v16_max(v16_min(reduced, scale.most), v16_sub(v16_zero(), scale.most)),
                   scale.up);
}

SIMD_INLINE working_scale splat_scale(lane_scale each) {
    return (working_scale){v16_splat(each.down_q15), v16_splat(each.most), v16_splat(each.up)};
}

/* llr * 2^shift, rounded with ties upward, and limited to `most`. */
SIMD_INLINE v16 to_working_scale(v16 llr, int shift, int16_t most) {
    return rescale(llr, splat_scale(lane_scale_of(shift, most)));
}

/* The way back. It rounds away from zero, so that no decision is lost, and saturates. */
SIMD_INLINE v16 from_working_scale(v16 x, int shift) {
    if (shift >= 0) {
        const v16 raised = v16_add(x, v16_splat((int16_t)((1 << shift) - 1)));
        return v16_shift_right(v16_select(v16_less(x, v16_zero()), x, raised), shift);
    }
    for (; shift < 0; shift++)
        x = v16_add_sat(x, x);
    return v16_max(x, v16_splat(-INT16_MAX));
}

/* The same for one magnitude. */
SIMD_INLINE softbit_llr magnitude_from_working_scale(int32_t x, int shift) {
    return (softbit_llr)(shift >= 0 ? (x + (1 << shift) - 1) >> shift
                                    : (int32_t)min_size((size_t)x << -shift, INT16_MAX));
}

#endif
