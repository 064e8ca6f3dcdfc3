/* The forward-backward algorithm with one window of the block in each lane.
 *
 * Nobody knows the metrics at a window's edge. A warm-up finds them: it starts some steps away,
 * from the metrics that stood there in the last iteration, and may cross several short windows.
 *
 * The includer defines what rsc.h and sweep.h ask for. */
#ifndef SOFTBIT_TRELLIS_WINDOWS_H
#define SOFTBIT_TRELLIS_WINDOWS_H

#include "core/arena.h"
#include "trellis/sweep.h"
#include "trellis/window_lanes.h"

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
    rsc_metrics *stored_alpha; /* for one span */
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
    engine->stored_alpha = ARENA_TAKE(memory, rsc_metrics, sweep_slots(span));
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
        v16_order_set(&handover->order[column], lanes_of_windows(plan, sources));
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

/* The rows from vector `at` on. */
SIMD_INLINE sweep sweep_from(rsc_code code, bool logmap, const window_trellis *trellis,
                             const sweep_sink *sink, size_t at) {
    sweep rows = {.code = code, .logmap = logmap, .sink = sink, .at = at, .input = trellis->input};
    UNROLLED (which, code.parities)
        rows.parity[which] = trellis->parity[which];
    return rows;
}

SIMD_INLINE void warm_up_alpha(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis, const sweep_sink *sink) {
    const window_plan *plan = &engine->plan;
    const rsc_metrics *from = trellis->alpha_seed;
    size_t first = alpha_seed_row(plan);
    for (size_t left = plan->warm_up; left > 0; left -= plan->rows - first, first = 0) {
        for (size_t column = 0; column < window_columns(plan); column++)
            sweep_forward(sweep_from(code, logmap, trellis, sink, column * plan->rows + first),
                          &engine->leaving[column], &from[column], 0, plan->rows - first);
        hand_over(code, engine, &engine->forward, engine->alpha, trellis->start);
        from = engine->alpha;
    }
}

SIMD_INLINE size_t span_end(const window_plan *plan, size_t span) {
    return min_size((span + 1) * plan->span, plan->rows);
}

SIMD_INLINE void warm_up_beta(rsc_code code, bool logmap, const window_engine *engine,
                              const window_trellis *trellis, const sweep_sink *sink, size_t span) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), target = span_end(plan, span);
    const rsc_metrics *from = trellis->beta_seed + span * columns;
    rsc_metrics *beta = engine->beta + span * columns;
    size_t end = (target + plan->warm_up) % plan->rows;
    for (size_t crossings = (target + plan->warm_up) / plan->rows;; crossings--) {
        const size_t first = crossings ? 0 : target;
        for (size_t column = 0; column < columns; column++)
            sweep_backward(sweep_from(code, logmap, trellis, sink, column * plan->rows + first),
                           crossings ? &engine->leaving[column] : &beta[column], &from[column], 0,
                           end - first);
        if (crossings == 0)
            break;
        hand_over(code, engine, &engine->backward, beta, trellis->end);
        from = beta;
        end = plan->rows;
    }
}

/* One span of one column, forward and back. Each way it pauses at a seed's row, to keep it. */
SIMD_INLINE void decode_span(rsc_code code, bool logmap, const window_engine *engine,
                             const window_trellis *trellis, const sweep_sink *sink, size_t span,
                             size_t column) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan);
    const size_t first = span * plan->span, length = span_end(plan, span) - first;
    sweep rows = sweep_from(code, logmap, trellis, sink, column * plan->rows + first);
    rows.decoding = true;
    rows.stored = engine->stored_alpha;

    rsc_metrics *alpha = &engine->alpha[column];
    const size_t alpha_pause = alpha_seed_row(plan) - first; /* wraps if before the span */
    for (size_t row = 0, stop; row < length; row = stop) {
        if (row == alpha_pause)
            rsc_copy(code, &trellis->alpha_seed[column], alpha);
        stop = row < alpha_pause ? min_size(alpha_pause, length) : length;
        sweep_forward(rows, alpha, alpha, row, stop);
    }

    const size_t seeded_span = max_size(span, 1) - 1;
    const size_t beta_pause = (span_end(plan, seeded_span) + plan->warm_up) % plan->rows - first;
    rsc_metrics *beta = &engine->leaving[column];
    const rsc_metrics *from = &engine->beta[span * columns + column];
    for (size_t row = length, stop; row > 0; row = stop, from = beta) {
        stop = beta_pause < row ? beta_pause : 0;
        sweep_backward(rows, beta, from, stop, row);
        if (stop == beta_pause)
            rsc_copy(code, &trellis->beta_seed[seeded_span * columns + column], beta);
    }
}

/* A half-iteration: gives the sink the posterior of every row. */
SIMD_INLINE void window_decode(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis, const sweep_sink *sink) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), spans = window_spans(plan);
    warm_up_alpha(code, logmap, engine, trellis, sink);
    for (size_t span = 0; span < warmed_spans(plan); span++)
        warm_up_beta(code, logmap, engine, trellis, sink, span);

    for (size_t span = 0; span < spans; span++) {
        for (size_t column = 0; column < columns; column++)
            decode_span(code, logmap, engine, trellis, sink, span, column);
        if (span == 0 && spans > 1)
            hand_over(code, engine, &engine->backward, engine->beta + (spans - 1) * columns,
                      trellis->end);
    }
}

#endif
