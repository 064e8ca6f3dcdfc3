/* The sub-block de-interleaver. */
#include "lte/receive_kernels.h"
#include "simd/parts.h"

/* The columns of d0, or those of d1 and d2. */
typedef struct {
    size_t origins[SUBBLOCK_COLUMNS]; /* where each would start, if its NULLs were stored */
    uint32_t empty;                   /* a bit for each; these start at some zeros */
} column_map;

/* The column's values start at `first`. Returns where they end. */
SIMD_INLINE size_t place_column(column_map *map, size_t column, size_t first, size_t height,
                                size_t nulls, filled_run filled) {
    const size_t end = first + height - nulls;
    const bool is_empty = first >= filled.end || end <= filled.first;
    map->origins[column] = SOFT_BUFFER_MARGIN + (is_empty ? filled.end : first - nulls);
    map->empty |= (uint32_t)is_empty << column;
    return end;
}

static void map_columns(column_map *d0, column_map *parity, const subblock *given,
                        filled_run filled) {
    const subblock shape = *given;
    size_t next_d0 = 0, next_parity = shape.stream - shape.fillers;
    d0->empty = parity->empty = 0;
    for (size_t place = 0; place < SUBBLOCK_COLUMNS; place++) {
        const size_t column = column_at(place), nulls = nulls_in(&shape, column);
        next_d0 = place_column(d0, column, next_d0, shape.rows, nulls, filled);
        next_parity = place_column(parity, column, next_parity, 2 * shape.rows,
                                   nulls + d2_nulls_in(&shape, column), filled);
    }
}

/* The next 8 values of each column become 8 / streams rows of each stream. Columns that
 * are `empty` are not loaded. */
SIMD_INLINE void transpose_tile(softbit_llr *const to[2], const softbit_llr *from,
                                const size_t origins[SUBBLOCK_COLUMNS], uint32_t empty,
                                size_t streams) {
    for (size_t column = 0; column < SUBBLOCK_COLUMNS; column += V16_LANES) {
        v16 rows[PART_LANES];
        UNROLLED (i, PART_LANES) {
            size_t offsets[V16_PARTS];
            UNROLLED (part, V16_PARTS)
                offsets[part] = origins[column + (size_t)(part * PART_LANES + i)];
            rows[i] =
                empty >> (column + (size_t)i) & 1 ? v16_zero() : v16_load_parts(from, offsets);
        }
        v16_transpose_parts(rows);
        UNROLLED (i, PART_LANES)
            v16_store(to[(size_t)i % streams] + (size_t)i / streams * SUBBLOCK_COLUMNS + column,
                      rows[i]);
    }
}

/* Fills d0, or d1 and d2. A tile at either end, with places outside its stream, goes through a
 * copy. */
SIMD_INLINE void transpose_streams(softbit_llr *code, const softbit_llr *soft_buffer,
                                   const column_map *map, const subblock *shape, size_t streams) {
    uint32_t empty = map->empty; /* reduced to the columns that are empty in every part */
    for (size_t part = 1; part < V16_PARTS; part++)
        empty &= empty >> PART_LANES;
    softbit_llr edge[PART_LANES * SUBBLOCK_COLUMNS];
    const size_t tile = COUNT_OF(edge) / streams, size = shape->rows * SUBBLOCK_COLUMNS;
    const size_t stream = shape->stream, dummies = shape->dummies;
    for (size_t at = 0; at < size; at += tile, soft_buffer += PART_LANES) {
        const bool at_edge = at == 0 || at + tile >= size;
        softbit_llr *const first = at_edge ? edge : code + at - dummies;
        softbit_llr *const to[2] = {first, first + (at_edge ? tile : stream + 1)};
        transpose_tile(to, soft_buffer, map->origins, empty, streams);
        for (size_t i = 0; at_edge && i < streams; i++) {
            const size_t lead = dummies - i, start = max_size(at, lead);
            const size_t end = min_size(at + tile, lead + stream);
            memcpy(code + i * stream + start - lead, to[i] + start - at,
                   (end - start) * sizeof *code);
        }
    }
}

static void dematch(softbit_llr *code, const softbit_llr *soft_buffer, const subblock *shape,
                    filled_run filled) {
    column_map d0, parity;
    map_columns(&d0, &parity, shape, filled);
    transpose_streams(code, soft_buffer, &d0, shape, 1);
    transpose_streams(code + shape->stream, soft_buffer, &parity, shape, 2);

    /* A value of d2 above a filler of d1 is stored later than its row says. */
    const size_t first_sent = shape->dummies + shape->fillers;
    for (size_t at = shape->dummies - 1; at + SUBBLOCK_COLUMNS < first_sent; at++) {
        const size_t column = at % SUBBLOCK_COLUMNS, row = at / SUBBLOCK_COLUMNS;
        code[2 * shape->stream + at + 1 - shape->dummies] =
            soft_buffer[parity.origins[column] + row + nulls_in(shape, column)];
    }
}

SIMD_DEFINE(lte_dematch_kernel) = dematch;
