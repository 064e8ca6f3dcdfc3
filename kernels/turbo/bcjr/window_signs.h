/* From rows of posterior LLRs to packed bits in natural order. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_SIGNS_H
#define SOFTBIT_TURBO_BCJR_WINDOW_SIGNS_H

#include "turbo/bcjr/window_lanes.h"

enum { MAX_SIGN_ROWS = 256, SIGN_WORDS = MAX_SIGN_ROWS / 64 };

/* The smallest magnitude in each lane. */
SIMD_INLINE v16 weakest_of(const v16 *posterior, size_t vectors) {
    v16 weakest[2] = {v16_abs(posterior[0]), v16_abs(posterior[vectors - 1])};
    for (size_t at = 0; at + 2 <= vectors; at += 2)
        UNROLLED (chain, 2)
            weakest[chain] = v16_min(weakest[chain], v16_abs(posterior[at + chain]));
    return v16_min(weakest[0], weakest[1]);
}

/* The sign, `places` bits below the top. */
SIMD_INLINE v16 sign_at(v16 x, int places) {
    return v16_and(v16_shift_right_unsigned(x, places), v16_splat((int16_t)(0x8000 >> places)));
}

/* The signs of up to 16 rows, the first in the top bit. */
SIMD_INLINE v16 sixteen_signs(const v16 *rows, size_t count) {
    v16 signs[2] = {v16_zero(), v16_zero()};
    if (count >= 16) {
        UNROLLED (row, 16)
            signs[row % 2] = v16_or(signs[row % 2], sign_at(rows[row], row));
        return v16_or(signs[0], signs[1]);
    }
    for (size_t row = count; row-- > 0;)
        signs[0] = v16_or(v16_shift_right_unsigned(signs[0], 1), sign_at(rows[row], 0));
    return signs[0];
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
                    sixteen_signs(posterior + column * plan->rows + row, plan->rows - row);
            }
            store_eight_rows(plan, words[0] + first / 16, signs, column, 4 * SIGN_WORDS);
        }
}

SIMD_INLINE void store_top_first(uint8_t *bytes, uint64_t word, size_t count) {
    word = __builtin_bswap64(word);
    memcpy(bytes, &word, count);
}

/* For at most MAX_SIGN_ROWS rows. */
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
