/* A sweep is one recursion, forward or backward, over consecutive rows. sweep-inl.h has the sweeps
 * of a compiled code, and tabled_sweep-inl.h those of any other. */
#ifndef SOFTBIT_TURBO_BCJR_SWEEP_H
#define SOFTBIT_TURBO_BCJR_SWEEP_H

#include "core/common.h"
#include "simd/slices.h"
#include "spec/trellis/rsc_code.h"
#include "turbo/bcjr/metrics.h"

/* Passed by value: the first six are constants, and the rest stay in registers across stores. */
typedef struct {
    rsc_code code;
    metric_kind kind;
    bool decoding; /* not a warm-up: forward stores its metrics, and backward emits posteriors */
    bool with_parities; /* backward also writes the parities' posteriors */
    bool folded;        /* the upper lanes run backward in time: see folded-inl.h */
    bool saves_memory;  /* it stores the forward metrics of every other row only */
    const void *context;
    size_t at;   /* the vector of row 0 */
    bool sliced; /* it works on one `slice` of each vector: see simd/slices.h */
    int slice;
    const v16 *input, *parity[RSC_MAX_PARITIES];
    v16 *stored, *parity_posterior[RSC_MAX_PARITIES];
} sweep;

SIMD_INLINE bool is_sliced(const sweep *rows) { return SIMD_SLICES > 1 && rows->sliced; }

SIMD_INLINE v16 sweep_load(const sweep *rows, const v16 *from) {
    return is_sliced(rows) ? v16_load_slice(from, rows->slice) : *from;
}

SIMD_INLINE void sweep_store(const sweep *rows, v16 *to, v16 x) {
    if (is_sliced(rows))
        v16_store_slice(to, rows->slice, x);
    else
        *to = x;
}

#endif
