/* The forward-backward algorithm with one window of the block in each lane.
 *
 * The metrics at a window's edge are unknown, so a warm-up estimates them. It starts some steps
 * away, from a seed: the metrics that stood there in the last iteration. It may cross several
 * short windows.
 *
 *     window w - 1            | window w                 | window w + 1
 *          seed --warm-up-->  | ---forward, storing--->  |
 *                             | <--backward, emitting--  |  <--warm-up-- seed
 *
 * Parameters: SWEEP_EMIT, RSC_STATES and perhaps SWEEP_INPUT, for the sweeps of sweep-inl.h; or
 * SWEEP_EMIT and SWEEP_TABLES, for those of tabled_sweep-inl.h. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOWS_INL_H
#define SOFTBIT_TURBO_BCJR_WINDOWS_INL_H

#if !defined(SWEEP_EMIT) || !(defined(RSC_STATES) || defined(SWEEP_TABLES))
#error "define SWEEP_EMIT, and RSC_STATES or SWEEP_TABLES, before including this template"
#else

#include "turbo/bcjr/window_state.h"

#ifdef SWEEP_TABLES
#include "turbo/bcjr/tabled_sweep-inl.h"
#define SWEEP_FORWARD tabled_forward
#define SWEEP_BACKWARD tabled_backward
#define COPY_METRICS tabled_copy
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `state` is being declared. */
#define EACH_STATE(state, code) for (int state = 0; (state) < rsc_states(code); (state)++)
#else
#include "turbo/bcjr/sweep-inl.h"
#define SWEEP_FORWARD sweep_forward
#define SWEEP_BACKWARD sweep_backward
#define COPY_METRICS rsc_copy
#define EACH_STATE(state, code) UNROLLED (state, rsc_states(code))
#endif

/* The rows from vector `at` on. */
SIMD_INLINE sweep sweep_from(rsc_code code, metric_kind kind, const window_trellis *trellis,
                             const void *context, size_t at) {
    sweep rows = {
        .code = code, .kind = kind, .context = context, .at = at, .input = trellis->input};
    UNROLLED (which, RSC_MAX_PARITIES)
        rows.parity[which] = trellis->parity[which];
    return rows;
}

SIMD_INLINE sweep with_parities(sweep rows, v16 *const *parity_posterior) {
    rows.with_parities = true;
    UNROLLED (which, RSC_MAX_PARITIES)
        rows.parity_posterior[which] = parity_posterior[which];
    return rows;
}

/* Where a row lies within a span; or `length`, which no sweep starts from, if it lies outside. */
SIMD_INLINE size_t row_in_span(size_t row, size_t first, size_t length) {
    return row >= first && row < first + length ? row - first : length;
}

/* Decodes a span, once the metrics at its two edges are known. `rows` are those of the whole
 * column. Each sweep is cut in two at a seed's row, to save the metrics there. The backward metrics
 * end up in the engine's `leaving`. */
SIMD_INLINE void decode_span(sweep rows, const window_engine *engine, const window_trellis *trellis,
                             v16 *const *parity_posterior, size_t span, size_t column) {
    const rsc_code code = rows.code;
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan);
    const size_t first = span * plan->span, length = span_end(plan, span) - first;
    rows.at += first;
    rows.decoding = true;
    rows.stored = engine->stored_alpha;

    v16 *alpha = metrics_at(code, engine->alpha, column);
    const size_t alpha_row =
        trellis->alpha_seed ? row_in_span(alpha_seed_row(plan), first, length) : length;
    size_t row = 0;
    while (row < length) {
        if (row == alpha_row)
            COPY_METRICS(code, metrics_at(code, trellis->alpha_seed, column), alpha);
        const size_t stop = row < alpha_row ? alpha_row : length;
        SWEEP_FORWARD(rows, alpha, alpha, row, stop);
        row = stop;
    }

    const size_t seeded_span = max_size(span, 1) - 1;
    const size_t beta_row = row_in_span(beta_seed_row(plan, seeded_span), first, length);
    v16 *beta = metrics_at(code, engine->leaving, column);
    const v16 *from = metrics_at(code, engine->beta, span * columns + column);
    while (row > 0) {
        const size_t stop = beta_row < row ? beta_row : 0;
        if (parity_posterior)
            SWEEP_BACKWARD(with_parities(rows, parity_posterior), beta, from, stop, row);
        else
            SWEEP_BACKWARD(rows, beta, from, stop, row);
        if (stop == beta_row)
            COPY_METRICS(code, metrics_at(code, trellis->beta_seed, seeded_span * columns + column),
                         beta);
        row = stop;
        from = beta;
    }
}

/* Each window takes its neighbour's metrics from `leaving`; the outermost takes `known`. */
SIMD_INLINE void hand_over(rsc_code code, metric_kind kind, const window_engine *engine,
                           const window_handover *handover, v16 *to, const int16_t *known) {
    for (size_t column = 0; column < window_columns(&engine->plan); column++) {
        const v16 *from = metrics_at(code, engine->leaving, handover->source[column]);
        const window_order order = handover->order[column];
        v16 *moved = metrics_at(code, to, column);
        EACH_STATE (state, code)
            moved[state] = reorder_windows(kind == MAXLOG_8, from[state], &order);
    }
    v16 *outermost = metrics_at(code, to, handover->outermost_column);
    const v16 bits = handover->outermost_bits;
    EACH_STATE (state, code)
        outermost[state] = replace_bits(outermost[state], bits, metric_splat(kind, known[state]));
}

/* A warm-up has a leg in each window that it enters. `rows` are those of column 0. */
SIMD_INLINE void warm_up_alpha(sweep rows, const window_engine *engine,
                               const window_trellis *trellis) {
    const window_plan *plan = &engine->plan;
    v16 *from = trellis->alpha_seed;
    size_t first = alpha_seed_row(plan), steps_left = plan->warm_up;
    while (steps_left > 0) {
        for (size_t column = 0; column < window_columns(plan); column++) {
            rows.at = column * plan->rows;
            SWEEP_FORWARD(rows, metrics_at(rows.code, engine->leaving, column),
                          metrics_at(rows.code, from, column), first, plan->rows);
        }
        hand_over(rows.code, rows.kind, engine, &engine->forward, engine->alpha, trellis->start);
        steps_left -= plan->rows - first;
        first = 0;
        from = engine->alpha;
    }
}

SIMD_INLINE void warm_up_beta(sweep rows, const window_engine *engine,
                              const window_trellis *trellis, size_t span) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), target = span_end(plan, span);
    const size_t last_leg = small_quotient(target + plan->warm_up, plan->rows);
    v16 *from = metrics_at(rows.code, trellis->beta_seed, span * columns);
    v16 *beta = metrics_at(rows.code, engine->beta, span * columns);
    size_t end = beta_seed_row(plan, span);
    for (size_t leg = 0; leg <= last_leg; leg++) {
        const size_t first = leg == last_leg ? target : 0;
        v16 *to = leg == last_leg ? beta : engine->leaving;
        for (size_t column = 0; column < columns; column++) {
            rows.at = column * plan->rows + first;
            SWEEP_BACKWARD(rows, metrics_at(rows.code, to, column),
                           metrics_at(rows.code, from, column), 0, end - first);
        }
        if (leg < last_leg)
            hand_over(rows.code, rows.kind, engine, &engine->backward, beta, trellis->end);
        from = beta;
        end = plan->rows;
    }
}

/* A half-iteration: emits the posterior of every row.
 * `parity_posterior` is NULL, or [RSC_MAX_PARITIES] rows for those of the parities. */
SIMD_INLINE void window_decode(rsc_code code, metric_kind kind, const window_engine *engine,
                               const window_trellis *trellis, const void *context,
                               v16 *const *parity_posterior) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), spans = window_spans(plan);
    warm_up_alpha(sweep_from(code, kind, trellis, context, 0), engine, trellis);
    for (size_t span = 0; span < warmed_spans(plan); span++)
        warm_up_beta(sweep_from(code, kind, trellis, context, 0), engine, trellis, span);

    for (size_t span = 0; span < spans; span++) {
        for (size_t column = 0; column < columns; column++)
            decode_span(sweep_from(code, kind, trellis, context, column * plan->rows), engine,
                        trellis, parity_posterior, span, column);
        if (span == 0 && spans > 1)
            hand_over(code, kind, engine, &engine->backward,
                      metrics_at(code, engine->beta, (spans - 1) * columns), trellis->end);
    }
}

#endif
#endif
