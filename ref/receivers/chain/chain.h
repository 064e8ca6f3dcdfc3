/* A chain's state, for the loops around it. */
#ifndef SOFTBIT_REF_CHAIN_CHAIN_H
#define SOFTBIT_REF_CHAIN_CHAIN_H

#include <softbit/ref/chain.h>
#include <softbit/ref/turbo.h>

#include "spec/chain/block.h"

enum { MOST_SOFT_BITS = 68 * SOFTBIT_LDPC_NR_MAX_LIFTING }; /* of a code block of either standard */

struct softbit_ref_chain {
    softbit_chain_config config;
    chain_block block;
    softbit_lte_segmentation lte;
    softbit_nr_segmentation nr;
    size_t code_blocks;

    /* [max_bits] In the code blocks' order: where each bit was sent, and which code bit it is. */
    double *sent_as;
    size_t *code_bit;
    /* [max_bits] In the sent order. `plain` and `kept` are descrambled. */
    double *plain, *kept, *llr, *extrinsic;
    double sums[MOST_SOFT_BITS], posteriors[MOST_SOFT_BITS];
    uint8_t *blocks;

    bool decoded[SOFTBIT_NR_MAX_CODE_BLOCKS];
    softbit_chain_result so_far;
    bool bit_true;       /* for this pass */
    bool after_receiver; /* the passes so far were a receiver's */
};

/* Checks a receiver's arguments, and starts its block from scratch. */
softbit_status softbit_ref_chain_open(softbit_ref_chain *chain, softbit_chain_options *options,
                                      const uint8_t *payload, softbit_chain_result *result,
                                      const softbit_chain_options *given);

/* From the chain's `llr` to its `extrinsic`. */
softbit_status softbit_ref_chain_pass(softbit_ref_chain *chain, uint8_t *payload,
                                      softbit_chain_result *result,
                                      const softbit_chain_options *options);

#endif
