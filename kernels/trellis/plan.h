/* What the trellis kernels and their reference share: argument checks, limits and window plans. */
#ifndef SOFTBIT_TRELLIS_PLAN_H
#define SOFTBIT_TRELLIS_PLAN_H

#include <softbit/trellis.h>

#include "core/common.h"

/* The overflow bound, in working units. A branch costs at most LLR_BUDGET + METRIC_BUDGET +
 * 2 SOFTBIT_TRELLIS_MAX_COST = 7680 either way. Normalising makes the best state 0 at every
 * SISO_PERIOD-th step, in both directions alike, so a path metric or the sum of a forward and a
 * backward one spans at most four branches: it stays above -30720, less about 50 per Log-MAP sum.
 * Upward, sums saturate at COST_INFINITE; and since that wears off as costs are subtracted,
 * normalising restores it in every state that is COST_DROPPED behind. */
enum {
    SISO_PERIOD = 4,
    LLR_BUDGET = 3072,
    METRIC_BUDGET = 3072,
    COST_DROPPED = 16000,
    COST_INFINITE = INT16_MAX,
    SOFT_MAX = 28000, /* below a saturated posterior less an LLR, so saturation never shows */
};

/* Max-Log shifts a block down until at most one LLR in this many is past the limit. LLRs of full
 * scale mark known bits, and do not count. */
enum { CLIPPED_ONE_IN = 32 };

/* The arrays that a block comes in. The first two also go out. */
enum { INPUT_BITS, CODE_BITS, METRICS, STREAMS, BIT_STREAMS = METRICS };

typedef struct {
    size_t states, branches;
    size_t widths[STREAMS];  /* values per step */
    int16_t limits[STREAMS]; /* in working units */
    bool weighted;
    bool scale_free; /* neither costs nor metrics */
    bool shift_register;
    uint8_t reachable[SOFTBIT_TRELLIS_MAX_STATES / 8];
} trellis_shape;

static inline size_t label_bits(const trellis_shape *shape) {
    return shape->widths[INPUT_BITS] + shape->widths[CODE_BITS];
}

/* The input bits, then the code bits. */
static inline unsigned branch_label(const trellis_shape *shape, const softbit_branch *branch) {
    return branch->input | (unsigned)branch->code << shape->widths[INPUT_BITS];
}

/* These fill in the defaults. */
softbit_status softbit_trellis_read(softbit_trellis *trellis, trellis_shape *shape,
                                    const softbit_trellis *given);
softbit_status softbit_siso_read_config(softbit_siso_config *config,
                                        const softbit_siso_config *given,
                                        const trellis_shape *shape);
softbit_status softbit_siso_read_options(softbit_siso_options *options,
                                         const softbit_siso_options *given);
softbit_status softbit_check_ends(softbit_ends ends, bool edge_costs);

typedef struct {
    size_t window, warm_up; /* multiples of 8 */
    bool states_in_lanes;   /* or else windows */
} siso_plan;

/* For at least one step and one block. */
siso_plan softbit_siso_plan(const trellis_shape *shape, const softbit_siso_config *config,
                            size_t steps, size_t blocks, softbit_ends ends);

/* The longest window of any plan that puts states, or windows, in lanes; 0 if no plan does. */
size_t softbit_siso_longest_window(const trellis_shape *shape, const softbit_siso_config *config,
                                   bool states_in_lanes);

#endif
