/* An NR code block. */
#include "receivers/chain/state.h"

softbit_status softbit_chain_decode_nr(softbit_chain *chain, code_block_job *job,
                                       const softbit_chain_options *options) {
    const nr_soft_decoder *ldpc = &chain->nr.ldpc;
    const size_t width = chain->block.symbol_bits;
    softbit_nr_code_block block;
    TRY(softbit_nr_code_block_get(&block, &chain->block.nr, job->index));
    job->sent_bits = block.sent_bits;
    if (chain->decoded[job->index])
        return SOFTBIT_OK;

    softbit_ldpc_code code;
    size_t code_bits, soft_bits;
    TRY(softbit_nr_code_get(&code, &block));
    TRY(softbit_ldpc_code_sizes(NULL, &code_bits, &soft_bits, &code));
    softbit_llr *rows = job->posterior; /* which holds nothing of use yet */
    TRY(softbit_nr_deinterleave(chain->backend, rows, job->llr, block.sent_bits / width,
                                chain->block.nr.modulation));
    memset(ldpc->codeword, 0, code_bits * sizeof *ldpc->codeword);
    TRY(softbit_nr_combine(chain->backend, ldpc->codeword, rows, &block));

    softbit_ldpc_options chosen;
    softbit_ldpc_result outcome;
    TRY(chain_ldpc_options(&chosen, options, &chain->nr.sizes));
    uint8_t *bits = ldpc->blocks + job->index * bytes_for_bits(chain->nr.sizes.block_bits);
    TRY(softbit_ldpc_decode(ldpc->decoder, bits, job->fed_if_failed ? ldpc->posterior : NULL,
                            &outcome, ldpc->codeword, &code, 1, &chosen));
    chain->decoded[job->index] = outcome.stopped;
    job->iterations += outcome.iterations;
    if (must_feed(chain, job))
        softbit_nr_send_llrs(chain->backend, job->posterior,
                             ldpc->posterior + (soft_bits - code_bits), &block, width);
    return SOFTBIT_OK;
}
