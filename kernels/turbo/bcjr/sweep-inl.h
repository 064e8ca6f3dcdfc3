/* The sweeps of a code known at compile time, with its metrics in registers. Both normalise at each
 * multiple of rsc_unnormalised_steps(), and where they stop.
 *
 * Parameters: RSC_STATES, as for step-inl.h.
 *   SWEEP_EMIT names the function that takes each posterior. It may overwrite input[at].
 *   SWEEP_INPUT, if defined, names one that makes the systematic plus prior LLRs from input[at].
 *   Both reach vectors through sweep_load() and sweep_store().
 *   SWEEP_SAVES_MEMORY, if defined, tells from the context whether to store half the metrics.
 *   Only 16-bit Max-Log may.
 *   RSC_CODE, if defined, is the only code that is passed in. It is never `with_parities`. */
#ifndef SOFTBIT_TURBO_BCJR_SWEEP_INL_H
#define SOFTBIT_TURBO_BCJR_SWEEP_INL_H

#if !defined(RSC_STATES) || !defined(SWEEP_EMIT)
#error "define RSC_STATES and SWEEP_EMIT before including this template"
#else

#include "simd/halves.h"
#include "turbo/bcjr/sweep.h"

/* Slices pay only in a step that is inlined and unrolled. A compact build has room for that with
 * one code, and needs GCC's `flatten` for it. A sliced sweep is never folded. */
#ifndef SOFTBIT_COMPACT
#define SWEEP_SLICES SIMD_SLICES
#elif SIMD_SLICES > 1 && defined(RSC_CODE) && !defined(__clang__)
#define SWEEP_SLICES SIMD_SLICES
#define SWEEP_FLATTENED
#undef SIMD_UNROLL
#define SIMD_UNROLL _Pragma("GCC unroll 32")
#else
#define SWEEP_SLICES 1
#endif

#include "turbo/bcjr/step-inl.h"

SIMD_INLINE void SWEEP_EMIT(const sweep *rows, size_t at, v16 posterior, v16 input);
#ifdef SWEEP_INPUT
SIMD_INLINE v16 SWEEP_INPUT(const sweep *rows, size_t at, v16 stored);
#else
#define SWEEP_INPUT(rows, at, stored) (stored)
#endif
#ifdef SWEEP_SAVES_MEMORY
SIMD_INLINE bool SWEEP_SAVES_MEMORY(const void *context);
#else
#define SWEEP_SAVES_MEMORY(context) false
#endif

SIMD_INLINE rsc_code sweep_code(const sweep *rows) {
#ifdef RSC_CODE
    (void)rows;
    return RSC_CODE;
#else
    return rows->code;
#endif
}

SIMD_INLINE void load_metrics(const sweep *rows, v16 *to, const v16 *from) {
    UNROLLED (state, rsc_states(sweep_code(rows)))
        to[state] = sweep_load(rows, from + state);
}

SIMD_INLINE void store_metrics(const sweep *rows, v16 *to, const v16 *from) {
    UNROLLED (state, rsc_states(sweep_code(rows)))
        sweep_store(rows, to + state, from[state]);
}

/* After four steps the states are back in their registers without moves. On x86, where moves are
 * free, two measure as fast. */
enum { UNROLLED_ROWS = V16_LANES > 8 ? 2 : 4 };

/* A slot stores one set of forward metrics. Where stores are the bottleneck, only every other row
 * has one, and the rest are computed again on the way back. That also spares the cache. */
SIMD_INLINE size_t rows_per_slot(const sweep *rows) {
    return (SIMD_SLOW_STORES && !rows->folded) || rows->saves_memory ? 2 : 1;
}

/* The slots that a span takes, unless it is folded. */
SIMD_INLINE size_t sweep_slots(size_t rows) { return divide_up(rows, SIMD_SLOW_STORES ? 2 : 1); }

/* These take a row as a multiple of rows_per_slot() and an offset, which is often a constant. */
SIMD_INLINE v16 *slot_of(const sweep *rows, size_t base, size_t offset) {
    const size_t states = (size_t)rsc_states(sweep_code(rows));
    v16 *first = rows->stored + base * (states / rows_per_slot(rows));
    return first + offset / rows_per_slot(rows) * states;
}

/* Returns the row's input. */
SIMD_INLINE v16 row_costs(const sweep *rows, rsc_costs *costs, size_t row) {
    const size_t at = rows->at + row;
    const v16 input = SWEEP_INPUT(rows, at, sweep_load(rows, rows->input + at));
    v16 parities[RSC_MAX_PARITIES];
    UNROLLED (which, RSC_MAX_PARITIES)
        parities[which] =
            which < sweep_code(rows).parities ? sweep_load(rows, rows->parity[which] + at) : input;
    if (rows->folded) {
        const v16 parity = parities[0];
        parities[0] = v16_join_halves(parity, input);
        rsc_set_costs(sweep_code(rows), rows->kind, costs, v16_join_halves(input, parity),
                      parities);
    } else {
        rsc_set_costs(sweep_code(rows), rows->kind, costs, input, parities);
    }
    return input;
}

SIMD_INLINE void row_forward(const sweep *rows, v16 *alpha, size_t base, size_t offset) {
    rsc_costs costs;
    row_costs(rows, &costs, base + offset);
    if (rows->decoding && offset % rows_per_slot(rows) == 0)
        store_metrics(rows, slot_of(rows, base, offset), alpha);
    rsc_forward(sweep_code(rows), rows->kind, alpha, &costs);
}

/* Max-Log's posterior LLR of the input bit in the lower lanes, and of the parity in the upper. */
SIMD_INLINE v16 folded_backward(rsc_code code, v16 *beta, const v16 *alpha,
                                const rsc_costs *costs) {
    v16 labelled[RSC_LABELS];
    rsc_backward_labelled(code, MAXLOG_16, labelled, beta, alpha, costs);
    return v16_sub(v16_min(labelled[3], v16_join_halves(labelled[1], labelled[2])),
                   v16_min(labelled[0], v16_join_halves(labelled[2], labelled[1])));
}

SIMD_INLINE void row_backward(const sweep *rows, v16 *beta, size_t base, size_t offset) {
    const size_t row = base + offset;
    rsc_costs costs;
    if (!rows->decoding) {
        row_costs(rows, &costs, row);
        rsc_backward(sweep_code(rows), rows->kind, beta, &costs);
        return;
    }
    const v16 *alpha = slot_of(rows, base, offset);
    rsc_metrics again;
    if (SWEEP_SLICES > 1 || offset % rows_per_slot(rows) != 0) {
        load_metrics(rows, again, alpha);
        alpha = again;
    }
    if (offset % rows_per_slot(rows) != 0) {
        row_costs(rows, &costs, row - 1);
        rsc_forward(sweep_code(rows), rows->kind, again, &costs);
    }
    const v16 input = row_costs(rows, &costs, row);
    v16 posteriors[1 + RSC_MAX_PARITIES];
    if (rows->with_parities)
        rsc_backward_outputs(sweep_code(rows), rows->kind, posteriors, beta, alpha, &costs);
    else if (rows->folded)
        posteriors[0] = folded_backward(sweep_code(rows), beta, alpha, &costs);
    else
        posteriors[0] = rsc_backward_posterior(sweep_code(rows), rows->kind, beta, alpha, &costs);
    SWEEP_EMIT(rows, rows->at + row, posteriors[0], input);
    UNROLLED (which, RSC_MAX_PARITIES)
        if (rows->with_parities && which < sweep_code(rows).parities)
            sweep_store(rows, rows->parity_posterior[which] + rows->at + row,
                        posteriors[1 + which]);
}

/* Longer steps gain nothing from unrolling, and small firmware has no room for it. */
SIMD_INLINE bool worth_unrolling(const sweep *rows) {
#if defined(__OPTIMIZE_SIZE__) || defined(SOFTBIT_COMPACT)
    (void)rows;
    return false;
#else
    return rows->kind != LOGMAP_16 && !rows->with_parities && rsc_states(sweep_code(rows)) <= 8;
#endif
}

/* These two take metrics that have just reached the edge before `row`. */
SIMD_INLINE void normalise_on_the_way(const sweep *rows, v16 *metrics, size_t row) {
    if (row % rsc_unnormalised_steps(sweep_code(rows)) == 0)
        rsc_normalise(sweep_code(rows), rows->kind, metrics);
}

SIMD_INLINE void normalise_at_the_end(const sweep *rows, v16 *metrics, size_t row) {
    /* Normalising changes what saturates later, so at 8 bits it must not depend on the seeds. */
    const bool pausing = rows->decoding && rows->kind == MAXLOG_8;
    if (row % rsc_unnormalised_steps(sweep_code(rows)) != 0 && !pausing)
        rsc_normalise(sweep_code(rows), rows->kind, metrics);
}

SIMD_INLINE void slice_forward(const sweep *rows, v16 *to, const v16 *from, size_t first,
                               size_t end) {
    rsc_metrics alpha;
    load_metrics(rows, alpha, from);
    size_t row = first;
    while (row < end) {
        if (worth_unrolling(rows) && row % UNROLLED_ROWS == 0 && end - row >= UNROLLED_ROWS) {
            do {
                UNROLLED (i, UNROLLED_ROWS)
                    row_forward(rows, alpha, row, i);
                row += UNROLLED_ROWS;
                normalise_on_the_way(rows, alpha, row);
            } while (row + UNROLLED_ROWS <= end);
        } else {
            row_forward(rows, alpha, row - row % rows_per_slot(rows), row % rows_per_slot(rows));
            normalise_on_the_way(rows, alpha, ++row);
        }
    }
    normalise_at_the_end(rows, alpha, row);
    store_metrics(rows, to, alpha);
}

SIMD_INLINE void slice_backward(const sweep *rows, v16 *to, const v16 *from, size_t first,
                                size_t end) {
    rsc_metrics beta;
    load_metrics(rows, beta, from);
    size_t row = end;
    const bool unrolled = worth_unrolling(rows) && first % UNROLLED_ROWS == 0;
    const size_t last_single = unrolled ? end - end % UNROLLED_ROWS : first;
    while (row > last_single) {
        row--;
        row_backward(rows, beta, row - row % rows_per_slot(rows), row % rows_per_slot(rows));
        normalise_on_the_way(rows, beta, row);
    }
    while (unrolled && row > first) {
        row -= UNROLLED_ROWS;
        UNROLLED (i, UNROLLED_ROWS)
            row_backward(rows, beta, row, UNROLLED_ROWS - 1 - i);
        normalise_on_the_way(rows, beta, row);
    }
    normalise_at_the_end(rows, beta, row);
    store_metrics(rows, to, beta);
}

SIMD_INLINE void run_slices(sweep *rows, bool forward, v16 *to, const v16 *from, size_t first,
                            size_t end) {
    rows->saves_memory = rows->kind == MAXLOG_16 && SWEEP_SAVES_MEMORY(rows->context);
    rows->sliced = SWEEP_SLICES > 1;
    for (rows->slice = 0; rows->slice < SWEEP_SLICES; rows->slice++)
        if (forward)
            slice_forward(rows, to, from, first, end);
        else
            slice_backward(rows, to, from, first, end);
}

#ifdef SWEEP_FLATTENED
/* One copy of each kind's loops, in which the code is a constant. */
static __attribute__((flatten, noinline)) void
run_sweep(const sweep *rows, bool forward, v16 *to, const v16 *from, size_t first, size_t end) {
    UNROLLED (kind, MAXLOG_8 + 1) {
        sweep known = {.kind = (metric_kind)kind,
                       .decoding = rows->decoding,
                       .context = rows->context,
                       .at = rows->at,
                       .input = rows->input,
                       .parity = {rows->parity[0]},
                       .stored = rows->stored};
        if (known.kind == rows->kind)
            run_slices(&known, forward, to, from, first, end);
    }
}
#undef SIMD_UNROLL
#define SIMD_UNROLL
#else
#define run_sweep run_slices
#endif

/* Rows first to end - 1. */
SIMD_INLINE void sweep_forward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    run_sweep(&rows, true, to, from, first, end);
}

/* Rows end - 1 down to first. */
SIMD_INLINE void sweep_backward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    run_sweep(&rows, false, to, from, first, end);
}

#endif
#endif
