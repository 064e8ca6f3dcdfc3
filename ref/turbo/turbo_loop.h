/* The textbook turbo decoder, against which the bit-true models are tested. */
#ifndef SOFTBIT_REF_TURBO_TURBO_LOOP_H
#define SOFTBIT_REF_TURBO_TURBO_LOOP_H

#include "../trellis/forward_backward.h"

typedef struct {
    size_t k;
    const uint32_t *interleaver; /* [k] the bit that the second encoder reads at each step */
    /* What the channel gave for each encoder: k steps, then its tail. A step has the input bit,
     * then the parities. A systematic bit's LLR is in both blocks. */
    trellis_block constituents[2];
} turbo_block;

/* Writes the [k] posterior LLRs after one iteration or more. Fails only for want of memory. */
softbit_status softbit_ref_turbo_loop(double *posterior, const turbo_block *block,
                                      size_t iterations, cost_of_either *either);

#endif
