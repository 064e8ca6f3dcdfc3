/* What the two Viterbi references share: a block's arguments, and reading out its best path. */
#ifndef SOFTBIT_REF_TRELLIS_VITERBI_BLOCK_H
#define SOFTBIT_REF_TRELLIS_VITERBI_BLOCK_H

#include <softbit/ref/viterbi.h>

#include "spec/trellis/viterbi.h"

enum { MOST_STATES = 256 };

/* Branch b goes from state b / 2 to state b % states. */
typedef struct {
    const double *llr;
    softbit_viterbi_options options;
    conv_taps taps;
    size_t k, steps, states;
    softbit_branch branches[2 * MOST_STATES];
    uint16_t *survivors; /* [steps][states] the best branch into each state */
} viterbi_block;

/* Fills `survivors`, and returns the state in which the chosen path ends. */
typedef size_t path_finder(const viterbi_block *block);

softbit_status softbit_ref_viterbi_run(path_finder *find_path, uint8_t *bits,
                                       softbit_viterbi_result *result, const double *llr,
                                       const softbit_conv_code *code, size_t k,
                                       const softbit_viterbi_options *options);

/* The LLR of code bit i at step t if the branch contradicts it; otherwise 0. */
static inline double contradicted_llr(const viterbi_block *block, size_t t, size_t branch,
                                      size_t i) {
    const double llr = block->llr[t * block->taps.outputs + i];
    return (llr < 0) != (block->branches[branch].code >> i & 1) ? llr : 0;
}

#endif
