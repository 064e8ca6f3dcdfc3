/* The textbook decoder: layered belief propagation, with no rounding, limits or short cuts. */
#ifndef SOFTBIT_REF_LDPC_BELIEF_PROPAGATION_H
#define SOFTBIT_REF_LDPC_BELIEF_PROPAGATION_H

#include <stddef.h>

/* Check c meets the bits named by bits[starts[c]] up to bits[starts[c + 1]]: its edges. */
typedef struct {
    size_t checks;
    const size_t *starts, *bits;
} tanner_graph;

/* One iteration. `posteriors` start as the channel's LLRs, and `messages`, one for each edge, as
 * 0. */
void softbit_ref_propagate_beliefs(double *posteriors, double *messages, const tanner_graph *graph);

#endif
