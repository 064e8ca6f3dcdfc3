/* The inner loops: one recursion over consecutive rows, with its metrics in registers.
 * Both normalise at each multiple of rsc_unnormalised_steps(), and where they stop.
 *
 * The includer defines what rsc.h and sweep_rows.h ask for. */
#ifndef SOFTBIT_TRELLIS_SWEEP_H
#define SOFTBIT_TRELLIS_SWEEP_H

#include "trellis/rsc.h"
#include "trellis/sweep_rows.h"

/* Steps unrolled together: enough for the states to return to their registers without moves. */
enum { UNROLLED_ROWS = 4 };

/* Where stores are the bottleneck, keep every other row's forward metrics, and compute the rest
 * again on the way back. That also halves their share of the cache. */
enum { ROWS_PER_SLOT = SIMD_SLOW_STORES ? 2 : 1 };

SIMD_INLINE size_t sweep_slots(size_t rows) { return divide_up(rows, ROWS_PER_SLOT); }

SIMD_INLINE void row_costs(const sweep *rows, rsc_costs *costs, size_t row) {
    const size_t at = rows->at + row;
    v16 parities[RSC_MAX_PARITIES];
    UNROLLED (which, rows->code.parities)
        parities[which] = rows->parity[which][at];
    rsc_set_costs(rows->code, costs, sweep_input(rows->sink, at, rows->input[at]), parities);
}

/* These take the row as a multiple of ROWS_PER_SLOT and an offset, which is often a constant. */
SIMD_INLINE v16 *slot_of(const sweep *rows, size_t base, size_t offset) {
    return rows->stored +
           (base / ROWS_PER_SLOT + offset / ROWS_PER_SLOT) * (size_t)rsc_states(rows->code);
}

SIMD_INLINE void row_forward(const sweep *rows, v16 *alpha, size_t base, size_t offset) {
    rsc_costs costs;
    row_costs(rows, &costs, base + offset);
    if (rows->decoding && offset % ROWS_PER_SLOT == 0)
        rsc_copy(rows->code, slot_of(rows, base, offset), alpha);
    rsc_forward(rows->code, rows->logmap, alpha, &costs);
}

SIMD_INLINE void row_backward(const sweep *rows, v16 *beta, size_t base, size_t offset) {
    const size_t row = base + offset;
    rsc_costs costs;
    if (!rows->decoding) {
        row_costs(rows, &costs, row);
        rsc_backward(rows->code, rows->logmap, beta, &costs);
        return;
    }
    const v16 *alpha = slot_of(rows, base, offset);
    rsc_metrics again;
    if (offset % ROWS_PER_SLOT != 0) {
        rsc_copy(rows->code, again, alpha);
        row_costs(rows, &costs, row - 1);
        rsc_forward(rows->code, rows->logmap, again, &costs);
        alpha = again;
    }
    row_costs(rows, &costs, row);
    if (rows->with_parities) {
        v16 posteriors[1 + RSC_MAX_PARITIES];
        rsc_backward_outputs(rows->code, rows->logmap, posteriors, beta, alpha, &costs);
        sweep_emit(rows->sink, rows->at + row, posteriors[0], costs.of[1]);
        UNROLLED (which, rows->code.parities)
            rows->parity_posterior[which][rows->at + row] = posteriors[1 + which];
        return;
    }
    const v16 posterior = rsc_backward_posterior(rows->code, rows->logmap, beta, alpha, &costs);
    sweep_emit(rows->sink, rows->at + row, posterior, costs.of[1]);
}

/* Longer steps gain nothing from unrolling, and small firmware has no room for it. */
SIMD_INLINE bool worth_unrolling(const sweep *rows) {
#ifdef __OPTIMIZE_SIZE__
    return false;
#endif
    return !rows->logmap && !rows->with_parities && rsc_states(rows->code) <= 8;
}

/* Rows first to end - 1. */
SIMD_INLINE void sweep_forward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    rsc_metrics alpha;
    rsc_copy(rows.code, alpha, from);
    const size_t period = rsc_unnormalised_steps(rows.code);
    size_t row = first;
    while (row < end) {
        const size_t stop = min_size(end, row - row % period + period);
        if (worth_unrolling(&rows) && row % UNROLLED_ROWS == 0)
            for (; row + UNROLLED_ROWS <= stop; row += UNROLLED_ROWS)
                UNROLLED (i, UNROLLED_ROWS)
                    row_forward(&rows, alpha, row, i);
        for (; row < stop; row++)
            row_forward(&rows, alpha, row - row % ROWS_PER_SLOT, row % ROWS_PER_SLOT);
        rsc_normalise(rows.code, alpha);
    }
    rsc_copy(rows.code, to, alpha);
}

/* Rows end - 1 down to first. */
SIMD_INLINE void sweep_backward(sweep rows, v16 *to, const v16 *from, size_t first, size_t end) {
    rsc_metrics beta;
    rsc_copy(rows.code, beta, from);
    const size_t period = rsc_unnormalised_steps(rows.code);
    size_t row = end;
    while (row > first) {
        const size_t stop = max_size(first, (row - 1) / period * period);
        if (worth_unrolling(&rows) && row % UNROLLED_ROWS == 0)
            for (; row >= stop + UNROLLED_ROWS; row -= UNROLLED_ROWS)
                UNROLLED (i, UNROLLED_ROWS)
                    row_backward(&rows, beta, row - UNROLLED_ROWS, UNROLLED_ROWS - 1 - i);
        while (row > stop) {
            row--;
            row_backward(&rows, beta, row - row % ROWS_PER_SLOT, row % ROWS_PER_SLOT);
        }
        rsc_normalise(rows.code, beta);
    }
    rsc_copy(rows.code, to, beta);
}

#endif
