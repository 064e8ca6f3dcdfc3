/* Between plain arrays and rows of vectors, eight values at a time. Each lane has a sequence of its
 * own, such as a block or a window, and a row is one vector with a value of each:
 *
 *     in memory                         lane 0  lane 1  ...
 *     a0 a1 ... a7 (lane 0)    row 0      a0      b0
 *     b0 b1 ... b7 (lane 1)    row 1      a1      b1
 *     ...                      ...
 *                              row 7      a7      b7
 *
 * The stores transpose `rows` in place, so they leave it changed. */
#ifndef SOFTBIT_CORE_TRANSPOSE_H
#define SOFTBIT_CORE_TRANSPOSE_H

#include "core/common.h"
#include "simd/parts.h"

/* Where to move eight values from `i` on, of at least 8: the last eight overlap the ones before. */
SIMD_INLINE size_t first_of_eight(size_t i, size_t count) {
    return min_size(i, count - PART_LANES);
}

/* ---- Sequences that lie anywhere ---- */

typedef struct {
    size_t of[PART_LANES][V16_PARTS];
} lane_starts;

SIMD_INLINE void set_lane_start(lane_starts *starts, size_t lane, size_t start) {
    starts->of[lane % PART_LANES][lane / PART_LANES] = start;
}

/* For `count` sequences, `stride` apart. Spare lanes repeat the last. */
static inline void space_lane_starts(lane_starts *starts, size_t count, size_t stride) {
    for (size_t lane = 0; lane < V16_LANES; lane++)
        set_lane_start(starts, lane, min_size(lane, count - 1) * stride);
}

SIMD_INLINE void load_lanes(v16 rows[PART_LANES], const int16_t *from, const lane_starts *starts) {
    UNROLLED (lane, PART_LANES)
        rows[lane] = v16_load_parts(from, starts->of[lane]);
    v16_transpose_parts(rows);
}

SIMD_INLINE void store_lanes(int16_t *to, v16 rows[PART_LANES], const lane_starts *starts) {
    v16_transpose_parts(rows);
    UNROLLED (lane, PART_LANES)
        v16_store_parts(to, starts->of[lane], rows[lane]);
}

/* ---- Evenly spaced sequences: that of lane l of part p starts at offsets[p] + l * stride ---- */

SIMD_INLINE void load_strided_lanes(v16 rows[PART_LANES], const int16_t *from, size_t stride,
                                    const size_t offsets[V16_PARTS]) {
    UNROLLED (lane, PART_LANES)
        rows[lane] = v16_load_parts(from + lane * stride, offsets);
    v16_transpose_parts(rows);
}

/* It stores in rising order of lane, so each sequence may overwrite the excess of the last. */
SIMD_INLINE void store_strided_lanes(int16_t *to, v16 rows[PART_LANES], size_t stride,
                                     const size_t offsets[V16_PARTS]) {
    v16_transpose_parts(rows);
    UNROLLED (lane, PART_LANES)
        v16_store_parts(to + lane * stride, offsets, rows[lane]);
}

/* The offsets that put lane l at l * stride, across the whole vector. */
SIMD_INLINE void offsets_in_lane_order(size_t offsets[V16_PARTS], size_t stride) {
    UNROLLED (part, V16_PARTS)
        offsets[part] = (size_t)part * PART_LANES * stride;
}

#endif
