/* How a block is cut up, so that its pieces can run side by side. The plan decides the bits that
 * come out, so it never depends on the instruction set.
 *
 *                      window 0   window 1   ...
 *     span 0   row 0    step 0    step R          R is `rows`
 *              row 1    step 1    step R + 1
 *     span 1   ...                                */
#ifndef SOFTBIT_SPEC_TURBO_WINDOW_PLAN_H
#define SOFTBIT_SPEC_TURBO_WINDOW_PLAN_H

#include "core/common.h"

enum { MAX_WINDOWS = 32 }; /* of 16 bits; twice as many of 8 */

typedef struct {
    size_t windows; /* 8, 16 or 32, each in a lane; or twice that, if `narrow` */
    size_t rows;    /* steps per window: row t holds step t of every window */
    size_t span;    /* rows whose forward metrics are stored at once, to stay in the L1 cache */
    size_t warm_up; /* with more than two spans, less than the last span's rows */
    /* 8-bit metrics. `span` is then a multiple of the normalising period, unless there is one. */
    bool narrow;
} window_plan;

/* The 16-bit lanes of a row. */
static inline size_t window_lanes(const window_plan *plan) { return plan->windows >> plan->narrow; }

/* Nearly always 0 or 1 where it is used. A short block would notice the divisions. */
static inline size_t small_quotient(size_t n, size_t unit) {
    return n < unit ? 0 : n < 2 * unit ? 1 : n / max_size(unit, 1);
}

static inline size_t window_spans(const window_plan *plan) {
    return 1 + small_quotient(plan->rows - 1, plan->span);
}

static inline size_t span_end(const window_plan *plan, size_t span) {
    return min_size((span + 1) * plan->span, plan->rows);
}

#endif
