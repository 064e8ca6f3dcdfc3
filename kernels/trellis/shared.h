/* What the trellis decoder offers the library beyond its public interface. */
#ifndef SOFTBIT_TRELLIS_SHARED_H
#define SOFTBIT_TRELLIS_SHARED_H

#include "core/object.h"
#include "spec/trellis/plan.h"

/* The work of one call: the public arguments, and a few more. */
typedef struct {
    const int16_t *values[STREAMS]; /* NULL for zeros */
    const int16_t *start_costs, *end_costs;
    /* [states] Further costs of the states after `opening_steps`, in working units; or NULL. For a
     * block that opens with other costs than its trellis has. Not for BY_WINDOW. */
    const int16_t *opening_costs;
    size_t opening_steps;
    softbit_ends ends;
    size_t steps, blocks;

    softbit_llr *soft[BIT_STREAMS]; /* each [blocks][kept_steps][width], or NULL */
    uint8_t *decisions;             /* of a single input bit, packed block by block; or NULL */
    size_t kept_steps;

    softbit_siso_options options;
    /* 8-bit metrics: for a trellis that softbit_siso_set_costs() takes, with one input bit and one
     * code bit, and a job with end costs. It runs Max-Log on LLRs clipped to +-127, and gives
     * only the input bit's posteriors, of every step. */
    bool narrow;
    siso_plan plan; /* set by softbit_siso_run() */
} siso_job;

/* Replaces the constant costs of a shift register IN_BUTTERFLIES that has labels on states, or none
 * to replace. costs[2s + w], in working units and not negative, is for shifting w into state s.
 * `narrow` is that of the jobs to come. */
void softbit_siso_set_costs(const softbit_siso *siso, const int16_t *costs, bool narrow);

/* Plans the job, whose other fields are checked, and runs it. */
softbit_status softbit_siso_run(const softbit_siso *siso, siso_job *job);

object_builder softbit_siso_build, softbit_conv_decoder_build;

#endif
