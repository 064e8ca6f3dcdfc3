/* Between [frames][count] int16 values and rows with a frame in each lane, eight rows at a time. */
#ifndef SOFTBIT_ROTATED_TRANSPOSE_H
#define SOFTBIT_ROTATED_TRANSPOSE_H

#include "core/common.h"
#include "simd/parts.h"

/* Where each lane's frame starts. Spare lanes repeat the last frame. */
typedef struct {
    size_t of[PART_LANES][V16_PARTS];
} frame_starts;

static inline void find_starts(frame_starts *starts, size_t frames, size_t count) {
    for (size_t lane = 0; lane < V16_LANES; lane++)
        starts->of[lane % PART_LANES][lane / PART_LANES] = min_size(lane, frames - 1) * count;
}

/* The first of eight values, at or before `i`: the last eight overlap their neighbours. */
static inline size_t eight_from(size_t i, size_t count) { return min_size(i, count - PART_LANES); }

SIMD_INLINE void load_rows(v16 rows[PART_LANES], const int16_t *from, const frame_starts *starts) {
    UNROLLED (j, PART_LANES)
        rows[j] = v16_load_parts(from, starts->of[j]);
    v16_transpose_parts(rows);
}

SIMD_INLINE void store_rows(int16_t *to, v16 rows[PART_LANES], const frame_starts *starts) {
    v16_transpose_parts(rows);
    UNROLLED (j, PART_LANES)
        v16_store_parts(to, starts->of[j], rows[j]);
}

#define ROW(array, index) ((array) + (size_t)(index)*V16_LANES)

#endif
