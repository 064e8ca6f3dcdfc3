/* Between a block in natural order and its rows, at the working scale. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_IO_H
#define SOFTBIT_TURBO_BCJR_WINDOW_IO_H

#include "core/byte_scale.h"
#include "core/signs.h"
#include "simd/across.h"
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

SIMD_INLINE void load_narrow_windows_with(window_plan plan, v16 *rows, const softbit_llr *llr,
                                          working_scale scale, int8_t most, bool raises) {
    const size_t stride = window_classes(&plan) * plan.rows, half = window_lanes(&plan) * plan.rows;
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = first_of_eight(next, max_size(plan.rows, PART_LANES));
            size_t offsets[V16_PARTS];
            part_offsets(&plan, offsets, column, plan.rows);
            v16 eight[PART_LANES];
            UNROLLED (lane, PART_LANES) {
                const softbit_llr *low = llr + row + lane * stride;
                eight[lane] = pair_channel_values(
                    to_byte_scale(v16_load_parts(low, offsets), &scale, raises),
                    to_byte_scale(v16_load_parts(low + half, offsets), &scale, raises), most);
            }
            v16_transpose_parts(eight);
            UNROLLED (i, PART_LANES)
                rows[column * plan.rows + row + i] = eight[i];
        }
}

static inline void load_narrow_windows(window_plan plan, v16 *rows, const softbit_llr *llr,
                                       block_gain gain, int8_t most) {
    const lane_scale scale = byte_scale_of(gain);
    if (scale.up > 1)
        load_narrow_windows_with(plan, rows, llr, splat_scale(scale), most, true);
    else
        load_narrow_windows_with(plan, rows, llr, splat_scale(scale), most, false);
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

static inline void store_narrow_windows(window_plan plan, softbit_llr *llr, const v16 *rows,
                                        block_gain gain) {
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = first_of_eight(next, max_size(plan.rows, PART_LANES));
            UNROLLED (high, 2) {
                v16 eight[PART_LANES];
                UNROLLED (i, PART_LANES)
                    eight[i] = from_byte_scale(rows[column * plan.rows + row + i], high, gain);
                store_eight_rows(&plan, llr + high * window_lanes(&plan) * plan.rows + row, eight,
                                 column, plan.rows);
            }
        }
}

/* Either of those, but it writes nothing past the block. A narrow plan has at least 8 rows. */
static inline void store_soft(window_plan plan, softbit_llr *soft, const v16 *posterior,
                              block_gain gain) {
    if (plan.narrow) {
        store_narrow_windows(plan, soft, posterior, gain);
        return;
    }
    softbit_llr padded[PART_LANES * PART_LANES];
    softbit_llr *to = plan.rows < PART_LANES ? padded : soft;
    store_windows(plan, to, posterior, gain.shift);
    if (to == padded)
        memcpy(soft, padded, plan.windows * plan.rows * sizeof *soft);
}

/* ---- Decisions ---- */

enum { MAX_SIGN_ROWS = 256 }; /* half as many, if narrow */

SIMD_INLINE int16_t first_lane(v16 x) {
    int16_t lane;
    memcpy(&lane, &x, sizeof lane);
    return lane;
}

SIMD_INLINE softbit_llr weakest_posterior(const v16 *posterior, size_t vectors, block_gain gain) {
    v16 weakest;
    if (is_narrow(gain)) {
        const v16 pairs = weakest_of_byte_rows(posterior, vectors);
        weakest = v16_min(v16_and(pairs, v16_splat(0xFF)), v16_shift_right_unsigned(pairs, 8));
    } else {
        weakest = weakest_of_rows(posterior, vectors);
    }
    return magnitude_from_working_scale(first_lane(v16_splat_least(weakest)) * gain.divisor,
                                        gain.shift);
}

/* The 16-bit words that each window's signs get. */
SIMD_INLINE size_t sign_stride(const window_plan *plan) {
    return MAX_SIGN_ROWS / 16 >> plan->narrow;
}

/* Each window's signs as little-endian 64-bit words, the first in the top bit. */
SIMD_INLINE void signs_by_window(const window_plan *plan, int16_t *words, const v16 *posterior) {
    const size_t stride = sign_stride(plan);
    for (size_t column = 0; column < window_columns(plan); column++)
        for (size_t first = 0; first < plan->rows; first += 16 * PART_LANES) {
            v16 signs[2][PART_LANES];
            for (size_t i = 0; i < PART_LANES; i++) {
                const size_t row = min_size(first + 16 * i, plan->rows);
                const v16 *rows = posterior + column * plan->rows + row;
                if (plan->narrow)
                    signs_of_byte_rows(&signs[0][i ^ 3], &signs[1][i ^ 3], rows, plan->rows - row);
                else
                    signs[0][i ^ 3] = signs_of_rows(rows, plan->rows - row);
            }
            for (size_t high = 0; high <= plan->narrow; high++)
                store_eight_rows(plan, words + high * window_lanes(plan) * stride + first / 16,
                                 signs[high], column, stride);
        }
}

SIMD_INLINE void store_top_first(uint8_t *bytes, uint64_t word, size_t count) {
    word = __builtin_bswap64(word);
    memcpy(bytes, &word, count);
}

SIMD_INLINE uint64_t sign_word(const int16_t *words) {
    uint64_t word;
    memcpy(&word, words, sizeof word);
    return word;
}

/* For windows of whole bytes, at least 8. The last words go first: the next window
 * overwrites their excess. */
SIMD_INLINE void join_whole_bytes(const window_plan *plan, uint8_t *bits, const int16_t *words) {
    const size_t bytes = plan->rows / 8, stride = sign_stride(plan), last = plan->windows - 1;
    for (size_t at = (bytes - 1) / 8 * 8 + 8; at > 0;) {
        at -= 8;
        for (size_t window = 0; window < last; window++)
            store_top_first(bits + window * bytes + at, sign_word(words + window * stride + at / 2),
                            8);
        store_top_first(bits + last * bytes + at, sign_word(words + last * stride + at / 2),
                        min_size(bytes - at, 8));
    }
}

SIMD_INLINE void join_bits(const window_plan *plan, uint8_t *bits, const int16_t *words) {
    const size_t windows = plan->windows, rows = plan->rows, stride = sign_stride(plan);
    uint64_t pending = 0;
    size_t held = 0;
    for (size_t window = 0; window < windows; window++)
        for (size_t row = 0; row < rows; row += 64) {
            const uint64_t word = sign_word(words + window * stride + row / 16);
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

/* Joins the windows' signs into packed bits. For at most MAX_SIGN_ROWS rows. */
static inline void pack_signs(const window_plan *plan, uint8_t *bits, const v16 *posterior) {
    int16_t words[MAX_WINDOWS * MAX_SIGN_ROWS / 16];
    signs_by_window(plan, words, posterior);
    if (plan->rows % 8 == 0 && plan->rows >= 64)
        join_whole_bytes(plan, bits, words);
    else
        join_bits(plan, bits, words);
}

#endif
