#include "lte/receive_kernels.h"
#include "simd/parts.h"
#include "simd/wide.h"

/* ---- Descrambling ---- */

/* Negates the lanes whose bit is 1. Lane 0 has the top bit of `bits`. */
SIMD_INLINE v16 negate_where_sat(v16 x, uint32_t bits, const v16_order *halves) {
    static const uint16_t lane_bits[] = {0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100,
                                         0x80,   0x40,   0x20,   0x10,   8,     4,     2,     1,
                                         0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100,
                                         0x80,   0x40,   0x20,   0x10,   8,     4,     2,     1};
    const v16 spread = V16_LANES > 16 ? v16_reorder(v32_pairs(v32_splat((int32_t)bits)), halves)
                                      : v16_splat((int16_t)(bits >> 16));
    const v16 own = v16_load((const int16_t *)lane_bits);
    return v16_select(v16_equal(v16_and(spread, own), own), v16_sub_sat(v16_zero(), x), x);
}

SIMD_INLINE void descramble_word(softbit_llr *to, const softbit_llr *from, uint64_t word,
                                 const v16_order *halves) {
    UNROLLED (i, GOLD_WORD_BITS / V16_LANES) {
        const size_t at = (size_t)i * V16_LANES;
        v16_store(to + at,
                  negate_where_sat(v16_load(from + at), (uint32_t)(word << at >> 32), halves));
    }
}

static void descramble(softbit_llr *to, const softbit_llr *from, size_t count, gold *sequence) {
    v16_order halves; /* the high half of 32 bits for the first 16 lanes, then the low half */
    v16_order_set(&halves, v16_sub(v16_splat(1), v16_shift_right(v16_lane_numbers(), 4)));
    gold moving = *sequence;
    const size_t rest = count % GOLD_WORD_BITS, body = count - rest;
    for (size_t i = 0; i < body; i += GOLD_WORD_BITS)
        descramble_word(to + i, from + i, gold_next_word(&moving), &halves);
    if (rest > 0) {
        softbit_llr last[GOLD_WORD_BITS] = {0};
        memcpy(last, from + body, rest * sizeof *last);
        descramble_word(last, last, gold_next_bits(&moving, (unsigned)rest), &halves);
        memcpy(to + body, last, rest * sizeof *last);
    }
    *sequence = moving;
}

/* ---- Combining ---- */

static void add_sat(softbit_llr *sums, const softbit_llr *llr, size_t count) {
    if (count < V16_LANES) {
        v16_store_first(sums, v16_add_sat(v16_load_first(sums, count), v16_load_first(llr, count)),
                        count);
        return;
    }
    /* The last vector may overlap the one before it, so it is summed before that changes. */
    const size_t last = count - V16_LANES;
    const v16 last_sums = v16_add_sat(v16_load(sums + last), v16_load(llr + last));
    for (size_t i = 0; i < last; i += V16_LANES)
        v16_store(sums + i, v16_add_sat(v16_load(sums + i), v16_load(llr + i)));
    v16_store(sums + last, last_sums);
}

static void combine_sat(softbit_llr *soft_buffer, circular_cursor *cursor, const softbit_llr *llr,
                        size_t count) {
    for (size_t done = 0; done < count;) {
        const size_t first = cursor->next, run = cursor_take(cursor, count - done);
        add_sat(soft_buffer + SOFT_BUFFER_MARGIN + first, llr + done, run);
        done += run;
    }
}

/* ---- The sub-block de-interleaver ---- */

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

/* ---- Scale ---- */

SIMD_INLINE v16 scaled_sat(v16 x, int exponent) {
    if (exponent >= 0)
        return v16_shift_left(v16_limit(x, (int16_t)(INT16_MAX >> exponent)), exponent);
    /* Ties upward would bias a sum of many repeats. */
    return v16_mul_q15(v16_add_sat(x, v16_shift_right(x, 15)),
                       v16_splat((int16_t)(1 << (15 + exponent))));
}

static void scale_sat(softbit_llr *llr, size_t count, int exponent) {
    if (exponent == 0)
        return;
    exponent = exponent < -15 ? -15 : exponent > 14 ? 14 : exponent;
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, scaled_sat(v16_load(llr + i), exponent));
    v16_store_first(llr + body, scaled_sat(v16_load_first(llr + body, rest), exponent), rest);
}

static void limit(softbit_llr *llr, size_t count, int16_t most) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, v16_limit(v16_load(llr + i), most));
    v16_store_first(llr + body, v16_limit(v16_load_first(llr + body, rest), most), rest);
}

SIMD_INLINE v32 add_magnitudes(v32 sums, v16 x) {
    const v32 pairs = v32_from_pairs(v16_abs(x));
    return v32_add(sums,
                   v32_add(v32_and(pairs, v32_splat(0xFFFF)), v32_shift_right_unsigned(pairs, 16)));
}

static uint64_t sum_magnitudes(const softbit_llr *llr, size_t count) {
    enum { STRETCH = 1 << 15 }; /* a lane sums at most 2^13 values of up to 2^15 */
    uint64_t total = 0;
    for (size_t done = 0; done < count; done += STRETCH) {
        const size_t end = min_size(done + STRETCH, count), rest = end % V16_LANES;
        v32 sums = add_magnitudes(v32_splat(0), v16_load_first(llr + end - rest, rest));
        for (size_t i = done; i < end - rest; i += V16_LANES)
            sums = add_magnitudes(sums, v16_load(llr + i));
        int32_t lanes[V32_LANES];
        v32_store(lanes, sums);
        for (size_t i = 0; i < V32_LANES; i++)
            total += (uint64_t)lanes[i];
    }
    return total;
}

static bool has_nan(const float *values, size_t count) {
    const size_t rest = count % V32_LANES, body = count - rest;
    float last[V32_LANES] = {0};
    memcpy(last, values + body, rest * sizeof *values);
    v32 largest_bits = vf_bits(vf_abs(vf_load(last)));
    for (size_t i = 0; i < body; i += V32_LANES)
        largest_bits = v32_max(largest_bits, vf_bits(vf_abs(vf_load(values + i))));
    return v32_any(v32_less(v32_splat(0x7F800000), largest_bits)); /* above infinity's */
}

SIMD_DEFINE(lte_receive_kernels) = {.descramble = descramble,
                                    .add_sat = add_sat,
                                    .combine_sat = combine_sat,
                                    .dematch = dematch,
                                    .scale_sat = scale_sat,
                                    .limit = limit,
                                    .sum_magnitudes = sum_magnitudes,
                                    .has_nan = has_nan};
