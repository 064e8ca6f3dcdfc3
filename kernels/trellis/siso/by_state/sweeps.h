/* A recursion over consecutive rows, with a window in each part. It starts from the engine's
 * `states`, and leaves its metrics there. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_STATE_SWEEPS_H
#define SOFTBIT_TRELLIS_SISO_BY_STATE_SWEEPS_H

#include "trellis/siso/by_state/steps.h"

enum { MOST_HELD = 8 }; /* octets that stay in registers */

/* Rows first to end - 1: all in a warm-up, or all in the window. */
typedef struct {
    const by_state_engine *engine;
    const trellis_shape *shape;
    size_t table_count, warm_up;
    size_t first, end;
    bool forward, decoding, code_bits_wanted;
} sweep_span;

typedef void (*sweep_function)(const sweep_span *span);

typedef struct {
    stepper s;
    const v16 *tables;
    v16 *alpha, *states, *sums;
    size_t ways, way_stride; /* of the tables */
    size_t first, end, warm_up;
    size_t slot_mask;        /* of a row's index into `alpha`: a warm-up reuses the first few */
    size_t bits, bit_stride; /* of the sums */
    size_t first_bit;        /* the first whose LLR is wanted; the input bit is the last */
} row_sweep;

SIMD_INLINE size_t row_vectors(const row_sweep *sweep) { return sweep->s.octets * sweep->ways; }

/* The forward metrics before a row. Those after it follow. */
SIMD_INLINE v16 *alpha_at(const row_sweep *sweep, size_t row) {
    return sweep->alpha + ((row - sweep->warm_up) & sweep->slot_mask) * row_vectors(sweep);
}

/* The forward metrics that a row's backward step adds to its paths. */
SIMD_INLINE v16 *alpha_for_paths(const row_sweep *sweep, size_t row) {
    return alpha_at(sweep, row) + (sweep->s.kind == LABELS_ON_STATES ? row_vectors(sweep) : 0);
}

SIMD_INLINE row_tables tables_at(const row_sweep *sweep, size_t row, size_t way) {
    const v16 *all = sweep->tables + way * sweep->way_stride + row;
    return (row_tables){.first = *all, .all = all};
}

SIMD_INLINE v16 *sums_at(const row_sweep *sweep, size_t row, size_t way, size_t bit) {
    return sweep->sums + (way * sweep->bits + bit) * sweep->bit_stride + row - sweep->warm_up;
}

/* No byte is below the best, so none borrows from its neighbour. */
SIMD_INLINE v16 behind_best(metric_kind kind, v16 cost, v16 best) {
    return kind == MAXLOG_8 ? v16_sub(cost, best) : normalised(cost, best);
}

/* ---- Butterflies of a constant count, in registers ---- */

SIMD_INLINE void copy_held(const row_sweep *sweep, v16 *to, const v16 *from) {
    UNROLLED (i, (int)row_vectors(sweep))
        to[i] = from[i];
}

SIMD_INLINE void normalise_held(const row_sweep *sweep, v16 *costs) {
    const int octets = (int)sweep->s.octets;
    const metric_kind kind = sweep->s.metrics;
    UNROLLED (way, (int)sweep->ways) {
        v16 least[MOST_HELD];
        UNROLLED (i, octets)
            least[i] = costs[way * octets + i];
        UNROLLED (round, 3)
            UNROLLED (i, octets / 2 >> round)
                least[i] = least_cost(kind, least[2 * i], least[2 * i + 1]);
        const v16 best = least_in_windows(kind, least[0]);
        UNROLLED (i, octets)
            costs[way * octets + i] = behind_best(kind, costs[way * octets + i], best);
    }
}

/* `bundles` is the sweep's own. With `restrict`, the compiler may read them once for all rows. */
SIMD_INLINE void held_forward(const row_sweep *sweep, const bundle *restrict bundles) {
    stepper s = sweep->s;
    s.bundles = bundles;
    v16 alpha[MOST_HELD], next[MOST_HELD];
    copy_held(sweep, alpha, sweep->states);
    for (size_t row = sweep->first; row < sweep->end; row++) {
        UNROLLED (way, (int)sweep->ways) {
            v16 label_sums[MOST_TABLES * OCTET];
            const row_tables tables = sum_label_costs(s, tables_at(sweep, row, way), label_sums);
            UNROLLED (at, (int)s.octets / 2)
                butterflies_forward(s, next + way * s.octets, alpha + way * s.octets, at, tables);
        }
        copy_held(sweep, alpha_for_paths(sweep, row), s.kind == LABELS_ON_STATES ? next : alpha);
        copy_held(sweep, alpha, next);
        if ((row + 1) % period_of(sweep->s.metrics) == 0)
            normalise_held(sweep, alpha);
    }
    copy_held(sweep, sweep->states, alpha);
}

SIMD_INLINE void held_backward(const row_sweep *sweep, const bundle *restrict bundles,
                               bool decoding) {
    stepper s = sweep->s;
    s.bundles = bundles;
    v16 beta[MOST_HELD], earlier[MOST_HELD];
    copy_held(sweep, beta, sweep->states);
    for (size_t row = sweep->end; row-- > sweep->first;) {
        UNROLLED (way, (int)sweep->ways) {
            const size_t own = way * s.octets;
            v16 label_sums[MOST_TABLES * OCTET];
            backward_step step = {.earlier = earlier + own,
                                  .beta = beta + own,
                                  .alpha = alpha_for_paths(sweep, row) + own,
                                  .tables =
                                      sum_label_costs(s, tables_at(sweep, row, way), label_sums),
                                  .summing = decoding};
            UNROLLED (at, (int)s.octets / 2)
                butterflies_backward(s, &step, at);
            if (decoding)
                *sums_at(sweep, row, way, sweep->bits - 1) = butterfly_sums(s, step.sums);
        }
        copy_held(sweep, beta, earlier);
        if (row % period_of(sweep->s.metrics) == 0)
            normalise_held(sweep, beta);
    }
    copy_held(sweep, sweep->states, beta);
}

/* ---- Any count, from memory to memory ---- */

SIMD_INLINE void copy_stored(const row_sweep *sweep, v16 *to, const v16 *from) {
    if (to != from)
        memcpy(to, from, row_vectors(sweep) * sizeof *to);
}

SIMD_INLINE void normalise_ways(metric_kind kind, v16 *to, const v16 *costs, size_t octets,
                                size_t ways) {
    for (size_t way = 0; way < ways; way++, to += octets, costs += octets) {
        v16 even = costs[0], odd = costs[octets - 1];
        for (size_t i = 1; i + 1 < octets; i += 2) {
            odd = least_cost(kind, odd, costs[i]);
            even = least_cost(kind, even, costs[i + 1]);
        }
        const v16 best = least_in_windows(kind, least_cost(kind, even, odd));
        for (size_t i = 0; i < octets; i++)
            to[i] = behind_best(kind, costs[i], best);
    }
}

static void normalise_stored(metric_kind kind, v16 *to, const v16 *costs, size_t octets,
                             size_t ways) {
    if (kind == MAXLOG_8)
        normalise_ways(MAXLOG_8, to, costs, octets, ways);
    else
        normalise_ways(MAXLOG_16, to, costs, octets, ways);
}

SIMD_INLINE void product_row(const row_sweep *sweep, v16 *far, const v16 *near, size_t row,
                             bool summing) {
    const row_tables tables[MOST_WAYS] = {tables_at(sweep, row, 0), tables_at(sweep, row, 1)};
    product_step step;
    cross_product(sweep->s, &step, far, near, alpha_at(sweep, row), tables, summing);
    if (!summing)
        return;
    UNROLLED (way, MOST_WAYS) {
        const v16 zero = step.paths[0][way], one = step.paths[1][way];
        *sums_at(sweep, row, way, sweep->bits - 1) = fold_sums(sweep->s, zero, one);
        for (size_t bit = sweep->first_bit; bit + 1 < sweep->bits; bit++)
            *sums_at(sweep, row, way, bit) = sum_product_paths(sweep->s, zero, one, bit);
    }
}

SIMD_INLINE void butterfly_row_forward(const row_sweep *sweep, v16 *next, const v16 *alpha,
                                       size_t row) {
    const stepper s = sweep->s;
    for (size_t way = 0; way < sweep->ways; way++, next += s.octets, alpha += s.octets) {
        v16 label_sums[MOST_TABLES * OCTET];
        const row_tables tables = sum_label_costs(s, tables_at(sweep, row, way), label_sums);
        for (size_t at = 0; at < s.octets / 2; at++)
            butterflies_forward(s, next, alpha, at, tables);
    }
}

SIMD_INLINE void butterfly_row_backward(const row_sweep *sweep, v16 *earlier, const v16 *beta,
                                        size_t row, bool decoding) {
    const stepper s = sweep->s;
    for (size_t way = 0; way < sweep->ways; way++, earlier += s.octets, beta += s.octets) {
        v16 label_sums[MOST_TABLES * OCTET];
        backward_step step = {.earlier = earlier,
                              .beta = beta,
                              .alpha = alpha_for_paths(sweep, row) + way * s.octets,
                              .tables = sum_label_costs(s, tables_at(sweep, row, way), label_sums),
                              .summing = decoding};
        butterflies_backward(s, &step, 0); /* apart, since it starts the sums */
        for (size_t at = 1; at < s.octets / 2; at++)
            butterflies_backward(s, &step, at);
        if (decoding && s.kind != ANY_BUTTERFLIES)
            *sums_at(sweep, row, way, sweep->bits - 1) = butterfly_sums(s, step.sums);
        if (decoding && s.kind == ANY_BUTTERFLIES)
            for (size_t bit = sweep->first_bit; bit < sweep->bits; bit++)
                *sums_at(sweep, row, way, bit) = sum_stored_paths(s, bit);
    }
}

SIMD_INLINE void stored_forward(const row_sweep *sweep) {
    /* With labels on states, the stored metrics must stay as the step left them. */
    const bool in_place = sweep->s.kind != LABELS_ON_STATES;
    v16 *alpha = in_place ? alpha_at(sweep, sweep->first) : sweep->states;
    copy_stored(sweep, alpha, sweep->states);
    for (size_t row = sweep->first; row < sweep->end; row++) {
        v16 *next = alpha_at(sweep, row) + row_vectors(sweep);
        if (sweep->s.kind == PRODUCT)
            product_row(sweep, next, alpha, row, false);
        else
            butterfly_row_forward(sweep, next, alpha, row);
        alpha = next;
        if ((row + 1) % period_of(sweep->s.metrics) == 0) {
            alpha = in_place ? next : sweep->states;
            normalise_stored(sweep->s.metrics, alpha, next, sweep->s.octets, sweep->ways);
        }
    }
    copy_stored(sweep, sweep->states, alpha);
}

SIMD_INLINE void stored_backward(const row_sweep *sweep, bool decoding) {
    v16 *beta = sweep->states, *earlier = beta + row_vectors(sweep);
    for (size_t row = sweep->end; row-- > sweep->first;) {
        if (sweep->s.kind == PRODUCT)
            product_row(sweep, earlier, beta, row, decoding);
        else
            butterfly_row_backward(sweep, earlier, beta, row, decoding);
        if (row % period_of(sweep->s.metrics) == 0)
            normalise_stored(sweep->s.metrics, earlier, earlier, sweep->s.octets, sweep->ways);
        v16 *const spent = beta;
        beta = earlier;
        earlier = spent;
    }
    copy_stored(sweep, sweep->states, beta);
}

/* ---- Entry points. All arguments but `span` must be constants. ---- */

SIMD_INLINE row_sweep begin_sweep(const sweep_span *span, step_kind kind, metric_kind metrics) {
    const by_state_engine *engine = span->engine;
    const trellis_shape *shape = span->shape;
    const branch_tables *direction = span->forward ? &engine->forward : &engine->backward;
    return (row_sweep){
        .s = {.kind = kind,
              .metrics = metrics,
              .upper_flips = engine->upper_flips,
              .octets = divide_up(shape->states, OCTET),
              .table_count =
                  kind == ANY_BUTTERFLIES || kind == LABELS_ON_BRANCHES ? span->table_count : 1,
              .table_stride = engine->rows,
              .bundles = direction->bundles,
              .links = direction->links,
              .paths = (v16 *)engine->paths},
        .tables = (const v16 *)engine->tables,
        .alpha = (v16 *)engine->alpha,
        .states = (v16 *)engine->states,
        .sums = (v16 *)engine->sums,
        .ways = kind == PRODUCT ? MOST_WAYS : ways_of(shape),
        .way_stride = engine->rows * span->table_count,
        .first = span->first,
        .end = span->end,
        .warm_up = span->warm_up,
        .slot_mask = span->decoding ? SIZE_MAX : 1,
        .bits = label_bits(shape),
        .bit_stride = engine->window,
        .first_bit = span->code_bits_wanted ? 0 : shape->widths[CODE_BITS],
    };
}

SIMD_INLINE void run_stored(const sweep_span *span, step_kind kind, metric_kind metrics) {
    const row_sweep sweep = begin_sweep(span, kind, metrics);
    if (span->forward)
        stored_forward(&sweep);
    else if (span->decoding)
        stored_backward(&sweep, true);
    else
        stored_backward(&sweep, false);
}

/* For labels that fit one table. */
SIMD_INLINE void run_held(const sweep_span *span, step_kind kind, size_t states,
                          metric_kind metrics) {
    row_sweep sweep = begin_sweep(span, kind, metrics);
    sweep.s.octets = states / OCTET;
    sweep.s.table_count = 1;
    sweep.ways = states <= 4 * (size_t)OCTET ? MOST_WAYS : 1;
    if (span->forward)
        held_forward(&sweep, sweep.s.bundles);
    else if (span->decoding)
        held_backward(&sweep, sweep.s.bundles, true);
    else
        held_backward(&sweep, sweep.s.bundles, false);
}

#endif
