/* A group of windows, one per part: from their LLRs to tables of costs, and from sums to LLRs. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_STATE_GROUP_H
#define SOFTBIT_TRELLIS_SISO_BY_STATE_GROUP_H

#include "trellis/siso/by_state/metrics.h"
#include "trellis/siso/common/values.h"

/* The windows of one vector. Place p is part p; at 8 bits it is that part's low bytes, and place
 * V16_PARTS + p its high bytes. */
typedef struct {
    const trellis_shape *shape;
    const by_state_engine *engine;
    const siso_job *job;
    size_t way;
    size_t count; /* places in use, perhaps none; nobody reads the others */
    window_place windows[2 * V16_PARTS];
    lane_scales scales;
} window_group;

static inline size_t count_places(const siso_job *job) {
    return job->narrow ? 2 * V16_PARTS : V16_PARTS;
}

static inline size_t first_bit_of(const trellis_shape *shape, size_t stream) {
    return stream == INPUT_BITS ? shape->widths[CODE_BITS] : 0;
}

static inline v16 *llrs_of(const window_group *group, size_t bit) {
    const size_t index = group->way * label_bits(group->shape) + bit;
    return (v16 *)group->engine->llr + index * (group->engine->rows / OCTET);
}

/* The tables that the job's LLRs reach. */
static inline size_t count_tables(const trellis_shape *shape, const siso_job *job) {
    const size_t bits = shape->widths[CODE_BITS] + (job->values[INPUT_BITS] != NULL);
    return max_size(1, divide_up(bits, OCTET_BITS));
}

/* ---- Between eight steps of `width` values, and a vector for each of the `width` bits ---- */

/* Each lane of the result is lane `lanes` of sources[`which`]. */
SIMD_INLINE v16 pick_from(const v16 *sources, size_t width, v16 which, v16 lanes) {
    const v16 picks = v16_picks(lanes);
    v16 picked = width > 1 ? v16_pick_lanes(sources[0], picks) : sources[0];
#pragma GCC unroll 2
    for (size_t i = 1; i < width; i++)
        picked = v16_select(v16_equal(which, v16_splat((int16_t)i)),
                            v16_pick_lanes(sources[i], picks), picked);
    return picked;
}

SIMD_INLINE v16 lanes_in_parts(void) { return v16_and(v16_lane_numbers(), v16_splat(OCTET - 1)); }

SIMD_INLINE v16 bit_from_steps(const v16 *steps, size_t width, size_t bit) {
    const v16 at =
        v16_add(v16_mul(lanes_in_parts(), v16_splat((int16_t)width)), v16_splat((int16_t)bit));
    return pick_from(steps, width, v16_shift_right(at, 3), v16_and(at, v16_splat(OCTET - 1)));
}

SIMD_INLINE v16 steps_from_bits(const v16 *bits, size_t width, size_t index) {
    const v16 at = v16_add(lanes_in_parts(), v16_splat((int16_t)(index * OCTET)));
    const v16 step = v16_shift_right(v16_mul(at, v16_splat((int16_t)divide_up(512, width))), 9);
    return pick_from(bits, width, v16_sub(at, v16_mul(step, v16_splat((int16_t)width))), step);
}

/* ---- In ---- */

SIMD_INLINE void split_stream(const window_group *group, size_t stream, size_t width,
                              const size_t places[V16_PARTS]) {
    const size_t octets = (group->job->plan.window + 2 * group->job->plan.warm_up) / OCTET;
    const size_t stride = group->engine->rows / OCTET;
    const v16 down_q15 = v16_load(group->scales.down_q15);
    const int16_t most = group->shape->limits[stream], *stage = group->engine->stage;
    const bool logmap = is_logmap(group->job);
    v16 *llr = llrs_of(group, first_bit_of(group->shape, stream));
    for (size_t octet = 0; octet < octets; octet++) {
        v16 steps[SOFTBIT_TRELLIS_MAX_BITS];
#pragma GCC unroll 3
        for (size_t i = 0; i < width; i++, stage += OCTET)
            steps[i] = to_working(v16_load_parts(stage, places), down_q15, most, logmap);
#pragma GCC unroll 3
        for (size_t bit = 0; bit < width; bit++)
            llr[bit * stride + octet] = bit_from_steps(steps, width, bit);
    }
}

static void pair_stream(const window_group *group, size_t stream,
                        const size_t places[2 * V16_PARTS]) {
    const size_t octets = (group->job->plan.window + 2 * group->job->plan.warm_up) / OCTET;
    const int16_t *stage = group->engine->stage;
    v16 *llr = llrs_of(group, first_bit_of(group->shape, stream));
    for (size_t octet = 0; octet < octets; octet++, stage += OCTET) {
        const v8 pairs =
            v8_pair_sat(v16_load_parts(stage, places), v16_load_parts(stage, places + V16_PARTS));
        llr[octet] = v16_of_bytes(v8_limit(pairs, INT8_MAX));
    }
}

static void read_stream(const window_group *group, size_t stream) {
    const siso_job *job = group->job;
    const size_t width = group->shape->widths[stream], length = job->steps * width;
    const size_t count = (job->plan.window + 2 * job->plan.warm_up) * width;
    size_t places[2 * V16_PARTS] = {0};
    for (size_t place = 0; place < max_size(group->count, 1); place++) {
        const window_place *window = &group->windows[place];
        const ptrdiff_t start = (ptrdiff_t)window->first - (ptrdiff_t)job->plan.warm_up;
        places[place] = place * count;
        copy_around(group->engine->stage + places[place],
                    job->values[stream] + window->block * length, length, start * (ptrdiff_t)width,
                    count, job->ends == SOFTBIT_TAIL_BITING);
    }
    if (job->narrow)
        pair_stream(group, stream, places);
    else if (width == 1)
        split_stream(group, stream, 1, places);
    else if (width == 2)
        split_stream(group, stream, 2, places);
    else if (width == 3)
        split_stream(group, stream, 3, places);
    else
        split_stream(group, stream, width, places);
}

/* The LLRs of a bit of the label; NULL if they are not given, or if there is no such bit. */
static inline const v16 *given_llrs(const window_group *group, size_t bit) {
    const size_t stream = bit < group->shape->widths[CODE_BITS] ? CODE_BITS : INPUT_BITS;
    return bit < label_bits(group->shape) && group->job->values[stream] ? llrs_of(group, bit)
                                                                        : NULL;
}

/* In each part, the first four lanes of rows[j] become lane j of the first four rows. */
SIMD_INLINE void transpose_four(v16 rows[OCTET]) {
    const v16 even[] = {v16_zip_low(rows[0], rows[2]), v16_zip_high(rows[0], rows[2])};
    const v16 odd[] = {v16_zip_low(rows[1], rows[3]), v16_zip_high(rows[1], rows[3])};
    UNROLLED (i, 4) {
        rows[2 * i] =
            i % 2 ? v16_zip_high(even[i / 2], odd[i / 2]) : v16_zip_low(even[i / 2], odd[i / 2]);
        rows[2 * i + 1] = v16_high_halves(rows[2 * i], rows[2 * i]);
    }
}

/* Lane i of a row's table is the cost of `bits` bits being i: that of the LLRs against them. Two
 * bits fill half of it, which takes half of a transpose. Two LLRs never carry out of a byte. */
SIMD_INLINE void fill_table(const window_group *group, size_t table, int bits, bool narrow) {
    const size_t rows = group->job->plan.window + 2 * group->job->plan.warm_up;
    const size_t index = group->way * count_tables(group->shape, group->job) + table;
    v16 *tables = (v16 *)group->engine->tables + index * group->engine->rows;
    const v16 *llr[OCTET_BITS];
    UNROLLED (bit, bits)
        llr[bit] = given_llrs(group, table * OCTET_BITS + bit);
    for (size_t row = 0; row < rows; row += OCTET) {
        v16 costs[OCTET];
        UNROLLED (bit, bits) {
            v16 own[2];
            bit_costs(narrow, own, llr[bit] ? llr[bit][row / OCTET] : v16_zero());
            UNROLLED (below, OCTET / 2)
                if (below < 1 << bit) {
                    costs[below + (1 << bit)] = bit ? v16_add(costs[below], own[1]) : own[1];
                    costs[below] = bit ? v16_add(costs[below], own[0]) : own[0];
                }
        }
        if (bits == OCTET_BITS)
            v16_transpose_parts(costs);
        else
            transpose_four(costs);
        UNROLLED (i, OCTET)
            tables[row + i] = costs[i];
    }
}

static void read_group(const window_group *group) {
    for (size_t stream = 0; stream < BIT_STREAMS; stream++)
        if (group->job->values[stream])
            read_stream(group, stream);
    for (size_t table = 0; table < count_tables(group->shape, group->job); table++)
        if (group->job->narrow)
            fill_table(group, table, 2, true);
        else if (label_bits(group->shape) < OCTET_BITS)
            fill_table(group, table, 2, false);
        else
            fill_table(group, table, OCTET_BITS, false);
}

/* ---- Out ---- */

/* The costs of a 0 and of a 1 in eight rows. Each round halves a row's lanes, and the count of
 * vectors. */
SIMD_INLINE void finish_sums(metric_kind kind, v16 costs[2], const v16 *sums) {
    v16 rows[OCTET];
    UNROLLED (i, OCTET)
        rows[i] = sums[i];
    UNROLLED (round, 2)
        UNROLLED (i, 4 >> round) {
            const v16 a = rows[i], b = rows[i + (4 >> round)];
            rows[i] = joined(kind, v16_zip_low(a, b), v16_zip_high(a, b));
        }
    costs[0] = v16_zip_low(rows[0], rows[1]);
    costs[1] = v16_zip_high(rows[0], rows[1]);
}

SIMD_INLINE void join_stream(const window_group *group, size_t stream, size_t width) {
    const size_t first_bit = first_bit_of(group->shape, stream), stride = group->engine->window;
    const size_t window = group->job->plan.window, warm_up = group->job->plan.warm_up;
    const softbit_siso_options options = group->job->options;
    const v16 *sums = (const v16 *)group->engine->sums +
                      (group->way * label_bits(group->shape) + first_bit) * stride;
    const v16 *given = given_llrs(group, first_bit);
    const size_t given_stride = group->engine->rows / OCTET;
    int16_t *stage = group->engine->stage;
    size_t places[V16_PARTS];
    UNROLLED (part, V16_PARTS)
        places[part] = part * window * width;
    for (size_t step = 0; step < window; step += OCTET) {
        v16 bits[SOFTBIT_TRELLIS_MAX_BITS];
        for (size_t bit = 0; bit < width; bit++) {
            const v16 *eight = sums + bit * stride + step;
            v16 costs[2];
            if (options.algorithm == SOFTBIT_LOGMAP)
                finish_sums(LOGMAP_16, costs, eight);
            else
                finish_sums(MAXLOG_16, costs, eight);
            const v16 posterior = v16_sub_sat(costs[1], costs[0]);
            const size_t at = bit * given_stride + (warm_up + step) / OCTET;
            bits[bit] =
                to_output(posterior, given ? given[at] : v16_zero(), &group->scales, &options);
        }
        for (size_t i = 0; i < width; i++, stage += OCTET)
            v16_store_parts(stage, places, steps_from_bits(bits, width, i));
    }
}

static void unpair_posteriors(const window_group *group) {
    const size_t window = group->job->plan.window;
    const size_t index =
        group->way * label_bits(group->shape) + first_bit_of(group->shape, INPUT_BITS);
    const v16 *sums = (const v16 *)group->engine->sums + index * group->engine->window;
    int16_t *stage = group->engine->stage;
    size_t places[V16_PARTS];
    UNROLLED (part, V16_PARTS)
        places[part] = part * window;
    for (size_t step = 0; step < window; step += OCTET) {
        v16 costs[2];
        finish_sums(MAXLOG_8, costs, sums + step);
        UNROLLED (high, 2)
            v16_store_parts(
                stage + high * window * V16_PARTS + step, places,
                v16_sub(unpaired_costs(costs[1], high), unpaired_costs(costs[0], high)));
    }
}

static void write_stream(const window_group *group, size_t stream) {
    const size_t width = group->shape->widths[stream], count = group->job->plan.window * width;
    if (group->job->narrow)
        unpair_posteriors(group);
    else if (width == 1)
        join_stream(group, stream, 1);
    else
        join_stream(group, stream, width);
    for (size_t place = 0; place < group->count; place++)
        deliver(group->shape, group->job, stream, group->windows[place].block,
                group->windows[place].first * width, group->engine->stage + place * count, count);
}

#endif
