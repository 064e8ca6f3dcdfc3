/* The textbook forward-backward (BCJR) algorithm, against which the bit-true models are tested. */
#ifndef SOFTBIT_REF_TRELLIS_FORWARD_BACKWARD_H
#define SOFTBIT_REF_TRELLIS_FORWARD_BACKWARD_H

#include <softbit/trellis.h>

/* An event of probability P costs -ln P nats. This gives the cost of one event or the other:
 * softbit_ref_either() makes the algorithm Log-MAP, and fmin() makes it Max-Log. */
typedef double cost_of_either(double a, double b);

/* -ln(e^-a + e^-b) */
double softbit_ref_either(double a, double b);

/* Paths that start in state 0. A step has `bits` bits: its input bits, then its code bits. */
typedef struct {
    const softbit_trellis *trellis; /* with no metrics */
    size_t steps;
    const double *llr;       /* [steps][bits] */
    const double *end_costs; /* [states] INFINITY where no path may end */
} trellis_block;

/* Writes the [steps][bits] posterior LLRs. Fails only for want of memory. */
softbit_status softbit_ref_forward_backward(double *posterior, const trellis_block *block,
                                            cost_of_either *either);

#endif
