#include "ref/trellis/viterbi_block.h"

#include <softbit/ref/crc.h>
#include <stdlib.h>
#include <string.h>

#include "core/config.h"

/* Returns how many LLRs the path contradicts. */
static uint32_t trace_back(const viterbi_block *block, uint8_t *bits, size_t state) {
    uint32_t errors = 0;
    memset(bits, 0, bytes_for_bits(block->k));
    for (size_t t = block->steps; t-- > 0;) {
        const size_t branch = block->survivors[t * block->states + state];
        if (t < block->k)
            set_bit(bits, t, block->branches[branch].input);
        for (size_t i = 0; i < block->taps.outputs; i++)
            errors += contradicted_llr(block, t, branch, i) != 0;
        state = branch / 2;
    }
    return errors;
}

softbit_status softbit_ref_viterbi_run(path_finder *find_path, uint8_t *bits,
                                       softbit_viterbi_result *result, const double *llr,
                                       const softbit_conv_code *code, size_t k,
                                       const softbit_viterbi_options *options) {
    if (!bits || !llr)
        return SOFTBIT_ERR_NULL;
    viterbi_block block = {.llr = llr, .k = k};
    softbit_trellis trellis;
    TRY(READ_CONFIG(block.options, options));
    TRY(softbit_viterbi_read_code(&block.taps, code));
    TRY(softbit_conv_steps(&block.steps, &block.taps, k, block.options.ends));
    TRY(softbit_conv_trellis(&trellis, block.branches, code));
    block.states = trellis.states;
    uint32_t received = 0;
    for (size_t i = 0; i < block.steps * block.taps.outputs; i++)
        received += llr[i] != 0;

    block.survivors = calloc(block.steps, block.states * sizeof *block.survivors);
    if (!block.survivors)
        return SOFTBIT_ERR_MEMORY;
    const uint32_t errors = trace_back(&block, bits, find_path(&block));
    free(block.survivors);
    if (!result)
        return SOFTBIT_OK;
    *result = (softbit_viterbi_result){received, errors, SOFTBIT_VITERBI_NO_CRC};
    if (block.options.has_crc)
        TRY(softbit_ref_crc_remainder(&result->crc_remainder, bits, k, block.options.crc));
    if (received < k)
        result->crc_remainder = SOFTBIT_VITERBI_NO_CRC;
    return SOFTBIT_OK;
}
