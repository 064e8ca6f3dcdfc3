/* LTE's interleaver, on rows. With L rows, P(w L + t) = P(t) + L (A w + B w^2), where
 * A = f1 + 2 f2 t and B = f2 L. So a row goes to one row, and only its lanes change places. */
#ifndef SOFTBIT_TURBO_LTE_ROUTES_H
#define SOFTBIT_TURBO_LTE_ROUTES_H

#include "turbo/bcjr/window_lanes.h"

/* A route: how one vector in interleaved order and one in natural order make each other. */
typedef struct {
    size_t interleaved, natural; /* their indices */
    /* The windows that the first takes from the second, and the second from the first. */
    v16 there, back;
} qpp_route;

/* A position in the block, as a window and a row. Only the window's low six bits matter. */
typedef struct {
    uint32_t window, row;
} qpp_position;

SIMD_INLINE qpp_position position_of(uint32_t position, uint32_t rows) {
    return (qpp_position){position / rows, position % rows};
}

SIMD_INLINE qpp_position position_sum(qpp_position a, qpp_position b, uint32_t rows) {
    const uint32_t carry = a.row + b.row >= rows;
    return (qpp_position){a.window + b.window + carry, a.row + b.row - carry * rows};
}

SIMD_INLINE v16 low_bits(uint32_t x) { return v16_splat((int16_t)(x % (2 * MAX_WINDOWS))); }

/* Solves A w + B w^2 = y, modulo the number of windows. A is odd, so A (2 - A^2) is its inverse; y
 * / A is right in as many bits as B has factors of 2, and each round of w = (y - B w^2) / A gains
 * one more than that. */
SIMD_INLINE v16 solve_quadratic(uint32_t a, uint32_t b, v16 y, size_t windows) {
    const uint32_t inverse = a * (2 - a * a);
    const v16 linear = v16_mul(y, low_bits(inverse)), curvature = low_bits(b * inverse);
    v16 w = linear;
    for (uint32_t error = b; (error & (windows - 1)) != 0; error *= 2 * b)
        w = v16_sub(linear, v16_mul(curvature, v16_mul(w, w)));
    return w;
}

/* Goes down the rows of one column in interleaved order, finding P(t) by differences. */
typedef struct {
    window_plan plan;
    size_t column;
    uint32_t row, a, b, f2;
    qpp_position source, step, growth; /* P(t), P(t + 1) - P(t), and what that grows by */
} qpp_walk;

SIMD_INLINE qpp_walk start_qpp_walk(window_plan plan, size_t column, uint32_t f1, uint32_t f2) {
    const uint32_t rows = (uint32_t)plan.rows;
    return (qpp_walk){.plan = plan,
                      .column = column,
                      .a = f1,
                      .b = f2 * rows,
                      .f2 = f2,
                      .step = position_of(f1 + f2, rows),
                      .growth = position_of(2 * f2, rows)};
}

SIMD_INLINE qpp_route next_route(qpp_walk *walk) {
    const window_plan *plan = &walk->plan;
    const uint32_t rows = (uint32_t)plan->rows, a = walk->a, b = walk->b;
    const uint32_t first = (uint32_t)first_window_of_column(plan, walk->column);
    const size_t source_column =
        column_of_window(plan, walk->source.window + (a + b * first) * first);
    const v16 windows = windows_of_column(plan, walk->column),
              offset = low_bits(walk->source.window);
    const v16 bend = v16_mul(low_bits(b), v16_mul(windows, windows));
    const v16 read = v16_add(v16_add(offset, bend), v16_mul(low_bits(a), windows));
    const v16 readers = solve_quadratic(
        a, b, v16_sub(windows_of_column(plan, source_column), offset), plan->windows);
    const qpp_route route = {.interleaved = walk->column * rows + walk->row,
                             .natural = source_column * rows + walk->source.row,
                             .there = read,
                             .back = readers};
    walk->row++;
    walk->a += 2 * walk->f2;
    walk->source = position_sum(walk->source, walk->step, rows);
    walk->step = position_sum(walk->step, walk->growth, rows);
    return route;
}

#endif
