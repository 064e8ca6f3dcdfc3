/* What a sweep works on, whether its code is known at compile time or not.
 *
 * The includer defines `struct sweep_sink`, sweep_input() and sweep_emit(). */
#ifndef SOFTBIT_TURBO_BCJR_SWEEP_ROWS_H
#define SOFTBIT_TURBO_BCJR_SWEEP_ROWS_H

#include "core/common.h"
#include "simd/int16.h"
#include "spec/trellis/rsc_code.h"

typedef struct sweep_sink sweep_sink;

/* The systematic plus prior LLRs of vector `at`, given what the input array holds there. */
SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored);
/* Takes the posterior of vector `at`. It may overwrite that vector of the input. */
SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input);

/* Passed by value: the first five fold away, and the rest stay in registers across stores. */
typedef struct {
    rsc_code code;
    bool logmap;
    bool decoding; /* not a warm-up: forward stores its metrics, and backward emits posteriors */
    bool with_parities; /* backward also writes the parities' posteriors */
    bool folded;        /* the upper lanes run against time: see folded.h */
    const sweep_sink *sink;
    size_t at; /* the vector of row 0 */
    const v16 *input, *parity[RSC_MAX_PARITIES];
    v16 *stored, *parity_posterior[RSC_MAX_PARITIES];
} sweep;

#endif
