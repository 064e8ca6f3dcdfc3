/* What windows-inl.h keeps in memory. A set of metrics is one vector for each state. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOW_STATE_H
#define SOFTBIT_TURBO_BCJR_WINDOW_STATE_H

#include "core/arena.h"
#include "spec/trellis/rsc_code.h"
#include "turbo/bcjr/metrics.h"
#include "turbo/bcjr/window_lanes.h"

SIMD_INLINE v16 *metrics_at(rsc_code code, v16 *sets, size_t index) {
    return sets + index * (size_t)rsc_states(code);
}

/* One constituent code's share of a block. */
typedef struct {
    v16 *input;                    /* rows of systematic plus prior LLRs */
    v16 *parity[RSC_MAX_PARITIES]; /* rows */
    int16_t *start;                /* [states] metrics before the block's first step */
    int16_t *end;                  /* and after its last */
    v16 *alpha_seed;               /* [columns] from the last iteration; or NULL */
    v16 *beta_seed;                /* [warmed spans][columns] */
} window_trellis;

/* A step from each window to its neighbour. */
typedef struct {
    window_order order[MAX_COLUMNS];
    /* Where the window lies that has no neighbour to take from. */
    v16 outermost_bits;
    size_t outermost_column;
    size_t source[MAX_COLUMNS]; /* column */
} window_handover;

/* What the constituent codes share. */
typedef struct {
    window_plan plan;
    window_handover forward, backward;
    union {
        v16 *stored_alpha; /* during a half-iteration: for one span */
        v16 *scratch;      /* between half-iterations */
    };
    v16 *alpha;   /* [columns] at the start of the current span */
    v16 *beta;    /* [spans][columns] at the end of each span */
    v16 *leaving; /* [columns] on the way to the neighbour */
} window_engine;

/* The last of several spans needs no warm-up: by its turn, the next window's first is done. */
SIMD_INLINE size_t warmed_spans(const window_plan *plan) {
    return max_size(window_spans(plan), 2) - 1;
}

/* For `slots` sets of forward metrics, and `scratch_vectors` of scratch. */
static inline void window_engine_lay_out(window_engine *engine, arena *memory, size_t states,
                                         const window_plan *plan, size_t slots,
                                         size_t scratch_vectors) {
    const size_t row_metrics = states * window_columns(plan);
    engine->stored_alpha = ARENA_TAKE(memory, v16, max_size(states * slots, scratch_vectors));
    engine->alpha = ARENA_TAKE(memory, v16, row_metrics);
    engine->beta = ARENA_TAKE(memory, v16, row_metrics * window_spans(plan));
    engine->leaving = ARENA_TAKE(memory, v16, row_metrics);
}

/* All but the rows. */
static inline void window_trellis_lay_out(window_trellis *trellis, arena *memory, size_t states,
                                          const window_plan *plan) {
    const size_t row_metrics = states * window_columns(plan);
    trellis->start = ARENA_TAKE(memory, int16_t, states);
    trellis->end = ARENA_TAKE(memory, int16_t, states);
    trellis->alpha_seed = ARENA_TAKE(memory, v16, row_metrics);
    trellis->beta_seed = ARENA_TAKE(memory, v16, row_metrics * warmed_spans(plan));
}

static inline void plan_handover(const window_plan *plan, window_handover *handover, int offset) {
    const size_t outermost = offset < 0 ? 0 : plan->windows - 1;
    handover->outermost_column = column_of_window(plan, outermost);
    handover->outermost_bits = bits_of_window(plan, handover->outermost_column, outermost);
    for (size_t column = 0; column < window_columns(plan); column++) {
        const v16 sources = v16_add(windows_of_column(plan, column), v16_splat((int16_t)offset));
        set_window_order(plan, &handover->order[column], sources);
        handover->source[column] =
            column_of_window(plan, first_window_of_column(plan, column) + (size_t)offset);
    }
}

static inline void window_engine_plan(window_engine *engine, const window_plan *plan) {
    engine->plan = *plan;
    plan_handover(plan, &engine->forward, -1);
    plan_handover(plan, &engine->backward, 1);
}

/* The row of the step that lies so far from a window's start. */
SIMD_INLINE size_t row_of_step(const window_plan *plan, size_t step) {
    return step - small_quotient(step, plan->rows) * plan->rows;
}

SIMD_INLINE size_t alpha_seed_row(const window_plan *plan) {
    const size_t past = row_of_step(plan, plan->warm_up);
    return past > 0 ? plan->rows - past : 0;
}

SIMD_INLINE size_t beta_seed_row(const window_plan *plan, size_t span) {
    return row_of_step(plan, span_end(plan, span) + plan->warm_up);
}

/* Before a block's first iteration, with the plan and the trellis's `start` set. */
SIMD_INLINE void reset_seeds(rsc_code code, const window_plan *plan, window_trellis *trellis) {
    const size_t bytes = window_columns(plan) * (size_t)rsc_states(code) * sizeof(v16);
    memset(trellis->alpha_seed, plan->narrow ? ALPHA_OFFSET : 0, bytes);
    memset(trellis->beta_seed, 0, warmed_spans(plan) * bytes);
    if (alpha_seed_row(plan) != 0)
        return;
    const metric_kind kind = metric_kind_of(plan->narrow, false);
    const v16 first = bits_of_window(plan, 0, 0);
    for (int state = 0; state < rsc_states(code); state++)
        trellis->alpha_seed[state] = replace_bits(trellis->alpha_seed[state], first,
                                                  metric_splat(kind, trellis->start[state]));
}

#endif
