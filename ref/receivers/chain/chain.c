/* Each sent bit is some code bit. A code bit's LLR is the sum of those of its sent bits, and a sent
 * bit's extrinsic is its code bit's posterior less its own LLR. */
#include "ref/receivers/chain/chain.h"

#include <math.h>
#include <softbit/ref/ldpc.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/nr.h>
#include <stdlib.h>

#include "ref/lte/selection.h"
#include "ref/nr/selection.h"

static bool is_lte(const softbit_ref_chain *chain) {
    return chain->config.standard == SOFTBIT_CHAIN_LTE;
}

static softbit_status equip(softbit_ref_chain *self, const softbit_chain_config *config) {
    TRY(read_chain_config(&self->config, config));
    const size_t bits = self->config.max_bits;
    self->sent_as = calloc(bits, 5 * sizeof *self->sent_as);
    self->code_bit = calloc(bits, sizeof *self->code_bit);
    self->blocks = calloc(self->config.max_tbs / 7 + 16, 1);
    if (!self->sent_as || !self->code_bit || !self->blocks)
        return SOFTBIT_ERR_MEMORY;
    self->plain = self->sent_as + bits;
    self->kept = self->plain + bits;
    self->llr = self->kept + bits;
    self->extrinsic = self->llr + bits;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_chain_create(softbit_ref_chain **chain,
                                        const softbit_chain_config *config) {
    if (!chain)
        return SOFTBIT_ERR_NULL;
    softbit_ref_chain *made = calloc(1, sizeof *made);
    const softbit_status status = made ? equip(made, config) : SOFTBIT_ERR_MEMORY;
    if (status != SOFTBIT_OK)
        softbit_ref_chain_destroy(made);
    *chain = status == SOFTBIT_OK ? made : NULL;
    return status;
}

void softbit_ref_chain_destroy(softbit_ref_chain *chain) {
    if (!chain)
        return;
    free(chain->sent_as);
    free(chain->code_bit);
    free(chain->blocks);
    free(chain);
}

/* ---- A block ---- */

static void forget(softbit_ref_chain *chain) {
    memset(chain->decoded, 0, sizeof chain->decoded);
    chain->so_far = (softbit_chain_result){0};
    chain->after_receiver = false;
}

/* De-interleaving 0, 1, 2, ... shows where each bit was sent. */
static const double *count_up(softbit_ref_chain *chain) {
    for (size_t i = 0; i < chain->block.all_bits; i++)
        chain->plain[i] = (double)i;
    return chain->plain;
}

softbit_status softbit_ref_chain_begin_lte(softbit_ref_chain *chain,
                                           const softbit_lte_transmission *transmission) {
    if (!chain)
        return SOFTBIT_ERR_NULL;
    forget(chain);
    TRY(read_lte_block(&chain->block, &chain->config, transmission));
    TRY(softbit_ref_lte_segmentation_get(&chain->lte, chain->block.tbs));
    chain->code_blocks = chain->lte.code_blocks;
    softbit_lte_code_block block;
    for (size_t r = 0, first = 0; r < chain->code_blocks; r++, first += block.sent_bits) {
        TRY(softbit_ref_lte_code_block_get(&block, transmission, r));
        softbit_ref_lte_list_sent(chain->code_bit + first, &block);
    }
    return softbit_ref_lte_deinterleave(chain->sent_as, count_up(chain), transmission);
}

softbit_status softbit_ref_chain_begin_nr(softbit_ref_chain *chain,
                                          const softbit_nr_transmission *transmission) {
    if (!chain)
        return SOFTBIT_ERR_NULL;
    forget(chain);
    TRY(read_nr_block(&chain->block, &chain->config, transmission));
    TRY(softbit_ref_nr_segmentation_get(&chain->nr, chain->block.tbs, chain->block.nr.code_rate));
    chain->code_blocks = chain->nr.code_blocks;
    const double *numbers = count_up(chain);
    softbit_nr_code_block block;
    for (size_t r = 0, first = 0; r < chain->code_blocks; r++, first += block.sent_bits) {
        TRY(softbit_ref_nr_code_block_get(&block, transmission, r));
        softbit_ref_nr_list_sent(chain->code_bit + first, &block);
        TRY(softbit_ref_nr_deinterleave(chain->sent_as + first, numbers + first,
                                        block.sent_bits / chain->block.symbol_bits,
                                        chain->block.nr.modulation));
    }
    return SOFTBIT_OK;
}

/* ---- A code block: each of these two goes from `sums` to `posteriors` ---- */

static softbit_status decode_turbo(softbit_ref_chain *chain, size_t index,
                                   const softbit_chain_options *options) {
    softbit_lte_code_block block;
    softbit_turbo_options turbo;
    TRY(softbit_ref_lte_code_block_get(&block, &chain->block.lte, index));
    TRY(chain_turbo_options(&turbo, options, &chain->lte));
    double *codeword = chain->posteriors; /* for now the sums, with the fillers */
    TRY(softbit_ref_lte_rate_dematch(codeword, chain->sums, &block));

    const softbit_turbo_code code = {
        .size = sizeof code, .standard = SOFTBIT_TURBO_LTE, .k = block.k};
    softbit_ref_turbo_decoder *decoder;
    softbit_ref_turbo_arithmetic kernels = {.size = sizeof kernels};
    softbit_turbo_result outcome = {0};
    softbit_status status = softbit_ref_turbo_decoder_create(&decoder, &code);
    if (status == SOFTBIT_OK && chain->bit_true)
        status = softbit_ref_turbo_arithmetic_for(decoder, &kernels, codeword, &turbo,
                                                  chain->config.metric_bits);
    if (status == SOFTBIT_OK)
        status =
            softbit_ref_turbo_decode(decoder, chain->blocks + lte_block_start(&chain->lte, index),
                                     NULL, &outcome, codeword, &turbo, &kernels);
    if (status == SOFTBIT_OK)
        status = softbit_ref_turbo_read_codeword(decoder, NULL, chain->posteriors);
    for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS((size_t)block.k); i++)
        chain->posteriors[i] += chain->sums[i];
    softbit_ref_turbo_decoder_destroy(decoder);
    chain->decoded[index] = outcome.stopped;
    chain->so_far.iterations += outcome.iterations;
    return status;
}

/* The code has only the rows that reach the `last` code bit that was sent. */
static softbit_status decode_ldpc(softbit_ref_chain *chain, size_t index, size_t last,
                                  const softbit_chain_options *options) {
    softbit_nr_code_block block;
    softbit_ldpc_options ldpc;
    softbit_ldpc_result outcome;
    TRY(softbit_ref_nr_code_block_get(&block, &chain->block.nr, index));
    TRY(chain_ldpc_options(&ldpc, options, &chain->nr));
    softbit_ldpc_code code = nr_whole_code(&block);
    const size_t columns = last / code.lifting + 1 + NR_PUNCTURED_COLUMNS;
    const size_t message = nr_message_columns(code.graph);
    code.rows = (uint32_t)(max_size(columns, message + NR_CORE_ROWS) - message);
    softbit_ref_ldpc_arithmetic kernels;
    TRY(softbit_ref_ldpc_kernel_arithmetic(&kernels, &ldpc));
    TRY(softbit_ref_ldpc_decode(chain->blocks + index * bytes_for_bits(chain->nr.block_bits),
                                chain->posteriors, &outcome, chain->sums, &code, &ldpc,
                                chain->bit_true ? &kernels : NULL));
    const size_t punctured = NR_PUNCTURED_COLUMNS * (size_t)code.lifting;
    memmove(chain->posteriors, chain->posteriors + punctured,
            (MOST_SOFT_BITS - punctured) * sizeof *chain->posteriors);
    chain->decoded[index] = outcome.stopped;
    chain->so_far.iterations += outcome.iterations;
    return SOFTBIT_OK;
}

/* Its bits are those from `first` to `end`. */
static softbit_status decode_block(softbit_ref_chain *chain, size_t index, size_t first, size_t end,
                                   const softbit_chain_options *options) {
    const double scale = options->algorithm == SOFTBIT_SCALED ? CHAIN_SCALE_Q15 / 32768.0 : 1;
    memset(chain->sums, 0, sizeof chain->sums);
    size_t last = 0;
    for (size_t i = first; i < end; i++) {
        chain->sums[chain->code_bit[i]] += chain->plain[(size_t)chain->sent_as[i]];
        last = max_size(last, chain->code_bit[i]);
    }
    TRY(is_lte(chain) ? decode_turbo(chain, index, options)
                      : decode_ldpc(chain, index, last, options));
    for (size_t i = first; i < end; i++) {
        const size_t sent = (size_t)chain->sent_as[i];
        const double told = scale * (chain->posteriors[chain->code_bit[i]] - chain->plain[sent]);
        chain->kept[sent] =
            chain->bit_true ? floor(SOFTBIT_LLR_PER_NAT * told + 0.5) / SOFTBIT_LLR_PER_NAT : told;
    }
    return SOFTBIT_OK;
}

/* ---- A pass ---- */

static softbit_status decode_blocks(softbit_ref_chain *chain, bool *all_decoded,
                                    const softbit_chain_options *options) {
    *all_decoded = true;
    for (size_t r = 0, first = 0; r < chain->code_blocks; r++) {
        softbit_lte_code_block lte = {0};
        softbit_nr_code_block nr = {0};
        TRY(is_lte(chain) ? softbit_ref_lte_code_block_get(&lte, &chain->block.lte, r)
                          : softbit_ref_nr_code_block_get(&nr, &chain->block.nr, r));
        const size_t end = first + lte.sent_bits + nr.sent_bits;
        if (!chain->decoded[r])
            TRY(decode_block(chain, r, first, end, options));
        *all_decoded = *all_decoded && chain->decoded[r];
        first = end;
    }
    return SOFTBIT_OK;
}

static softbit_status check_call(const softbit_ref_chain *chain, softbit_chain_options *options,
                                 const uint8_t *payload, softbit_chain_result *result,
                                 const softbit_chain_options *given) {
    if (!chain || !payload || !result)
        return SOFTBIT_ERR_NULL;
    *result = (softbit_chain_result){0};
    TRY(read_chain_options(options, &chain->config, given));
    return chain->block.symbols > 0 ? SOFTBIT_OK : SOFTBIT_ERR_NO_BLOCK;
}

softbit_status softbit_ref_chain_open(softbit_ref_chain *chain, softbit_chain_options *options,
                                      const uint8_t *payload, softbit_chain_result *result,
                                      const softbit_chain_options *given) {
    TRY(check_call(chain, options, payload, result, given));
    forget(chain);
    chain->after_receiver = true;
    chain->bit_true = false;
    return SOFTBIT_OK;
}

static softbit_status descramble(double *to, const double *from, const chain_block *block) {
    if (!block->unscrambled)
        return softbit_ref_lte_descramble_from(to, from, chain_bits(block), block->c_init,
                                               block->scrambler_offset);
    memcpy(to, from, chain_bits(block) * sizeof *to);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_chain_pass(softbit_ref_chain *chain, uint8_t *payload,
                                      softbit_chain_result *result,
                                      const softbit_chain_options *options) {
    const chain_block *block = &chain->block;
    memset(chain->plain, 0, block->all_bits * sizeof *chain->plain);
    TRY(descramble(chain->plain, chain->llr, block));

    bool all_decoded, crc_holds;
    TRY(decode_blocks(chain, &all_decoded, options));
    TRY(is_lte(chain) ? softbit_ref_lte_desegment(payload, &crc_holds, chain->blocks, block->tbs)
                      : softbit_ref_nr_desegment(payload, &crc_holds, chain->blocks, block->tbs,
                                                 block->nr.code_rate));
    if (all_decoded && !crc_holds)
        memset(chain->decoded, 0, sizeof chain->decoded);
    chain->so_far.crc_ok = all_decoded && crc_holds;
    chain->so_far.passes++;
    *result = chain->so_far;
    return descramble(chain->extrinsic, chain->kept, block);
}

static softbit_status decode(softbit_ref_chain *chain, uint8_t *payload, double *extrinsic,
                             softbit_chain_result *result, const double *llr,
                             const softbit_chain_options *given, bool bit_true) {
    softbit_chain_options options;
    TRY(llr ? check_call(chain, &options, payload, result, given) : SOFTBIT_ERR_NULL);
    const size_t bits = chain_bits(&chain->block);
    for (size_t i = 0; i < bits; i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    if (chain->after_receiver || chain->so_far.crc_ok)
        forget(chain);
    const double most = bit_true ? CHAIN_CERTAIN_NATS : INFINITY;
    for (size_t i = 0; i < bits; i++)
        chain->llr[i] = fmax(-most, fmin(llr[i], most));
    chain->bit_true = bit_true;
    TRY(softbit_ref_chain_pass(chain, payload, result, &options));
    if (extrinsic)
        memcpy(extrinsic, chain->extrinsic, bits * sizeof *extrinsic);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_chain_decode(softbit_ref_chain *chain, uint8_t *payload,
                                        double *extrinsic, softbit_chain_result *result,
                                        const double *llr, const softbit_chain_options *options) {
    return decode(chain, payload, extrinsic, result, llr, options, false);
}

softbit_status softbit_ref_chain_decode_bit_true(softbit_ref_chain *chain, uint8_t *payload,
                                                 double *extrinsic, softbit_chain_result *result,
                                                 const double *llr,
                                                 const softbit_chain_options *options) {
    return decode(chain, payload, extrinsic, result, llr, options, true);
}
