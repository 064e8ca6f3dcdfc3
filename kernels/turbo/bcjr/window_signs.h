/* From rows of posterior LLRs to packed bits in natural order. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_SIGNS_H
#define SOFTBIT_TURBO_BCJR_WINDOW_SIGNS_H

#include "core/signs.h"
#include "turbo/bcjr/window_lanes.h"

enum { MAX_SIGN_ROWS = 256, SIGN_WORDS = MAX_SIGN_ROWS / 64 };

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
