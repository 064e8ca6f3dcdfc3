/* The forward-backward algorithm for a block whose windows fill only half of a vector. With AVX2 it
 * is about twice as fast as windows-inl.h there.
 *
 * LTE's parity polynomial is its feedback polynomial mirrored. So its backward recursion is its
 * forward one, with each state's bits reversed and the input and the parity swapped. One sweep can
 * then run from both ends of every window. In the middle the halves trade metrics, and sweep back.
 *
 *                 lower half   upper half
 *     vector 0    row 0        row R - 1      | inward,    ^ outward,
 *     vector 1    row 1        row R - 2      v storing    | emitting
 *
 * It gives the bits of windows-inl.h, for Max-Log, one span, and a warm-up that starts in the
 * nearer half of a window.
 *
 * Parameters: RSC_STATES and SWEEP_EMIT, as for sweep-inl.h. */
#ifndef SOFTBIT_TURBO_BCJR_FOLDED_INL_H
#define SOFTBIT_TURBO_BCJR_FOLDED_INL_H

#if !defined(RSC_STATES) || !defined(SWEEP_EMIT)
#error "define RSC_STATES and SWEEP_EMIT before including this template"
#else

#include "turbo/bcjr/sweep-inl.h"
#include "turbo/bcjr/window_lanes.h"

typedef struct {
    v16 *input, *parity; /* folded rows */
    v16 *known; /* metrics before the block's first step; in the upper half, after its last */
    v16 *seed;  /* metrics from the last iteration */
} folded_trellis;

typedef struct {
    window_plan plan;
    v16_order neighbours;
    union {
        v16 *stored;   /* during a half-iteration: [folded_vectors()] sets of metrics */
        void *scratch; /* between half-iterations */
    };
} folded_engine;

/* With an odd number of rows, the last vector has the middle one twice. */
SIMD_INLINE size_t folded_vectors(const window_plan *plan) { return (plan->rows + 1) / 2; }

/* Where a row starts, in lanes from the start of vector 0. */
SIMD_INLINE size_t folded_place(const window_plan *plan, size_t row) {
    return HALF_LANES * min_size(2 * row, 2 * (plan->rows - 1 - row) + 1);
}

SIMD_INLINE int mirrored_state(int state) { return (state & 1) << 2 | (state & 2) | state >> 2; }

static inline void folded_engine_plan(folded_engine *engine, const window_plan *plan) {
    const v16 neighbours =
        v16_add(windows_of_column(plan, 0), v16_join_halves(v16_splat(-1), v16_splat(1)));
    const v16 other_half = v16_join_halves(v16_splat(HALF_LANES), v16_zero());
    engine->plan = *plan;
    v16_order_set(&engine->neighbours, v16_add(lanes_of_windows(plan, neighbours), other_half));
}

/* Before a block's first iteration. */
SIMD_INLINE void folded_begin(const folded_trellis *trellis, const int16_t *start, const v16 *end) {
    UNROLLED (state, RSC_STATES) {
        trellis->known[state] =
            v16_join_halves(v16_splat(start[state]), end[mirrored_state(state)]);
        trellis->seed[state] = v16_zero();
    }
}

/* At the windows' edges: each takes from its neighbours, and the outermost what is known. */
SIMD_INLINE void cross_edges(const folded_engine *engine, const folded_trellis *trellis,
                             v16_mask outermost, v16 *metrics) {
    rsc_metrics taken;
    UNROLLED (state, RSC_STATES)
        taken[state] = v16_reorder(metrics[mirrored_state(state)], &engine->neighbours);
    UNROLLED (state, RSC_STATES)
        metrics[state] = v16_select(outermost, trellis->known[state], taken[state]);
}

SIMD_INLINE void cross_middle(v16 *metrics) {
    rsc_metrics taken;
    UNROLLED (state, RSC_STATES)
        taken[state] = v16_swap_halves(metrics[mirrored_state(state)]);
    rsc_copy(RSC_LTE, metrics, taken);
}

/* A half-iteration: emits the posterior of every vector. */
SIMD_INLINE void folded_decode(const folded_engine *engine, const folded_trellis *trellis,
                               const void *context) {
    const window_plan plan = engine->plan;
    const size_t inward = plan.rows / 2, outward = folded_vectors(&plan);
    const v16_mask outermost =
        v16_equal(windows_of_column(&plan, 0),
                  v16_join_halves(v16_zero(), v16_splat((int16_t)(plan.windows - 1))));
    sweep rows = {.code = RSC_LTE,
                  .folded = true,
                  .context = context,
                  .input = trellis->input,
                  .parity = {trellis->parity},
                  .stored = engine->stored};

    const size_t seed_row = plan.warm_up % plan.rows;
    rsc_metrics metrics;
    rsc_copy(RSC_LTE, metrics, trellis->seed);
    for (size_t leg = 0; leg <= plan.warm_up / plan.rows; leg++) { /* the warm-up */
        if (leg > 0) {
            sweep_forward(rows, metrics, metrics, 0, inward);
            cross_middle(metrics);
        }
        sweep_backward(rows, metrics, metrics, 0, leg == 0 ? seed_row : outward);
        cross_edges(engine, trellis, outermost, metrics);
    }

    rows.decoding = true;
    sweep_forward(rows, metrics, metrics, 0, inward);
    if (inward < outward)
        rsc_copy(RSC_LTE, slot_of(&rows, inward, 0), metrics);
    cross_middle(metrics);
    size_t row = outward;
    while (row > 0) {
        if (row == seed_row)
            rsc_copy(RSC_LTE, trellis->seed, metrics);
        const size_t stop = row > seed_row ? seed_row : 0;
        sweep_backward(rows, metrics, metrics, stop, row);
        row = stop;
    }
}

#endif
#endif
