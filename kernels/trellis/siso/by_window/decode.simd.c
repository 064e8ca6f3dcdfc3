/* The BCJR algorithm with a window in each lane, for any trellis. It goes a period of rows at a
 * time, so that each entry of a table, once read, serves four independent sums. */
#include "trellis/siso/by_window/group.h"

enum { PERIOD = BY_WINDOW_PERIOD, NO_EDGE = -1 };

#define AT(array, index) ((array) + (size_t)(index)*V16_LANES)

static inline size_t state_row_size(const window_group *group) {
    return (group->shape->states + 1) * V16_LANES;
}

static inline size_t gamma_row_size(const window_group *group) {
    return (group->engine->class_count + 1) * V16_LANES;
}

/* ---- Branch costs ---- */

SIMD_INLINE void add_bits(v16 costs[PERIOD], const int16_t *values, size_t width, unsigned bits) {
    for (; bits; bits &= bits - 1)
        UNROLLED (r, PERIOD)
            costs[r] = v16_add(costs[r], v16_load(AT(values, r * width + __builtin_ctz(bits))));
}

/* For each row of the period from `row` on, an offset that makes its least branch cost 0 or more.
 */
SIMD_INLINE void find_offsets(v16 offsets[PERIOD], const window_group *group, size_t row) {
    UNROLLED (r, PERIOD)
        offsets[r] = v16_zero();
    for (size_t stream = 0; stream < STREAMS; stream++) {
        const size_t width = group->job->values[stream] ? group->shape->widths[stream] : 0;
        const int16_t *values = AT(group->engine->values[stream], row * width);
        v16 least[PERIOD];
        for (size_t i = 0; i < width; i++)
            UNROLLED (r, PERIOD) {
                const v16 value = v16_load(AT(values, r * width + i));
                if (stream != METRICS)
                    offsets[r] = v16_sub(offsets[r], v16_min(value, v16_zero()));
                else
                    least[r] = i > 0 ? v16_min(least[r], value) : value;
                if (stream == METRICS && i + 1 == width)
                    offsets[r] = v16_sub(offsets[r], least[r]);
            }
    }
}

/* The cost of every class, in the period that starts at `row`. */
static void find_any_costs(const window_group *group, size_t row) {
    const by_window_engine *engine = group->engine;
    const int16_t *const *given = group->job->values;
    const size_t inputs = group->shape->widths[INPUT_BITS], codes = group->shape->widths[CODE_BITS];
    const size_t row_size = gamma_row_size(group);
    const unsigned input_mask = given[INPUT_BITS] ? (1U << inputs) - 1 : 0;
    const unsigned code_mask = given[CODE_BITS] ? ~0U : 0;
    const int16_t *input_values = AT(engine->values[INPUT_BITS], row * inputs);
    const int16_t *code_values = AT(engine->values[CODE_BITS], row * codes);
    const int16_t *metrics = AT(engine->values[METRICS], row * group->shape->widths[METRICS]);
    const bool any_metrics = given[METRICS] != NULL;
    const int unit = is_logmap(group->job) ? 2 : 1;
    int16_t *gamma = AT(engine->gamma, 1);
    v16 offsets[PERIOD];
    find_offsets(offsets, group, row);
    const branch_class *const end = engine->classes + engine->class_count;
    for (const branch_class *kind = engine->classes; kind < end; kind++, gamma += V16_LANES) {
        v16 costs[PERIOD];
        UNROLLED (r, PERIOD)
            costs[r] = v16_add(offsets[r], v16_splat((int16_t)(kind->cost * unit)));
        add_bits(costs, input_values, inputs, kind->label & input_mask);
        add_bits(costs, code_values, codes, (unsigned)kind->label >> inputs & code_mask);
        if (any_metrics)
            add_bits(costs, AT(metrics, kind->metric), group->shape->widths[METRICS], 1);
        UNROLLED (r, PERIOD)
            v16_store(gamma + r * row_size, costs[r]);
    }
}

/* The same for a label of few bits and no metrics, with the LLRs in registers. A step of a small
 * trellis is so short that finding them in memory for each class would take longer than it does. */
SIMD_INLINE void find_few_costs(const window_group *group, size_t row, int code_bits) {
    enum { ROWS = SIMD_REGISTERS / 8 };
    const by_window_engine *engine = group->engine;
    const size_t row_size = gamma_row_size(group);
    const int16_t *inputs = group->job->values[INPUT_BITS] ? engine->values[INPUT_BITS] : NULL;
    const int16_t *codes = engine->values[CODE_BITS];
    const branch_class *const classes = engine->classes, *const end = classes + engine->class_count;
    for (size_t first = 0; first < PERIOD; first += ROWS, row += ROWS) {
        v16 llr[ROWS][3], offsets[ROWS];
        UNROLLED (r, ROWS) {
            llr[r][0] = inputs ? v16_load(AT(inputs, row + r)) : v16_zero();
            offsets[r] = v16_sub(v16_zero(), v16_min(llr[r][0], v16_zero()));
            UNROLLED (i, code_bits) {
                llr[r][1 + i] = v16_load(AT(codes, (row + r) * code_bits + i));
                offsets[r] = v16_sub(offsets[r], v16_min(llr[r][1 + i], v16_zero()));
            }
        }
        int16_t *gamma = AT(engine->gamma, 1) + first * row_size;
        for (const branch_class *kind = classes; kind < end; kind++, gamma += V16_LANES) {
            const unsigned label = kind->label;
            v16 costs[ROWS];
            UNROLLED (r, ROWS)
                costs[r] = offsets[r];
            UNROLLED (i, 1 + code_bits)
                if (label >> i & 1)
                    UNROLLED (r, ROWS)
                        costs[r] = v16_add(costs[r], llr[r][i]);
            UNROLLED (r, ROWS)
                v16_store(gamma + r * row_size, costs[r]);
        }
    }
}

static void find_costs(const window_group *group, size_t row) {
    const trellis_shape *shape = group->shape;
    const bool plain =
        shape->scale_free && shape->widths[INPUT_BITS] == 1 && group->job->values[CODE_BITS];
    if (plain && shape->widths[CODE_BITS] == 1)
        find_few_costs(group, row, 1);
    else if (plain && shape->widths[CODE_BITS] == 2)
        find_few_costs(group, row, 2);
    else
        find_any_costs(group, row);
}

/* ---- The recursions ---- */

SIMD_INLINE v16 along(const branch_link *link, const int16_t *near, const int16_t *gamma) {
    return v16_add_sat(v16_load(near + link->state), v16_load(gamma + link->cost));
}

/* One step, from the states `near` to the states `far`. Returns the best of those. */
SIMD_INLINE v16 cross(int16_t *far, const int16_t *near, const int16_t *gamma,
                      const state_branches *branches, size_t states, bool logmap) {
    const branch_link *pair = branches->pairs;
    v16 best = v16_splat(COST_INFINITE), other_best = best;
    for (size_t s = 0; s < states; s++, pair += 2) {
        const v16 cost =
            either_path(along(pair, near, gamma), along(pair + 1, near, gamma), logmap);
        v16_store(AT(far, s), cost);
        const v16 lower = v16_min(other_best, cost); /* two chains, for half the latency */
        other_best = best;
        best = lower;
    }
    const extra_link *const end = branches->extras + branches->extra_count;
    for (const extra_link *extra = branches->extras; extra < end; extra++) {
        const v16 cost =
            either_path(v16_load(far + extra->target), along(&extra->link, near, gamma), logmap);
        v16_store(far + extra->target, cost);
        best = v16_min(best, cost);
    }
    v16_store(AT(far, states), v16_splat(COST_INFINITE));
    return v16_min(best, other_best);
}

SIMD_INLINE void normalise(int16_t *to, const int16_t *costs, size_t states, v16 best) {
    for (size_t s = 0; s < states; s++)
        v16_store(AT(to, s), normalised(v16_load(AT(costs, s)), best));
}

/* A recursion on its way through a group's rows. */
typedef struct {
    bool forward;
    ptrdiff_t edge; /* the next boundary between rows at which a lane meets its block's end */
} recursion;

static inline ptrdiff_t edge_of(const window_group *group, size_t lane, bool forward) {
    const size_t end = group->job->plan.warm_up + (forward ? 0 : group->job->steps);
    return (ptrdiff_t)end - (ptrdiff_t)group->first[lane];
}

/* Sets the states of the lanes that have an edge at this boundary, and finds the next edge. */
static void meet_edges(const window_group *group, recursion *pass, int16_t *costs, ptrdiff_t at) {
    pass->edge = NO_EDGE;
    if (group->job->ends == SOFTBIT_TAIL_BITING)
        return;
    for (size_t lane = 0; lane < V16_LANES; lane++) {
        const ptrdiff_t edge = edge_of(group, lane, pass->forward);
        for (size_t s = 0; edge == at && s < group->shape->states; s++)
            costs[s * V16_LANES + lane] =
                edge_cost(group->shape, group->job, group->block[lane], s, pass->forward);
        if (pass->forward ? edge > at && (pass->edge == NO_EDGE || edge < pass->edge)
                          : edge < at && edge > pass->edge)
            pass->edge = edge;
    }
}

static void begin(const window_group *group, recursion *pass, int16_t *costs, size_t at) {
    memset(costs, 0, group->shape->states * V16_LANES * sizeof *costs);
    v16_store(AT(costs, group->shape->states), v16_splat(COST_INFINITE));
    meet_edges(group, pass, costs, (ptrdiff_t)at);
}

/* The period that starts at `row`. It reads rows[0], writes the rows after it, and puts the last
 * one, normalised, in `last`. */
SIMD_INLINE void cross_period(const window_group *group, recursion *pass, int16_t *rows,
                              int16_t *last, size_t row, bool logmap) {
    const state_branches *branches = pass->forward ? &group->engine->into : &group->engine->out_of;
    const size_t states = group->shape->states, row_size = state_row_size(group);
    for (size_t i = 0; i < PERIOD; i++) {
        const size_t r = pass->forward ? i : PERIOD - 1 - i;
        const int16_t *gamma = group->engine->gamma + r * gamma_row_size(group);
        int16_t *far = i + 1 < PERIOD ? rows + (i + 1) * row_size : last;
        const v16 best = cross(far, rows + i * row_size, gamma, branches, states, logmap);
        if (i + 1 == PERIOD)
            normalise(far, far, states, best);
        if (pass->edge == (ptrdiff_t)(row + r + pass->forward))
            meet_edges(group, pass, far, pass->edge);
    }
}

/* The same for a small shift register with no edge in the period: its states stay in registers. */
SIMD_INLINE void shift_period(const window_group *group, int16_t *rows, int16_t *last, int states,
                              bool forward, bool logmap) {
    const branch_link *pairs = forward ? group->engine->into.pairs : group->engine->out_of.pairs;
    const ptrdiff_t stride = (ptrdiff_t)gamma_row_size(group);
    v16 near[8], far[8];
    UNROLLED (s, states)
        near[s] = v16_load(AT(rows, s));
    for (int i = 0; i < PERIOD; i++) {
        const int16_t *gamma = group->engine->gamma + (forward ? i : PERIOD - 1 - i) * stride;
        UNROLLED (s, states) {
            const int a = forward ? s / 2 : 2 * s % states, b = a + (forward ? states / 2 : 1);
            far[s] =
                either_path(v16_add_sat(near[a], v16_load(gamma + pairs[2 * s].cost)),
                            v16_add_sat(near[b], v16_load(gamma + pairs[2 * s + 1].cost)), logmap);
        }
        if (i + 1 < PERIOD)
            UNROLLED (s, states) {
                near[s] = far[s];
                v16_store(AT(rows, (i + 1) * (states + 1) + s), far[s]);
            }
    }
    v16 best = far[0];
    UNROLLED (s, states)
        best = v16_min(best, far[s]);
    UNROLLED (s, states)
        v16_store(AT(last, s), normalised(far[s], best));
    v16_store(AT(last, states), v16_splat(COST_INFINITE));
}

SIMD_INLINE void advance(const window_group *group, recursion *pass, int16_t *rows, int16_t *last,
                         size_t row, bool forward, bool logmap) {
    const bool meets_edge = pass->edge >= (ptrdiff_t)row && pass->edge <= (ptrdiff_t)(row + PERIOD);
    const size_t states = group->shape->shift_register && !meets_edge ? group->shape->states : 0;
    if (states == 2)
        shift_period(group, rows, last, 2, forward, logmap);
    else if (states == 4)
        shift_period(group, rows, last, 4, forward, logmap);
    else if (states == 8)
        shift_period(group, rows, last, 8, forward, logmap);
    else
        cross_period(group, pass, rows, last, row, logmap);
}

/* ---- Soft output ---- */

/* alpha + beta of a branch in row r of the period. The rows of beta lie in reverse order. */
SIMD_INLINE v16 through(const branch_edge *edge, const int16_t *alpha, const int16_t *beta,
                        size_t r, size_t row_size) {
    return v16_add_sat(v16_load(alpha + r * row_size + edge->from),
                       v16_load(beta + (PERIOD - 1 - r) * row_size + edge->to));
}

/* The cost of all paths through each label. */
SIMD_INLINE void sum_labels(const window_group *group, const int16_t *alpha, bool logmap) {
    const by_window_engine *engine = group->engine;
    const size_t row_size = state_row_size(group), gamma_size = gamma_row_size(group);
    const int16_t *beta = engine->beta, *gamma = AT(engine->gamma, 1);
    const branch_edge *edges = engine->edges, *edge = edges;
    int16_t *label_sums = engine->label_sums;
    bool label_begun = false;
    const branch_class *const end = engine->classes + engine->class_count;
    for (const branch_class *kind = engine->classes; kind < end; kind++, gamma += V16_LANES) {
        v16 sums[PERIOD];
        UNROLLED (r, PERIOD)
            sums[r] = through(edge, alpha, beta, r, row_size);
        const branch_edge *const edge_end = edges + kind->edge_end;
        for (edge++; edge < edge_end; edge++)
            UNROLLED (r, PERIOD)
                sums[r] = either_path(sums[r], through(edge, alpha, beta, r, row_size), logmap);
        UNROLLED (r, PERIOD) {
            v16 sum = v16_add_sat(sums[r], v16_load(gamma + r * gamma_size));
            if (label_begun)
                sum = either_path(sum, v16_load(AT(label_sums, r)), logmap);
            v16_store(AT(label_sums, r), sum);
        }
        label_begun = !kind->ends_label;
        if (kind->ends_label)
            label_sums = AT(label_sums, PERIOD);
    }
}

/* The posterior of one bit of the label. Its rows lie `width` vectors apart. */
SIMD_INLINE void find_posterior(int16_t *soft, size_t width, const by_window_engine *engine,
                                size_t bit, bool logmap) {
    v16 zero[PERIOD], one[PERIOD];
    UNROLLED (r, PERIOD)
        zero[r] = one[r] = v16_splat(COST_INFINITE);
    const int16_t *sums = engine->label_sums;
    for (size_t i = 0; i < engine->label_count; i++, sums = AT(sums, PERIOD))
        if (engine->labels[i] >> bit & 1) {
            UNROLLED (r, PERIOD)
                one[r] = either_path(one[r], v16_load(AT(sums, r)), logmap);
        } else {
            UNROLLED (r, PERIOD)
                zero[r] = either_path(zero[r], v16_load(AT(sums, r)), logmap);
        }
    UNROLLED (r, PERIOD)
        v16_store(AT(soft, r * width), v16_sub_sat(one[r], zero[r]));
}

SIMD_INLINE void find_posteriors(const window_group *group, size_t step, bool logmap) {
    const by_window_engine *engine = group->engine;
    sum_labels(group, engine->alpha + step * state_row_size(group), logmap);
    for (size_t stream = 0; stream < BIT_STREAMS; stream++) {
        const size_t bit = stream == CODE_BITS ? group->shape->widths[INPUT_BITS] : 0;
        const size_t width = group->shape->widths[stream];
        for (size_t i = 0; i < width && wants_soft(group->job, stream); i++)
            find_posterior(AT(engine->soft[stream], step * width + i), width, engine, bit + i,
                           logmap);
    }
}

/* ---- A group of windows ---- */

SIMD_INLINE void decode_group(const window_group *group, bool logmap) {
    const by_window_engine *engine = group->engine;
    const size_t warm_up = group->job->plan.warm_up, window_end = warm_up + group->job->plan.window;
    const size_t row_size = state_row_size(group);

    recursion pass = {.forward = true};
    begin(group, &pass, engine->alpha, 0);
    for (size_t row = 0; row < window_end; row += PERIOD) {
        int16_t *rows = engine->alpha + (row < warm_up ? 0 : row - warm_up) * row_size;
        find_costs(group, row);
        advance(group, &pass, rows, row < warm_up ? rows : rows + PERIOD * row_size, row, true,
                logmap);
    }

    pass = (recursion){.forward = false};
    int16_t *spare = engine->beta + PERIOD * row_size;
    begin(group, &pass, engine->beta, window_end + warm_up);
    for (size_t row = window_end + warm_up; row > warm_up;) {
        row -= PERIOD;
        find_costs(group, row);
        advance(group, &pass, engine->beta, row < window_end ? spare : engine->beta, row, false,
                logmap);
        if (row < window_end) {
            find_posteriors(group, row - warm_up, logmap);
            for (size_t s = 0; s < group->shape->states; s++)
                v16_store(AT(engine->beta, s), v16_load(AT(spare, s)));
        }
    }
}

static void decode_group_maxlog(const window_group *group) { decode_group(group, false); }
static void decode_group_logmap(const window_group *group) { decode_group(group, true); }

static void take_windows(window_group *group, window_cursor *cursor) {
    window_place window = {0};
    group->count = 0;
    for (size_t lane = 0; lane < V16_LANES; lane++) {
        if (windows_left(cursor, group->job)) {
            window = take_window(cursor, group->shape, group->job);
            group->count++;
        }
        group->block[lane] = window.block;
        group->first[lane] = window.first;
        set_scale(&group->scales, lane, window.shift);
    }
}

static void run(const by_window_engine *engine, const trellis_shape *shape, const siso_job *job) {
    window_group group = {.shape = shape, .engine = engine, .job = job};
    for (size_t r = 0; r < PERIOD; r++)
        v16_store(engine->gamma + r * gamma_row_size(&group), v16_zero());
    for (window_cursor cursor = first_window(group.shape, job); windows_left(&cursor, job);) {
        take_windows(&group, &cursor);
        for (size_t stream = 0; stream < STREAMS; stream++)
            if (job->values[stream])
                gather(&group, stream);
        (is_logmap(job) ? decode_group_logmap : decode_group_maxlog)(&group);
        for (size_t stream = 0; stream < BIT_STREAMS; stream++)
            if (wants_soft(job, stream))
                scatter(&group, stream);
    }
}

SIMD_DEFINE(siso_by_window_kernel) = {.lanes = V16_LANES, .run = run};
