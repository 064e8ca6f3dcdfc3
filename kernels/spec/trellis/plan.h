/* What the trellis kernels and their reference share: argument checks, limits and window plans. */
#ifndef SOFTBIT_SPEC_TRELLIS_PLAN_H
#define SOFTBIT_SPEC_TRELLIS_PLAN_H

#include <softbit/trellis.h>

#include "core/common.h"

/* The overflow bound, in working units. No branch cost is negative, and none passes LLR_BUDGET +
 * 2 METRIC_BUDGET + 4 SOFTBIT_TRELLIS_MAX_COST = 12288. Sums of costs saturate at COST_INFINITE, so
 * they are the same in any order. Normalising makes the best state 0, and since that would wear off
 * COST_INFINITE, it restores it in every state that is COST_DROPPED behind. */
enum {
    LLR_BUDGET = 3072,
    METRIC_BUDGET = 3072,
    COST_DROPPED = 16000,
    COST_INFINITE = INT16_MAX,
    SOFT_MAX = 28000, /* below a saturated posterior less an LLR, so saturation never shows */
};

/* Steps between normalisations. */
enum { BY_WINDOW_PERIOD = 4, BY_STATE_PERIOD = 8 };

/* Max-Log shifts a block down until at most one LLR in this many is past the limit. LLRs of full
 * scale mark known bits, and do not count. */
enum { CLIPPED_ONE_IN = 32 };
/* A known bit is clipped to the limit too, and must still outweigh a run of noisy LLRs. So those
 * then keep this far below it. They are noisy if one in CLIPPED_ONE_IN is that far below again. */
enum { KNOWN_HEADROOM = 4 };

/* The arrays that a block comes in. The first two also go out. */
enum { INPUT_BITS, CODE_BITS, METRICS, STREAMS, BIT_STREAMS = METRICS };

/* What a vector holds. An octet is eight states with consecutive numbers, or branches from them. */
typedef enum {
    BY_WINDOW,      /* one state, with a window in each lane: any trellis */
    IN_BUTTERFLIES, /* an octet, with a window in each part: a shift register with linear labels */
    IN_PRODUCT,     /* the same, where each octet is a copy of one 8-state code */
} trellis_layout;

enum {
    OCTET = 8,
    OCTET_BITS = 3, /* the costs of this many bits fill a part */
    MOST_WAYS = 2,
};

typedef struct {
    size_t states, branches;
    size_t widths[STREAMS];  /* values per step */
    int16_t limits[STREAMS]; /* in working units */
    int16_t least_cost;
    bool scale_free; /* neither costs nor metrics */
    bool shift_register;
    trellis_layout layout;
    size_t links; /* for IN_PRODUCT: the pairs of octets that an input bit joins */
    uint8_t reachable[SOFTBIT_TRELLIS_MAX_STATES / 8];
} trellis_shape;

/* Vectors of windows that run side by side: to share the reading of a product's links, or to hide
 * the latency of a short step. */
static inline size_t ways_of(const trellis_shape *shape) {
    return shape->layout == IN_PRODUCT || shape->states <= 4 * (size_t)OCTET ? MOST_WAYS : 1;
}

/* The rule of core/levels.h is for a limit of 320. Each doubling of that leaves room for steps half
 * the size. */
static inline int finer_bits(const trellis_shape *shape) {
    return (shape->limits[INPUT_BITS] >= 640) + (shape->limits[INPUT_BITS] >= 1280);
}

static inline size_t label_bits(const trellis_shape *shape) {
    return shape->widths[INPUT_BITS] + shape->widths[CODE_BITS];
}

/* The input bits that the surveyed LLRs must carry. Priors, which it does not see, take a share. */
static inline size_t surveyed_bits(const trellis_shape *shape, size_t steps, bool beside_priors) {
    const size_t k = steps * shape->widths[INPUT_BITS];
    return beside_priors ? k * shape->widths[CODE_BITS] / label_bits(shape) : k;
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
} siso_plan;

/* For at least one step and one block. */
siso_plan softbit_siso_plan(const trellis_shape *shape, const softbit_siso_config *config,
                            size_t steps, size_t blocks, softbit_ends ends);

/* The longest window of any plan. */
size_t softbit_siso_longest_window(const trellis_shape *shape, const softbit_siso_config *config);

#endif
