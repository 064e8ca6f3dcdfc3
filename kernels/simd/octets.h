/* Moves within each part, for kernels that keep eight states of one trellis in a part. */
#ifndef SOFTBIT_SIMD_OCTETS_H
#define SOFTBIT_SIMD_OCTETS_H

#include "simd/lane_pick.h"
#include "simd/streams.h"

/* The same PART_LANES values in every part. */
SIMD_INLINE v16 v16_splat_part(const int16_t *from);

/* In each part: a0 a1 a2 a3 b0 b1 b2 b3, and the same from lane 4 on. */
SIMD_INLINE v16 v16_low_halves(v16 a, v16 b);
SIMD_INLINE v16 v16_high_halves(v16 a, v16 b);

/* Each lane of `picks` is the LANE_PICK() of a lane in the same part of x. Where
 * SIMD_FAST_PICKS is false, it goes lane by lane. */
SIMD_INLINE v16 v16_pick_lanes(v16 x, v16 picks);

#include SIMD_IMPL(octets.h)

/* Whether vectors have registers of their own, so that a zip is one instruction. */
#ifndef SIMD_HAS_VECTOR_UNIT
#define SIMD_HAS_VECTOR_UNIT true
#endif

/* Whether arithmetic goes lane by lane too, and so is no cheaper than a pick. */
#if SIMD_HAS_VECTOR_UNIT || defined(SIMD_IN_WORDS)
#define SIMD_IS_SCALAR false
#else
#define SIMD_IS_SCALAR true
#endif

/* The LANE_PICK() of each lane's value. */
SIMD_INLINE v16 v16_picks(v16 lanes) {
    return v16_add(v16_mul(lanes, v16_splat(LANE_PICK(1) - LANE_PICK(0))), v16_splat(LANE_PICK(0)));
}

/* The smallest lane of each part, in all of that part's lanes. */
SIMD_INLINE v16 v16_least_in_parts(v16 x) {
    UNROLLED (turn, 3)
        x = v16_min(v16_zip_low(x, x), v16_zip_high(x, x));
    return x;
}

#endif
