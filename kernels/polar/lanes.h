/* The arithmetic of a node, lane by lane. LLRs stay above -32768, so any of them can be negated. */
#ifndef SOFTBIT_POLAR_LANES_H
#define SOFTBIT_POLAR_LANES_H

#include "simd/compact.h"
#include "simd/halves.h"
#include "simd/octets.h"
#include "simd/switching.h"

/* f = sign(p q) min(|p|, |q|) */
SIMD_INLINE v16 first_llr(v16 p, v16 q) {
    return v16_max(v16_min(p, q), v16_sub(v16_zero(), v16_max(p, q)));
}

SIMD_INLINE v16 llr_sum(v16 a, v16 b) { return v16_max(v16_add_sat(a, b), v16_splat(-INT16_MAX)); }

/* g = q + (1 - 2 v) p, where `sign` is negative for v = 1 and positive for v = 0. */
SIMD_INLINE v16 second_llr(v16 p, v16 q, v16 sign) { return llr_sum(v16_times_sign(p, sign), q); }

/* Lane i of the result is lane i ^ mask. `mask` is a constant, either below 8 or a multiple of 8.
 */
SIMD_INLINE v16 lanes_xor(v16 x, int mask) {
    const v16 sources = v16_xor(v16_lane_numbers(), v16_splat((int16_t)mask));
    if (mask == 0)
        return x;
    if (mask == HALF_LANES)
        return v16_swap_halves(x);
    if (mask < PART_LANES)
        return v16_pick_lanes(x, v16_picks(v16_and(sources, v16_splat(PART_LANES - 1))));
    return v16_permute(x, sources);
}

#endif
