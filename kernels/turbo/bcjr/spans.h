/* Decoding a span of rows, forward and back, once the metrics at its two edges are known.
 *
 * The includer first includes sweep.h or sweep_tabled.h. */
#ifndef SOFTBIT_TURBO_BCJR_SPANS_H
#define SOFTBIT_TURBO_BCJR_SPANS_H

#include "turbo/bcjr/sweep_rows.h"
#include "turbo/bcjr/window_state.h"

/* The rows from vector `at` on. */
SIMD_INLINE sweep sweep_from(rsc_code code, bool logmap, const window_trellis *trellis,
                             const sweep_sink *sink, size_t at) {
    sweep rows = {.code = code, .logmap = logmap, .sink = sink, .at = at, .input = trellis->input};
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

SIMD_INLINE size_t span_end(const window_plan *plan, size_t span) {
    return min_size((span + 1) * plan->span, plan->rows);
}

/* `rows` are those of the whole column. Each way it pauses at a seed's row, to keep it. The
 * backward metrics end up in the engine's `leaving`. */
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
    /* A pause wraps, and is never reached, if its row lies before the span. */
    const size_t alpha_pause = trellis->alpha_seed ? alpha_seed_row(plan) - first : SIZE_MAX;
    for (size_t row = 0, stop; row < length; row = stop) {
        if (row == alpha_pause)
            rsc_copy(code, metrics_at(code, trellis->alpha_seed, column), alpha);
        stop = row < alpha_pause ? min_size(alpha_pause, length) : length;
        sweep_forward(rows, alpha, alpha, row, stop);
    }

    const size_t seeded_span = max_size(span, 1) - 1;
    const size_t beta_pause = (span_end(plan, seeded_span) + plan->warm_up) % plan->rows - first;
    v16 *beta = metrics_at(code, engine->leaving, column);
    const v16 *from = metrics_at(code, engine->beta, span * columns + column);
    for (size_t row = length, stop; row > 0; row = stop, from = beta) {
        stop = beta_pause < row ? beta_pause : 0;
        if (parity_posterior)
            sweep_backward(with_parities(rows, parity_posterior), beta, from, stop, row);
        else
            sweep_backward(rows, beta, from, stop, row);
        if (stop == beta_pause)
            rsc_copy(code, metrics_at(code, trellis->beta_seed, seeded_span * columns + column),
                     beta);
    }
}

#endif
