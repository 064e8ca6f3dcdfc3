/* The forward-backward algorithm with one window of the block in each lane.
 *
 * Nobody knows the metrics at a window's edge. A warm-up finds them: it starts some steps away,
 * from the metrics that stood there in the last iteration, and may cross several short windows.
 *
 * The includer defines RSC_STATES, and `struct window_sink` with window_emit(). */
#ifndef SOFTBIT_TRELLIS_WINDOWS_H
#define SOFTBIT_TRELLIS_WINDOWS_H

#include "core/arena.h"
#include "trellis/rsc.h"
#include "trellis/window_lanes.h"

/* Both recursions normalise at each multiple of this row. So if one step's costs lie within G of
 * each other, no sum passes (NORMALISE_ROWS + 2 memory) G, apart from the block's own ends. */
enum { NORMALISE_ROWS = 8 };

typedef struct window_sink window_sink;

/* Takes the posterior of vector `at`. It may overwrite that vector of the input. */
SIMD_INLINE void window_emit(const window_sink *sink, size_t at, v16 posterior, v16 input);

/* One constituent code's share of a block. */
typedef struct {
    v16 *input;                    /* rows of systematic plus prior LLRs */
    v16 *parity[RSC_MAX_PARITIES]; /* rows */
    int16_t start[RSC_STATES];     /* metrics before the block's first step */
    int16_t end[RSC_STATES];       /* and after its last */
    rsc_metrics *alpha_seed;       /* [columns] from the last iteration */
    rsc_metrics *beta_seed;        /* [warmed spans][columns] */
} window_trellis;

/* A step from each window to its neighbour. */
typedef struct {
    v16_order order[MAX_COLUMNS];
    size_t source[MAX_COLUMNS]; /* column */
    int16_t outermost;          /* the window that has no neighbour to take from */
} window_handover;

/* What the constituent codes share. */
typedef struct {
    window_plan plan;
    window_handover forward, backward;
    rsc_metrics *stored_alpha; /* [span] */
    rsc_metrics *alpha;        /* [columns] at the start of the current span */
    rsc_metrics *beta;         /* [spans][columns] at the end of each span */
    rsc_metrics *leaving;      /* [columns] on the way to the neighbour */
} window_engine;

/* The last of several spans needs no warm-up: by its turn, the next window's first is done. */
SIMD_INLINE size_t warmed_spans(const window_plan *plan) {
    return max_size(window_spans(plan), 2) - 1;
}

static inline void window_engine_lay_out(window_engine *engine, arena *memory, size_t span,
                                         size_t spans) {
    engine->stored_alpha = ARENA_TAKE(memory, rsc_metrics, span);
    engine->alpha = ARENA_TAKE(memory, rsc_metrics, MAX_COLUMNS);
    engine->beta = ARENA_TAKE(memory, rsc_metrics, spans * MAX_COLUMNS);
    engine->leaving = ARENA_TAKE(memory, rsc_metrics, MAX_COLUMNS);
}

static inline void window_trellis_lay_out(window_trellis *trellis, arena *memory, int parities,
                                          size_t vectors, size_t spans) {
    trellis->input = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < parities; which++)
        trellis->parity[which] = ARENA_TAKE(memory, v16, vectors);
    trellis->alpha_seed = ARENA_TAKE(memory, rsc_metrics, MAX_COLUMNS);
    trellis->beta_seed = ARENA_TAKE(memory, rsc_metrics, (max_size(spans, 2) - 1) * MAX_COLUMNS);
}

static inline void plan_handover(const window_plan *plan, window_handover *handover, int offset) {
    handover->outermost = (int16_t)(offset < 0 ? 0 : plan->windows - 1);
    for (size_t column = 0; column < window_columns(plan); column++) {
        const v16 sources = v16_add(windows_of_column(plan, column), v16_splat((int16_t)offset));
        order_from_windows(plan, &handover->order[column], sources);
        handover->source[column] =
            column_of_window(plan, first_window_of_column(plan, column) + (size_t)offset);
    }
}

static inline void window_engine_plan(window_engine *engine, const window_plan *plan) {
    engine->plan = *plan;
    plan_handover(plan, &engine->forward, -1);
    plan_handover(plan, &engine->backward, 1);
}

/* Each window takes its neighbour's metrics from `leaving`; the outermost takes `known`. */
SIMD_INLINE void hand_over(rsc_code code, const window_engine *engine,
                           const window_handover *handover, rsc_metrics *to, const int16_t *known) {
    for (size_t column = 0; column < window_columns(&engine->plan); column++) {
        const rsc_metrics *from = &engine->leaving[handover->source[column]];
        const v16_order order = handover->order[column];
        const v16_mask outermost =
            v16_equal(windows_of_column(&engine->plan, column), v16_splat(handover->outermost));
        UNROLLED (state, rsc_states(code))
            to[column].of[state] = v16_select(outermost, v16_splat(known[state]),
                                              v16_reorder(from->of[state], &order));
    }
}

SIMD_INLINE size_t alpha_seed_row(const window_plan *plan) {
    return (plan->rows - plan->warm_up % plan->rows) % plan->rows;
}

/* Before a block's first iteration, with the plan and the trellis's `start` set. */
SIMD_INLINE void window_forget(rsc_code code, const window_plan *plan, window_trellis *trellis) {
    const size_t columns = window_columns(plan);
    memset(trellis->alpha_seed, 0, columns * sizeof(rsc_metrics));
    memset(trellis->beta_seed, 0, warmed_spans(plan) * columns * sizeof(rsc_metrics));
    if (alpha_seed_row(plan) == 0) {
        const v16_mask first = v16_equal(windows_of_column(plan, 0), v16_zero());
        for (int state = 0; state < rsc_states(code); state++)
            trellis->alpha_seed->of[state] =
                v16_select(first, v16_splat(trellis->start[state]), v16_zero());
    }
}

/* One column of a trellis. As a local copy, its pointers stay in registers across stores. */
typedef struct {
    const v16 *input, *parity[RSC_MAX_PARITIES];
} window_column;

SIMD_INLINE window_column column_at(rsc_code code, const window_trellis *trellis, size_t at) {
    window_column column = {.input = trellis->input + at};
    UNROLLED (which, code.parities)
        column.parity[which] = trellis->parity[which] + at;
    return column;
}

SIMD_INLINE void row_costs(rsc_code code, rsc_costs *costs, const window_column *column,
                           size_t row) {
    v16 parities[RSC_MAX_PARITIES];
    UNROLLED (which, code.parities)
        parities[which] = column->parity[which][row];
    rsc_set_costs(code, costs, column->input[row], parities);
}

/* Rows first to end - 1. Unless `stored` is NULL, it gets the metrics before each. */
SIMD_INLINE void run_forward(rsc_code code, bool logmap, rsc_metrics *to, const rsc_metrics *from,
                             window_column column, size_t first, size_t end, rsc_metrics *stored,
                             bool store) {
    rsc_metrics alpha;
    rsc_copy(code, &alpha, from);
    for (size_t row = first; row < end;) {
        const size_t stop = min_size(end, (row / NORMALISE_ROWS + 1) * NORMALISE_ROWS);
        for (; row < stop; row++) {
            rsc_costs costs;
            row_costs(code, &costs, &column, row);
            if (store)
                rsc_copy(code, stored++, &alpha);
            rsc_forward(code, logmap, &alpha, &costs);
        }
        rsc_normalise(code, &alpha);
    }
    rsc_copy(code, to, &alpha);
}

/* Rows end - 1 down to first. With a sink, `stored` ends with the forward metrics of those rows,
 * and `at` is the column's first vector. */
SIMD_INLINE void run_backward(rsc_code code, bool logmap, rsc_metrics *to, const rsc_metrics *from,
                              window_column column, size_t first, size_t end,
                              const rsc_metrics *stored_end, const window_sink *sink, size_t at) {
    rsc_metrics beta;
    rsc_copy(code, &beta, from);
    for (size_t row = end; row > first;) {
        const size_t stop = max_size(first, (row - 1) / NORMALISE_ROWS * NORMALISE_ROWS);
        while (row > stop) {
            rsc_costs costs;
            row_costs(code, &costs, &column, --row);
            if (sink)
                window_emit(sink, at + row,
                            rsc_backward_posterior(code, logmap, &beta, --stored_end, &costs),
                            costs.of[1]);
            else
                rsc_backward(code, logmap, &beta, &costs);
        }
        rsc_normalise(code, &beta);
    }
    rsc_copy(code, to, &beta);
}

SIMD_INLINE void warm_up_alpha(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis) {
    const window_plan *plan = &engine->plan;
    const rsc_metrics *from = trellis->alpha_seed;
    size_t first = alpha_seed_row(plan);
    for (size_t left = plan->warm_up; left > 0; left -= plan->rows - first, first = 0) {
        for (size_t column = 0; column < window_columns(plan); column++)
            run_forward(code, logmap, &engine->leaving[column], &from[column],
                        column_at(code, trellis, column * plan->rows), first, plan->rows, NULL,
                        false);
        hand_over(code, engine, &engine->forward, engine->alpha, trellis->start);
        from = engine->alpha;
    }
}

SIMD_INLINE size_t span_end(const window_plan *plan, size_t span) {
    return min_size((span + 1) * plan->span, plan->rows);
}

SIMD_INLINE void warm_up_beta(rsc_code code, bool logmap, const window_engine *engine,
                              const window_trellis *trellis, size_t span) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), target = span_end(plan, span);
    const rsc_metrics *from = trellis->beta_seed + span * columns;
    rsc_metrics *beta = engine->beta + span * columns;
    size_t end = (target + plan->warm_up) % plan->rows;
    for (size_t crossings = (target + plan->warm_up) / plan->rows;; crossings--) {
        for (size_t column = 0; column < columns; column++)
            run_backward(code, logmap, crossings ? &engine->leaving[column] : &beta[column],
                         &from[column], column_at(code, trellis, column * plan->rows),
                         crossings ? 0 : target, end, NULL, NULL, 0);
        if (crossings == 0)
            break;
        hand_over(code, engine, &engine->backward, beta, trellis->end);
        from = beta;
        end = plan->rows;
    }
}

/* One span of one column, forward and back. It keeps the seeds that lie in it. */
SIMD_INLINE void decode_span(rsc_code code, bool logmap, const window_engine *engine,
                             const window_trellis *trellis, const window_sink *sink, size_t span,
                             size_t column) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), at = column * plan->rows;
    const size_t first = span * plan->span, end = span_end(plan, span);
    const window_column rows = column_at(code, trellis, at);
    rsc_metrics *stored = engine->stored_alpha, *alpha = &engine->alpha[column];

    run_forward(code, logmap, alpha, alpha, rows, first, end, stored, true);
    const size_t alpha_row = alpha_seed_row(plan);
    if (first <= alpha_row && alpha_row < end)
        rsc_copy(code, &trellis->alpha_seed[column], &stored[alpha_row - first]);

    const size_t seeded_span = max_size(span, 1) - 1;
    const size_t beta_row = (span_end(plan, seeded_span) + plan->warm_up) % plan->rows;
    const rsc_metrics *from = &engine->beta[span * columns + column];
    for (size_t row = end; row > first;) {
        const bool to_seed = first <= beta_row && beta_row < row;
        const size_t stop = to_seed ? beta_row : first;
        rsc_metrics *to = &engine->leaving[column];
        run_backward(code, logmap, to, from, rows, stop, row, stored + (row - first), sink, at);
        if (to_seed)
            rsc_copy(code, &trellis->beta_seed[seeded_span * columns + column], to);
        from = to;
        row = stop;
    }
}

/* A half-iteration: gives the sink the posterior of every row. */
SIMD_INLINE void window_decode(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis, const window_sink *sink) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), spans = window_spans(plan);
    warm_up_alpha(code, logmap, engine, trellis);
    for (size_t span = 0; span < warmed_spans(plan); span++)
        warm_up_beta(code, logmap, engine, trellis, span);

    for (size_t span = 0; span < spans; span++) {
        for (size_t column = 0; column < columns; column++)
            decode_span(code, logmap, engine, trellis, sink, span, column);
        if (span == 0 && spans > 1)
            hand_over(code, engine, &engine->backward, engine->beta + (spans - 1) * columns,
                      trellis->end);
    }
}

#endif
