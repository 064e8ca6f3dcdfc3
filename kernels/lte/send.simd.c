/* The sub-block interleaver. */
#include "core/transpose.h"
#include "lte/send_kernels.h"
#include "transport/shared.simd.h"

/* Transposes V16_LANES groups of 16 rows, a group in each lane. A row is two words. With two
 * streams, each has half of `rows`, and a group takes rows from them in turn. */
static void transpose_groups(int16_t *columns, const int16_t *rows, size_t streams) {
    const size_t group_words = 2 * (size_t)LANE_BITS / streams;
    size_t part_offsets[V16_PARTS];
    offsets_in_lane_order(part_offsets, group_words);

    for (size_t quad = 0; quad < 4; quad++) { /* a part holds four rows */
        const size_t stream = quad % streams, first_row = 4 * (quad / streams);
        const int16_t *from = rows + stream * SUBBLOCK_COLUMNS * COLUMN_WORDS / 2 + 2 * first_row;
        v16 words[PART_LANES];
        load_strided_lanes(words, from, group_words, part_offsets);
        UNROLLED (i, PART_LANES) {
            const size_t row = (first_row + (size_t)i / 2) * streams + stream, half = (size_t)i % 2;
            v16_store(columns + (half * LANE_BITS + row) * COLUMN_WORDS, words[i]);
        }
    }
    for (size_t half = 0; half < 2; half++) {
        int16_t *square = columns + half * LANE_BITS * COLUMN_WORDS;
        v16 words[LANE_BITS];
        UNROLLED (i, LANE_BITS)
            words[lane_bit((size_t)i)] = v16_load(square + (size_t)i * COLUMN_WORDS);
        transpose_bits(words);
        UNROLLED (i, LANE_BITS)
            v16_store(square + (size_t)i * COLUMN_WORDS, words[lane_bit((size_t)i)]);
    }
}

/* From `matcher->rows` to `matcher->columns`. What lies below the last row is never sent. */
static void transpose(bit_matcher *matcher, size_t rows, size_t streams) {
    for (size_t group = 0; group * LANE_BITS < rows * streams; group += V16_LANES)
        transpose_groups(matcher->columns + COLUMN_WORDS + group,
                         matcher->rows + 2 * group * LANE_BITS / streams, streams);
}

SIMD_INLINE const uint8_t *column_bits(const bit_matcher *matcher, size_t column) {
    return (const uint8_t *)(matcher->columns + (column + 1) * COLUMN_WORDS);
}

/* Appends bits `first` to `end` of a column in whole vectors, and returns the new length. */
SIMD_INLINE size_t append(uint8_t *circular, size_t length, const uint8_t *column, size_t first,
                          size_t end) {
    uint8_t *to = circular + length / 8;
    const size_t held = length % 8, from_bit = 8 + first - held;
    const unsigned kept = 0xFF00U >> held, old = *to;
    for (size_t i = 0; 8 * i < held + end - first; i += VECTOR_BYTES)
        copy_shifted_vector(to + i, column - 1 + from_bit / 8 + i, (int)(from_bit % 8));
    *to = (uint8_t)((old & kept) | (*to & ~kept));
    return length + end - first;
}

static void collect(bit_matcher *matcher, const uint8_t *code, const subblock *given) {
    const subblock shape = *given;
    uint8_t *rows = (uint8_t *)matcher->rows;
    size_t length = 0;

    copy_bits(rows, shape.dummies, code, 0, shape.stream);
    transpose(matcher, shape.rows, 1);
    for (size_t place = 0; place < SUBBLOCK_COLUMNS; place++) {
        const size_t column = column_at(place);
        length = append(matcher->circular, length, column_bits(matcher, column),
                        nulls_in(&shape, column), shape.rows);
    }

    copy_bits(rows, shape.dummies, code, shape.stream, shape.stream);
    copy_bits(rows + sizeof matcher->rows / 2, shape.dummies - 1, code, 2 * shape.stream,
              shape.stream);
    transpose(matcher, shape.rows, 2);
    for (size_t place = 0; place < SUBBLOCK_COLUMNS; place++) {
        const size_t column = column_at(place), nulls = nulls_in(&shape, column);
        const uint8_t *bits = column_bits(matcher, column);
        for (size_t row = d2_nulls_in(&shape, column); row < nulls; row++)
            set_bit(matcher->circular, length++, get_bit(bits, 2 * row + 1));
        length = append(matcher->circular, length, bits, 2 * nulls, 2 * shape.rows);
    }
}

SIMD_DEFINE(lte_collect_kernel) = collect;
