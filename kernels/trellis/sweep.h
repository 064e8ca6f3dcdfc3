/* The inner loops: one recursion over consecutive rows, with its metrics in registers.
 *
 * The includer defines `struct sweep_sink`, sweep_input() and sweep_emit(). */
#ifndef SOFTBIT_TRELLIS_SWEEP_H
#define SOFTBIT_TRELLIS_SWEEP_H

#include "core/common.h"
#include "trellis/rsc.h"

/* Both recursions normalise at each multiple of this row, and where they stop. So if one step's
 * costs lie within G of each other, no sum passes (NORMALISE_ROWS + 2 memory) G, apart from those
 * that start in an unreachable state. */
#ifndef NORMALISE_ROWS
#define NORMALISE_ROWS 16
#endif

/* Steps unrolled together: enough for the states to return to their registers without moves. */
enum { UNROLLED_ROWS = 4 };

typedef struct sweep_sink sweep_sink;

/* The systematic plus prior LLRs of vector `at`, given what the input array holds there. */
SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored);
/* Takes the posterior of vector `at`. It may overwrite that vector of the input. */
SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input);

/* Passed by value: the first three fold away, and the rest stay in registers across stores. */
typedef struct {
    rsc_code code;
    bool logmap;
    bool decoding; /* not a warm-up: forward stores its metrics, and backward emits posteriors */
    const sweep_sink *sink;
    size_t at; /* the vector of row 0 */
    const v16 *input, *parity[RSC_MAX_PARITIES];
    rsc_metrics *stored;
} sweep;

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
SIMD_INLINE void row_forward(const sweep *rows, rsc_metrics *alpha, size_t base, size_t offset) {
    rsc_costs costs;
    row_costs(rows, &costs, base + offset);
    if (rows->decoding && offset % ROWS_PER_SLOT == 0)
        rsc_copy(rows->code, rows->stored + base / ROWS_PER_SLOT + offset / ROWS_PER_SLOT, alpha);
    rsc_forward(rows->code, rows->logmap, alpha, &costs);
}

SIMD_INLINE void row_backward(const sweep *rows, rsc_metrics *beta, size_t base, size_t offset) {
    const size_t row = base + offset;
    rsc_costs costs;
    if (!rows->decoding) {
        row_costs(rows, &costs, row);
        rsc_backward(rows->code, rows->logmap, beta, &costs);
        return;
    }
    const rsc_metrics *alpha = rows->stored + base / ROWS_PER_SLOT + offset / ROWS_PER_SLOT;
    rsc_metrics again;
    if (offset % ROWS_PER_SLOT != 0) {
        rsc_copy(rows->code, &again, alpha);
        row_costs(rows, &costs, row - 1);
        rsc_forward(rows->code, rows->logmap, &again, &costs);
        alpha = &again;
    }
    row_costs(rows, &costs, row);
    const v16 posterior = rsc_backward_posterior(rows->code, rows->logmap, beta, alpha, &costs);
    sweep_emit(rows->sink, rows->at + row, posterior, costs.of[1]);
}

/* Longer steps gain nothing from unrolling, and small firmware has no room for it. */
SIMD_INLINE bool worth_unrolling(const sweep *rows) {
#ifdef __OPTIMIZE_SIZE__
    return false;
#endif
    return !rows->logmap && rsc_states(rows->code) <= 8;
}

/* Rows first to end - 1. */
SIMD_INLINE void sweep_forward(sweep rows, rsc_metrics *to, const rsc_metrics *from, size_t first,
                               size_t end) {
    rsc_metrics alpha;
    rsc_copy(rows.code, &alpha, from);
    size_t row = first;
    while (row < end) {
        const size_t stop = min_size(end, row - row % NORMALISE_ROWS + NORMALISE_ROWS);
        if (worth_unrolling(&rows) && row % UNROLLED_ROWS == 0)
            for (; row + UNROLLED_ROWS <= stop; row += UNROLLED_ROWS)
                UNROLLED (i, UNROLLED_ROWS)
                    row_forward(&rows, &alpha, row, i);
        for (; row < stop; row++)
            row_forward(&rows, &alpha, row - row % ROWS_PER_SLOT, row % ROWS_PER_SLOT);
        rsc_normalise(rows.code, &alpha);
    }
    rsc_copy(rows.code, to, &alpha);
}

/* Rows end - 1 down to first. */
SIMD_INLINE void sweep_backward(sweep rows, rsc_metrics *to, const rsc_metrics *from, size_t first,
                                size_t end) {
    rsc_metrics beta;
    rsc_copy(rows.code, &beta, from);
    size_t row = end;
    while (row > first) {
        const size_t stop = max_size(first, (row - 1) / NORMALISE_ROWS * NORMALISE_ROWS);
        if (worth_unrolling(&rows) && row % UNROLLED_ROWS == 0)
            for (; row >= stop + UNROLLED_ROWS; row -= UNROLLED_ROWS)
                UNROLLED (i, UNROLLED_ROWS)
                    row_backward(&rows, &beta, row - UNROLLED_ROWS, UNROLLED_ROWS - 1 - i);
        while (row > stop) {
            row--;
            row_backward(&rows, &beta, row - row % ROWS_PER_SLOT, row % ROWS_PER_SLOT);
        }
        rsc_normalise(rows.code, &beta);
    }
    rsc_copy(rows.code, to, &beta);
}

#endif
