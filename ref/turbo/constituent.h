/* One constituent decoder of a turbo code: the BCJR algorithm, whole or in windows. */
#ifndef SOFTBIT_REF_TURBO_CONSTITUENT_H
#define SOFTBIT_REF_TURBO_CONSTITUENT_H

#include <softbit/ref/iteration.h>

#include "spec/trellis/rsc_code.h"

enum { REF_MAX_STATES = 256 };

/* Metrics are costs: -ln P, in nats. A branch costs the LLR of each 1 that it sends; or, if metrics
 * saturate, the magnitude of each LLR that it contradicts, which differs by a constant. */
typedef struct {
    rsc_code code;
    bool logmap;
    softbit_ref_turbo_arithmetic arithmetic; /* restart after changing it */
    double metric_max;
    uint8_t next[REF_MAX_STATES][2], label[REF_MAX_STATES][2]; /* by state and input */
    size_t steps;
    double *input;  /* [steps] systematic plus prior LLRs */
    double *parity; /* [steps][parities] */
    /* [steps + 1][states] They outlast a pass: the next one's warm-ups start from them. */
    double *alpha, *beta;
    double *edges;   /* [steps + 1][states] where the warm-ups leave their results */
    double *outputs; /* for softbit_ref_constituent_outputs() */
} ref_constituent;

/* Starts in state 0, and may end in any. Whatever it returns, close it. */
softbit_status softbit_ref_constituent_open(ref_constituent *decoder, rsc_code code, bool logmap,
                                            size_t steps,
                                            const softbit_ref_turbo_arithmetic *arithmetic);
void softbit_ref_constituent_close(ref_constituent *decoder);

/* Forgets all passes. It then starts in state 0, and ends there if `ends_in_zero`; any other
 * state costs `wrong_state_cost`. */
void softbit_ref_constituent_restart(ref_constituent *decoder, double wrong_state_cost,
                                     bool ends_in_zero);

/* Ends in state 0 after a tail. `tail` is [memory][1 + parities]: each step's input, then parities.
 */
void softbit_ref_constituent_terminate(ref_constituent *decoder, const double *tail);

/* Writes the [steps] posterior LLRs of the input bits. */
void softbit_ref_constituent_decode(ref_constituent *decoder, double *posterior);

/* The posteriors of every code bit, as a pass would find them; but it leaves no trace on the next.
 * `outputs` is [steps][1 + parities]. With a tail, `memory` more steps follow there. */
softbit_status softbit_ref_constituent_outputs(const ref_constituent *decoder, double *outputs,
                                               bool with_tail);

#endif
