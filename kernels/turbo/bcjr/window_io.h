/* Between a block in natural order and its rows, at the working scale. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_IO_H
#define SOFTBIT_TURBO_BCJR_WINDOW_IO_H

#include "core/signs.h"
#include "simd/across.h"
#include "turbo/bcjr/block_scale.h"
#include "turbo/bcjr/window_lanes.h"

/* ---- LLRs. Rows move 8 at a time, so with fewer than 8 these two run past each window ---- */

SIMD_INLINE void load_windows(window_plan plan, v16 *rows, const softbit_llr *llr, int shift,
                              int16_t most) {
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = first_of_eight(next, max_size(plan.rows, PART_LANES));
            size_t offsets[V16_PARTS];
            part_offsets(&plan, offsets, column, plan.rows);
            v16 eight[PART_LANES];
            load_strided_lanes(eight, llr + row, window_classes(&plan) * plan.rows, offsets);
            UNROLLED (i, PART_LANES)
                rows[column * plan.rows + row + i] = to_working_scale(eight[i], shift, most);
        }
}

/* Window w's eight values go to to + w * stride. It leaves `eight` changed. */
SIMD_INLINE void store_eight_rows(const window_plan *plan, int16_t *to, v16 eight[PART_LANES],
                                  size_t column, size_t stride) {
    size_t offsets[V16_PARTS];
    part_offsets(plan, offsets, column, stride);
    store_strided_lanes(to, eight, window_classes(plan) * stride, offsets);
}

SIMD_INLINE void store_windows(window_plan plan, softbit_llr *llr, const v16 *rows, int shift) {
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = first_of_eight(next, max_size(plan.rows, PART_LANES));
            v16 eight[PART_LANES];
            UNROLLED (i, PART_LANES)
                eight[i] = from_working_scale(rows[column * plan.rows + row + i], shift);
            store_eight_rows(&plan, llr + row, eight, column, plan.rows);
        }
}

/* The same, but it writes nothing past the block. */
static inline void store_soft(window_plan plan, softbit_llr *soft, const v16 *posterior,
                              int shift) {
    softbit_llr padded[PART_LANES * PART_LANES];
    softbit_llr *to = plan.rows < PART_LANES ? padded : soft;
    store_windows(plan, to, posterior, shift);
    if (to == padded)
        memcpy(soft, padded, plan.windows * plan.rows * sizeof *soft);
}

/* ---- Decisions ---- */

enum { MAX_SIGN_ROWS = 256, SIGN_WORDS = MAX_SIGN_ROWS / 64 };

SIMD_INLINE int16_t first_lane(v16 x) {
    int16_t lane;
    memcpy(&lane, &x, sizeof lane);
    return lane;
}

SIMD_INLINE softbit_llr weakest_posterior(const v16 *posterior, size_t vectors, int shift) {
    return magnitude_from_working_scale(
        first_lane(v16_splat_least(weakest_of_rows(posterior, vectors))), shift);
}

/* Each window's signs as little-endian words, the first in the top bit. */
SIMD_INLINE void signs_by_window(const window_plan *plan, int16_t words[][4 * SIGN_WORDS],
                                 const v16 *posterior) {
    for (size_t column = 0; column < window_columns(plan); column++)
        for (size_t first = 0; first < plan->rows; first += 16 * PART_LANES) {
            v16 signs[PART_LANES];
            for (size_t i = 0; i < PART_LANES; i++) {
                const size_t row = min_size(first + 16 * i, plan->rows);
                signs[i ^ 3] =
                    signs_of_rows(posterior + column * plan->rows + row, plan->rows - row);
            }
            store_eight_rows(plan, words[0] + first / 16, signs, column, 4 * SIGN_WORDS);
        }
}

SIMD_INLINE void store_top_first(uint8_t *bytes, uint64_t word, size_t count) {
    word = __builtin_bswap64(word);
    memcpy(bytes, &word, count);
}

/* Joins the windows' signs into packed bits. For at most MAX_SIGN_ROWS rows. */
static inline void pack_signs(const window_plan *plan, uint8_t *bits, const v16 *posterior) {
    int16_t words[MAX_WINDOWS][4 * SIGN_WORDS];
    signs_by_window(plan, words, posterior);

    const size_t windows = plan->windows, rows = plan->rows;
    uint64_t pending = 0;
    size_t held = 0;
    for (size_t window = 0; window < windows; window++)
        for (size_t row = 0; row < rows; row += 64) {
            uint64_t word;
            memcpy(&word, &words[window][row / 16], sizeof word);
            const size_t room = 64 - held;
            pending |= word >> held;
            held += min_size(rows - row, 64);
            if (held >= 64) {
                store_top_first(bits, pending, 8);
                bits += 8;
                held -= 64;
                pending = word << 1 << (room - 1);
            }
        }
    store_top_first(bits, pending, held / 8);
}

#endif
