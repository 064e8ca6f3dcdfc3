/* Between interleaved arrays and one vector per stream: I and Q, or the bits of a symbol. */
#ifndef SOFTBIT_SIMD_STREAMS_H
#define SOFTBIT_SIMD_STREAMS_H

#include "simd/parts.h"
#include "simd/wide.h"

enum { MOST_STREAMS = 5 };

/* Lane i of streams[s] is 32-bit word i * ways + s, for a constant `ways` up to MOST_STREAMS. The
 * memory may hold any type, at any alignment. */
SIMD_INLINE void v32_load_streams(v32 *streams, const void *from, int ways);
SIMD_INLINE void v32_store_streams(void *to, const v32 *streams, int ways);

/* Part p is the 16 bytes at from + p * stride. */
SIMD_INLINE v16 v16_load_strided(const uint8_t *from, size_t stride);
/* Each byte of the result is the byte, 0 to 15, that `sources` names in the same part of x. */
SIMD_INLINE v16 v16_pick_bytes(v16 x, v16 sources);
/* x where `sign` is positive and -x where it is negative. Where it is 0, x must be. */
SIMD_INLINE v16 v16_times_sign(v16 x, v16 sign);
SIMD_INLINE v16 v16_max_unsigned(v16 a, v16 b);
/* a * b >> 15, where neither is negative. */
SIMD_INLINE v16 v16_mul_q15_floor(v16 a, v16 b);

/* Rounds to nearest, ties to even, and saturates. Any magnitude, but no NaN. */
SIMD_INLINE v16 v16_round_sat(vf low, vf high);

/* For an instruction set, or a number of ways, with nothing better. */
SIMD_INLINE void load_streams_by_lanes(v32 *streams, const void *from, int ways) {
    UNROLLED (s, ways) {
        int32_t lanes[V32_LANES];
        UNROLLED (i, V32_LANES)
            memcpy(&lanes[i], (const uint8_t *)from + (i * ways + s) * sizeof *lanes,
                   sizeof *lanes);
        streams[s] = v32_load(lanes);
    }
}

SIMD_INLINE void store_streams_by_lanes(void *to, const v32 *streams, int ways) {
    UNROLLED (s, ways) {
        int32_t lanes[V32_LANES];
        v32_store(lanes, streams[s]);
        UNROLLED (i, V32_LANES)
            memcpy((uint8_t *)to + (i * ways + s) * sizeof *lanes, &lanes[i], sizeof *lanes);
    }
}

SIMD_INLINE v32 limit_and_round(vf x) {
    return vf_round(vf_max(vf_min(x, vf_splat(INT16_MAX)), vf_splat(INT16_MIN)));
}

#include SIMD_IMPL(streams.h)

/* V32_LANES complex floats. */
typedef struct {
    vf re, im;
} vf_pair;

SIMD_INLINE vf_pair vf_load_pairs(const float *from) {
    v32 streams[2];
    v32_load_streams(streams, from, 2);
    return (vf_pair){vf_from_bits(streams[0]), vf_from_bits(streams[1])};
}

SIMD_INLINE void vf_store_pairs(float *to, vf re, vf im) {
    const v32 streams[2] = {vf_bits(re), vf_bits(im)};
    v32_store_streams(to, streams, 2);
}

#endif
