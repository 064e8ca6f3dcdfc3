/* LTE's interleaver, on rows. With L rows, P(w L + t) = P(t) + L (A w + B w^2), where
 * A = f1 + 2 f2 t and B = f2 L. So a row goes to one row, and only its lanes change places.
 *
 * The includer defines `struct lte_routes` and set_route(). */
#ifndef SOFTBIT_TURBO_LTE_ROUTES_H
#define SOFTBIT_TURBO_LTE_ROUTES_H

#include <softbit/lte_turbo.h>

#include "turbo/bcjr/window_lanes.h"

/* From one decoder's rows to the other's. */
typedef struct lte_routes lte_routes;

/* Each lane of vector `to` takes one of `lanes` from vector `from`. */
SIMD_INLINE void set_route(lte_routes *routes, size_t from, size_t to, v16 lanes);

/* A position in the block, as a window and a row. Only the window's low five bits matter. */
typedef struct {
    uint32_t window, row;
} place;

SIMD_INLINE place place_of(uint32_t position, uint32_t rows) {
    return (place){position / rows, position % rows};
}

SIMD_INLINE place place_sum(place a, place b, uint32_t rows) {
    const uint32_t carry = a.row + b.row >= rows;
    return (place){a.window + b.window + carry, a.row + b.row - carry * rows};
}

SIMD_INLINE v16 low_bits(uint32_t x) { return v16_splat((int16_t)(x % MAX_WINDOWS)); }

/* Solves A w + B w^2 = y, modulo 32. A is odd, so A (2 - A^2) is its inverse; y / A is right in
 * as many bits as B has factors of 2, and each round of w = (y - B w^2) / A gains one more than
 * that. */
SIMD_INLINE v16 solve_quadratic(uint32_t a, uint32_t b, v16 y) {
    const uint32_t inverse = a * (2 - a * a);
    const v16 linear = v16_mul(y, low_bits(inverse)), curvature = low_bits(b * inverse);
    v16 w = linear;
    for (uint32_t error = b; error % MAX_WINDOWS != 0; error *= 2 * b)
        w = v16_sub(linear, v16_mul(curvature, v16_mul(w, w)));
    return w;
}

/* `there` leads from natural to interleaved order. */
SIMD_INLINE void plan_lte_routes(window_plan plan, lte_routes *there, lte_routes *back, size_t k) {
    uint32_t f1, f2;
    softbit_lte_qpp(&f1, &f2, k);
    const uint32_t rows = (uint32_t)plan.rows, b = f2 * rows;
    const place growth = place_of(2 * f2, rows);

    for (size_t column = 0; column < window_columns(&plan); column++) {
        const v16 windows = windows_of_column(&plan, column);
        const v16 bend = v16_mul(low_bits(b), v16_mul(windows, windows));
        const uint32_t first = (uint32_t)first_window_of_column(&plan, column);
        place source = {0, 0}, stride = place_of(f1 + f2, rows); /* P(t), and P(t + 1) - P(t) */

        for (uint32_t row = 0, a = f1; row < rows; row++, a += 2 * f2) {
            const size_t source_column =
                column_of_window(&plan, source.window + (a + b * first) * first);
            const size_t natural = source_column * rows + source.row;
            const size_t interleaved = column * rows + row;
            const v16 offset = low_bits(source.window);

            const v16 read = v16_add(v16_add(offset, bend), v16_mul(low_bits(a), windows));
            const v16 readers =
                solve_quadratic(a, b, v16_sub(windows_of_column(&plan, source_column), offset));
            set_route(there, natural, interleaved, lanes_of_windows(&plan, read));
            set_route(back, interleaved, natural, lanes_of_windows(&plan, readers));

            source = place_sum(source, stride, rows);
            stride = place_sum(stride, growth, rows);
        }
    }
}

#endif
