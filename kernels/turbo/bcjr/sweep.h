/* A sweep is one recursion, forward or backward, over consecutive rows. sweep-inl.h has the sweeps
 * of a compiled code, and tabled_sweep-inl.h those of any other. */
#ifndef SOFTBIT_TURBO_BCJR_SWEEP_H
#define SOFTBIT_TURBO_BCJR_SWEEP_H

#include "core/common.h"
#include "spec/trellis/rsc_code.h"
#include "turbo/bcjr/metrics.h"

/* Passed by value: the first five are constants, and the rest stay in registers across stores. */
typedef struct {
    rsc_code code;
    metric_kind kind;
    bool decoding; /* not a warm-up: forward stores its metrics, and backward emits posteriors */
    bool with_parities; /* backward also writes the parities' posteriors */
    bool folded;        /* the upper lanes run backward in time: see folded-inl.h */
    const void *context;
    size_t at; /* the vector of row 0 */
    const v16 *input, *parity[RSC_MAX_PARITIES];
    v16 *stored, *parity_posterior[RSC_MAX_PARITIES];
} sweep;

#endif
