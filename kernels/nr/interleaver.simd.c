#include "nr/interleaver.h"

#include "core/transpose.h"
#include "qam/shared.h"
#include "simd/streams.h"
#include "transport/shared.simd.h"

/* ---- Bits ---- */

SIMD_INLINE v16 swap_bytes(v16 x) {
    return v16_or(v16_shift_left(x, 8), v16_shift_right_unsigned(x, 8));
}

/* Word `index` of the bits of 16 symbols, whose labels are at the top of their lanes. */
SIMD_INLINE v16 pack_word(const v16 labels[LANE_BITS], int index, int width) {
    v16 word = v16_zero();
    UNROLLED (symbol, LANE_BITS) {
        const int offset = symbol * width - index * LANE_BITS;
        const v16 label = labels[lane_bit((size_t)symbol)];
        if (offset > -width && offset < LANE_BITS)
            word = v16_or(word, offset < 0 ? v16_shift_left(label, -offset)
                                           : v16_shift_right_unsigned(label, offset));
    }
    return swap_bytes(word);
}

/* Each lane takes 16 symbols: a word of each row in, and `width` consecutive words out. */
SIMD_INLINE void join_rows(bit_stage *stage, size_t symbols, int width) {
    for (size_t byte = 0; 8 * byte < symbols; byte += VECTOR_BYTES) {
        v16 labels[LANE_BITS];
        UNROLLED (row, LANE_BITS) {
            labels[LANE_BITS - 1 - row] = v16_zero();
            if (row < width)
                memcpy(&labels[LANE_BITS - 1 - row], stage->rows[row] + byte, VECTOR_BYTES);
        }
        transpose_bits(labels);
        v32 pairs[2][MOST_STREAMS];
        UNROLLED (pair, width / 2) {
            const v16 even = pack_word(labels, 2 * pair, width),
                      odd = pack_word(labels, 2 * pair + 1, width);
            const v32 low_half = v32_splat(0xFFFF);
            pairs[0][pair] = v32_or(v32_and(v32_widen_low(even), low_half),
                                    v32_shift_left(v32_widen_low(odd), 16));
            pairs[1][pair] = v32_or(v32_and(v32_widen_high(even), low_half),
                                    v32_shift_left(v32_widen_high(odd), 16));
        }
        UNROLLED (half, 2)
            v32_store_streams(stage->symbols + (byte + half * VECTOR_BYTES / 2) * width,
                              pairs[half], width / 2);
    }
}

static void join(bit_stage *stage, size_t symbols, size_t symbol_bits) {
    if (symbol_bits == 1)
        memcpy(stage->symbols, stage->rows[0], sizeof stage->rows[0]);
    WITH_AXIS_BITS(axis_bits, symbol_bits / 2, join_rows(stage, symbols, 2 * axis_bits))
}

/* ---- LLRs ---- */

/* V16_LANES symbols to a vector for each row. */
SIMD_INLINE void load_rows(v16 *rows, const softbit_llr *llr, int width) {
    if (width == PART_LANES) {
        size_t offsets[V16_PARTS];
        offsets_in_lane_order(offsets, PART_LANES);
        load_strided_lanes(rows, llr, PART_LANES, offsets);
        return;
    }
    v32 low[MOST_STREAMS], high[MOST_STREAMS];
    v32_load_streams(low, llr, width / 2);
    v32_load_streams(high, llr + V32_LANES * width, width / 2);
    UNROLLED (pair, width / 2) {
        rows[2 * pair] = v16_narrow_sat(v32_shift_right(v32_shift_left(low[pair], 16), 16),
                                        v32_shift_right(v32_shift_left(high[pair], 16), 16));
        rows[2 * pair + 1] =
            v16_narrow_sat(v32_shift_right(low[pair], 16), v32_shift_right(high[pair], 16));
    }
}

/* At least a vector of symbols, so that the last can overlap the one before. */
SIMD_INLINE void split_vectors(softbit_llr *const rows[], const softbit_llr *llr, size_t symbols,
                               int width) {
    softbit_llr *to[MOST_ROWS]; /* a copy that no store can change */
    UNROLLED (row, width)
        to[row] = rows[row];
    for (size_t next = 0; next < symbols; next += V16_LANES) {
        const size_t at = min_size(next, symbols - V16_LANES);
        v16 by_row[MOST_ROWS];
        load_rows(by_row, llr + at * width, width);
        UNROLLED (row, width)
            v16_store(to[row] + at, by_row[row]);
    }
}

static void split(softbit_llr *const rows[], const softbit_llr *llr, size_t symbols,
                  size_t symbol_bits) {
    if (symbol_bits == 1) {
        memcpy(rows[0], llr, symbols * sizeof *llr);
    } else if (symbols >= V16_LANES) {
        WITH_AXIS_BITS(axis_bits, symbol_bits / 2, split_vectors(rows, llr, symbols, 2 * axis_bits))
    } else {
        for (size_t row = 0; row < symbol_bits; row++)
            for (size_t i = 0; i < symbols; i++)
                rows[row][i] = llr[i * symbol_bits + row];
    }
}

SIMD_DEFINE(nr_interleaver_kernels) = {.join = join, .split = split};
