/* The forward-backward algorithm with one window of the block in each lane.
 *
 * Nobody knows the metrics at a window's edge. A warm-up finds them: it starts some steps away,
 * from the metrics that stood there in the last iteration, and may cross several short windows.
 *
 * The includer first includes sweep.h or sweep_tabled.h. */
#ifndef SOFTBIT_TURBO_BCJR_WINDOWS_H
#define SOFTBIT_TURBO_BCJR_WINDOWS_H

#include "turbo/bcjr/spans.h"

/* Each window takes its neighbour's metrics from `leaving`; the outermost takes `known`. */
SIMD_INLINE void hand_over(rsc_code code, const window_engine *engine,
                           const window_handover *handover, v16 *to, const int16_t *known) {
    for (size_t column = 0; column < window_columns(&engine->plan); column++) {
        const v16 *from = metrics_at(code, engine->leaving, handover->source[column]);
        const v16_order order = handover->order[column];
        const v16_mask outermost =
            v16_equal(windows_of_column(&engine->plan, column), v16_splat(handover->outermost));
        for (int state = 0; state < rsc_states(code); state++)
            metrics_at(code, to, column)[state] =
                v16_select(outermost, v16_splat(known[state]), v16_reorder(from[state], &order));
    }
}

SIMD_INLINE void warm_up_alpha(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis, const sweep_sink *sink) {
    const window_plan *plan = &engine->plan;
    v16 *from = trellis->alpha_seed;
    size_t first = alpha_seed_row(plan);
    for (size_t left = plan->warm_up; left > 0; left -= plan->rows - first, first = 0) {
        for (size_t column = 0; column < window_columns(plan); column++)
            sweep_forward(sweep_from(code, logmap, trellis, sink, column * plan->rows + first),
                          metrics_at(code, engine->leaving, column), metrics_at(code, from, column),
                          0, plan->rows - first);
        hand_over(code, engine, &engine->forward, engine->alpha, trellis->start);
        from = engine->alpha;
    }
}

SIMD_INLINE void warm_up_beta(rsc_code code, bool logmap, const window_engine *engine,
                              const window_trellis *trellis, const sweep_sink *sink, size_t span) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), target = span_end(plan, span);
    v16 *from = metrics_at(code, trellis->beta_seed, span * columns);
    v16 *beta = metrics_at(code, engine->beta, span * columns);
    size_t end = (target + plan->warm_up) % plan->rows;
    for (size_t crossings = (target + plan->warm_up) / plan->rows;; crossings--) {
        const size_t first = crossings ? 0 : target;
        for (size_t column = 0; column < columns; column++)
            sweep_backward(sweep_from(code, logmap, trellis, sink, column * plan->rows + first),
                           metrics_at(code, crossings ? engine->leaving : beta, column),
                           metrics_at(code, from, column), 0, end - first);
        if (crossings == 0)
            break;
        hand_over(code, engine, &engine->backward, beta, trellis->end);
        from = beta;
        end = plan->rows;
    }
}

/* A half-iteration: gives the sink the posterior of every row.
 * `parity_posterior` is NULL, or [RSC_MAX_PARITIES] rows for those of the parities. */
SIMD_INLINE void window_decode(rsc_code code, bool logmap, const window_engine *engine,
                               const window_trellis *trellis, const sweep_sink *sink,
                               v16 *const *parity_posterior) {
    const window_plan *plan = &engine->plan;
    const size_t columns = window_columns(plan), spans = window_spans(plan);
    warm_up_alpha(code, logmap, engine, trellis, sink);
    for (size_t span = 0; span < warmed_spans(plan); span++)
        warm_up_beta(code, logmap, engine, trellis, sink, span);

    for (size_t span = 0; span < spans; span++) {
        for (size_t column = 0; column < columns; column++)
            decode_span(sweep_from(code, logmap, trellis, sink, column * plan->rows), engine,
                        trellis, parity_posterior, span, column);
        if (span == 0 && spans > 1)
            hand_over(code, engine, &engine->backward,
                      metrics_at(code, engine->beta, (spans - 1) * columns), trellis->end);
    }
}

#endif
