/* Which lane holds which window.
 *
 * A row is one vector, or several: its columns. An array holds all rows of column 0, then those of
 * column 1. With fewer windows than lanes, the spare lanes repeat the others.
 *
 * Each 8-lane part holds the windows of one residue class, the even classes first. Passing to the
 * next window, or through a QPP interleaver, then moves whole parts and whole vectors. For 32
 * windows:
 *
 *     windows    0 4 ... 28 | 2 6 ... 30 | 1 5 ... 29 | 3 7 ... 31
 *      8 lanes   column 0   | column 1   | column 2   | column 3
 *     16 lanes   column 0                | column 1
 *     32 lanes   column 0
 *
 * At 8 bits there are twice as many windows. The lane of window w has it in its low byte, and in
 * its high byte the window half a block later. Both moves keep such a pair together. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_LANES_H
#define SOFTBIT_TURBO_BCJR_WINDOW_LANES_H

#include "simd/byte_order.h"
#include "spec/turbo/window_plan.h"

enum { MAX_COLUMNS = MAX_WINDOWS / V16_LANES };

SIMD_INLINE size_t window_columns(const window_plan *plan) {
    return MAX_COLUMNS == 1 ? 1 : divide_up(window_lanes(plan), V16_LANES);
}

/* Vectors in an array of rows. Transposing writes at least 8. */
SIMD_INLINE size_t window_vectors(const window_plan *plan) {
    return max_size(window_columns(plan) * plan->rows, PART_LANES);
}

SIMD_INLINE size_t window_classes(const window_plan *plan) {
    return window_lanes(plan) / PART_LANES;
}

/* The part of a row that holds a residue class; and, being its own inverse, the class of a part. */
SIMD_INLINE size_t part_of_class(const window_plan *plan, size_t residue) {
    const size_t classes = window_classes(plan);
    return classes == 4 ? (residue & 1) << 1 | (residue >> 1 & 1) : residue & (classes - 1);
}

SIMD_INLINE size_t column_of_window(const window_plan *plan, size_t window) {
    return part_of_class(plan, window) / V16_PARTS;
}

SIMD_INLINE size_t first_window_of_column(const window_plan *plan, size_t column) {
    return part_of_class(plan, column * V16_PARTS);
}

SIMD_INLINE v16 windows_of_column(const window_plan *plan, size_t column) {
    static const int16_t by_lane[][MAX_WINDOWS] = {
        {0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7,
         0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7},
        {0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15,
         0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15},
        {0, 4, 8, 12, 16, 20, 24, 28, 2, 6, 10, 14, 18, 22, 26, 30,
         1, 5, 9, 13, 17, 21, 25, 29, 3, 7, 11, 15, 19, 23, 27, 31}};
    return v16_load(by_lane[window_classes(plan) / 2] + column * V16_LANES);
}

/* The lane of its column that holds each of these windows, modulo the number of windows. */
SIMD_INLINE v16 lanes_of_windows(const window_plan *plan, v16 windows) {
    const int class_bits = (int)window_classes(plan) / 2;
    const v16 within_part = v16_and(v16_shift_right(windows, class_bits), v16_splat(7));
    const v16 odd = v16_shift_left(v16_and(windows, v16_splat(class_bits > 0)), 2 + class_bits);
    const v16 upper = v16_shift_left(v16_and(windows, v16_splat((int16_t)(class_bits & 2))), 2);
    const v16 lanes = v16_or(within_part, v16_or(odd, upper));
    return v16_and(lanes, v16_splat(V16_LANES - 1));
}

/* The same as byte indices, for narrow windows in the low bytes and their partners in the high. */
SIMD_INLINE v8 bytes_of_windows(const window_plan *plan, v16 windows) {
    const v16 later = v16_and(windows, v16_splat((int16_t)window_lanes(plan)));
    const v16 bytes =
        v16_select(v16_equal(later, v16_zero()), v16_splat(0x0100), v16_splat(0x0001));
    return v8_of_pairs(v16_add(v16_mul(lanes_of_windows(plan, windows), v16_splat(0x0202)), bytes));
}

/* All ones where a column holds this window. */
SIMD_INLINE v16 bits_of_window(const window_plan *plan, size_t column, size_t window) {
    const size_t lanes = window_lanes(plan);
    const int bits = !plan->narrow ? -1 : window < lanes ? 0xFF : ~0xFF;
    const v16_mask here =
        v16_equal(windows_of_column(plan, column), v16_splat((int16_t)(window & (lanes - 1))));
    return v16_select(here, v16_splat((int16_t)bits), v16_zero());
}

SIMD_INLINE v16 replace_bits(v16 x, v16 mask, v16 with) {
    return v16_xor(x, v16_and(v16_xor(x, with), mask));
}

/* A stored move between windows. */
typedef union {
    v16_order wide;
    v8_order narrow;
} window_order;

/* Each window is to take the value of the one that `sources` names in its lane. */
SIMD_INLINE void set_window_order(const window_plan *plan, window_order *order, v16 sources) {
    if (plan->narrow)
        v8_order_set(&order->narrow, bytes_of_windows(plan, sources));
    else
        v16_order_set(&order->wide, lanes_of_windows(plan, sources));
}

SIMD_INLINE v16 reorder_windows(bool narrow, v16 x, const window_order *order) {
    return narrow ? v16_of_bytes(v8_reorder(v8_of_pairs(x), &order->narrow))
                  : v16_reorder(x, &order->wide);
}

/* Where each part of a column starts, if the windows lie `stride` apart. */
SIMD_INLINE void part_offsets(const window_plan *plan, size_t offsets[V16_PARTS], size_t column,
                              size_t stride) {
    UNROLLED (part, V16_PARTS)
        offsets[part] = part_of_class(plan, column * V16_PARTS + part) * stride;
}

#endif
