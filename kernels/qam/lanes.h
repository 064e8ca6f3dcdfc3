/* What the kernels share. For a square, a lane is one axis of one symbol, I and Q in turn, and
 * distances are in level spacings: the levels lie at +-1/2, +-3/2, ... For a table, a lane is a
 * symbol. */
#ifndef SOFTBIT_QAM_LANES_H
#define SOFTBIT_QAM_LANES_H

#include "qam/kernels.h"
#include "simd/elementary.h"
#include "simd/streams.h"

SIMD_INLINE v16 round_llrs(vf low, vf high) {
    return v16_max(v16_round_sat(low, high), v16_splat(-INT16_MAX));
}

SIMD_INLINE vf half_as_floats(v16 x, int half) {
    return vf_from_v32(half ? v32_widen_high(x) : v32_widen_low(x));
}

SIMD_INLINE vf in_spacings(const float *values, int axis_bits) {
    return vf_mul(vf_load(values), vf_splat(1 / level_spacing(axis_bits)));
}

/* The LLR between two neighbouring levels grows by this much per spacing. */
SIMD_INLINE vf llr_per_spacing(const float *weights, int axis_bits) {
    const float squared_spacing = 6.F / (float)((1 << 2 * axis_bits) - 1);
    return vf_mul(vf_load(weights), vf_splat(2 * SOFTBIT_LLR_PER_NAT * squared_spacing));
}

SIMD_INLINE vf nearest_level(vf x, int axis_bits) {
    const vf inside = vf_limit(x, (float)((1 << axis_bits) - 1) / 2), half = vf_splat(0.5F);
    return vf_sub(vf_nearest(vf_add(inside, half)), half);
}

/* The LLRs of V32_LANES symbols, one vector per bit of an axis. */
SIMD_INLINE void load_axis_llrs(v16 *by_bit, const softbit_llr *llr, int axis_bits) {
    v32 streams[MOST_AXIS_BITS];
    v32_load_streams(streams, llr, axis_bits);
    UNROLLED (bit, axis_bits)
        by_bit[bit] = v32_pairs(streams[bit]);
}

SIMD_INLINE void store_axis_llrs(softbit_llr *llr, const v16 *by_bit, int axis_bits) {
    v32 streams[MOST_AXIS_BITS];
    UNROLLED (bit, axis_bits)
        streams[bit] = v32_from_pairs(by_bit[bit]);
    v32_store_streams(llr, streams, axis_bits);
}

/* The LLRs of V16_LANES symbols, one vector per bit. Each symbol moves as a whole part, so
 * neighbours overlap, and each run of PART_LANES symbols goes through a buffer with room to spare.
 */
enum { MOST_TABLE_BITS = 8, RUN_ROOM = (PART_LANES + 1) * MOST_TABLE_BITS };

SIMD_INLINE void run_offsets(size_t offsets[V16_PARTS]) {
    UNROLLED (part, V16_PARTS)
        offsets[part] = (size_t)part * RUN_ROOM;
}

static inline void load_table_llrs(v16 by_bit[PART_LANES], const softbit_llr *llr, int bits) {
    softbit_llr runs[V16_PARTS * RUN_ROOM] = {0};
    size_t offsets[V16_PARTS];
    run_offsets(offsets);
    UNROLLED (part, V16_PARTS)
        for (int i = 0; i < bits; i++)
            memcpy(runs + offsets[part] + i * PART_LANES, llr + (part * bits + i) * PART_LANES,
                   PART_LANES * sizeof *llr);
    UNROLLED (symbol, PART_LANES)
        by_bit[symbol] = v16_load_parts(runs + symbol * bits, offsets);
    v16_transpose_parts(by_bit);
}

static inline void store_table_llrs(softbit_llr *llr, v16 by_bit[PART_LANES], int bits) {
    softbit_llr runs[V16_PARTS * RUN_ROOM];
    size_t offsets[V16_PARTS];
    run_offsets(offsets);
    v16_transpose_parts(by_bit);
    UNROLLED (symbol, PART_LANES)
        v16_store_parts(runs + symbol * bits, offsets, by_bit[symbol]);
    UNROLLED (part, V16_PARTS)
        for (int i = 0; i < bits; i++)
            memcpy(llr + (part * bits + i) * PART_LANES, runs + offsets[part] + i * PART_LANES,
                   PART_LANES * sizeof *llr);
}

/* A table is walked as rows of up to 16 points: a label's last bits name the column. */
enum { MOST_COLUMN_BITS = 4, MOST_COLUMNS = 1 << MOST_COLUMN_BITS };

static inline int column_bits_of(int bits) {
    return bits < MOST_COLUMN_BITS ? bits : MOST_COLUMN_BITS;
}

#endif
