/* The object, and a pass over a transport block of either standard. */
#include "receivers/chain/state.h"
#include "transport/shared_sums.h"

static bool is_lte(const softbit_chain *chain) {
    return chain->config.standard == SOFTBIT_CHAIN_LTE;
}

/* ---- The object ---- */

softbit_status softbit_chain_build(arena *memory, const void *code, const void *config) {
    (void)code;
    softbit_chain *room = ARENA_TAKE(memory, softbit_chain, 1), counted;
    softbit_chain *self = room ? room : &counted;
    *self = (softbit_chain){0};
    TRY(read_chain_config(&self->config, config));
    TRY(softbit_backend_get(&self->backend, self->config.isa));
    self->kernels = SIMD_PICK(exchange_llr_kernels, self->backend);
    const size_t bits = self->config.max_bits;
    self->llr = ARENA_TAKE(memory, softbit_llr,
                           bits + (size_t)CHAIN_SPARE_SYMBOLS * SOFTBIT_MAX_BITS_PER_SYMBOL);
    self->kept = ARENA_TAKE(memory, softbit_llr, bits);
    self->feedback = ARENA_TAKE(memory, softbit_llr, bits);
    self->piece = ARENA_TAKE(memory, mimo_piece, 1);
    if (is_lte(self)) {
        softbit_chain_take_lte(&self->lte, memory, self->config.max_tbs, self->kernels->lanes);
        return SOFTBIT_OK;
    }
    const softbit_nr_config nr = {
        .size = sizeof nr, .isa = self->config.isa, .max_tbs = self->config.max_tbs};
    return softbit_nr_take_soft_decoder(&self->nr.ldpc, memory, &nr);
}

softbit_status softbit_chain_size(size_t *bytes, const softbit_chain_config *config) {
    return object_size(softbit_chain_build, bytes, NULL, config);
}

softbit_status softbit_chain_init(softbit_chain **chain, void *memory, size_t bytes,
                                  const softbit_chain_config *config) {
    return object_init(softbit_chain_build, chain, memory, bytes, NULL, config);
}

/* ---- A block ---- */

static void forget(softbit_chain *chain) {
    memset(chain->decoded, 0, sizeof chain->decoded);
    chain->so_far = (softbit_chain_result){0};
    chain->after_receiver = false;
}

softbit_status softbit_chain_begin_lte(softbit_chain *chain,
                                       const softbit_lte_transmission *transmission) {
    if (!chain)
        return SOFTBIT_ERR_NULL;
    forget(chain);
    TRY(read_lte_block(&chain->block, &chain->config, transmission));
    TRY(softbit_lte_segmentation_get(&chain->lte.sizes, chain->block.tbs));
    chain->code_blocks = chain->lte.sizes.code_blocks;
    return SOFTBIT_OK;
}

softbit_status softbit_chain_begin_nr(softbit_chain *chain,
                                      const softbit_nr_transmission *transmission) {
    if (!chain)
        return SOFTBIT_ERR_NULL;
    forget(chain);
    TRY(read_nr_block(&chain->block, &chain->config, transmission));
    TRY(softbit_nr_segmentation_get(&chain->nr.sizes, chain->block.tbs, chain->block.nr.code_rate));
    chain->code_blocks = chain->nr.sizes.code_blocks;
    return SOFTBIT_OK;
}

/* ---- Between the sent order and the code blocks' ---- */

static bool has_interleaver(const softbit_chain *chain) {
    return is_lte(chain) && chain->block.lte.interleaver_columns > 1;
}

static void descramble(const softbit_chain *chain, softbit_llr *to, const softbit_llr *from) {
    const chain_block *block = &chain->block;
    gold sequence = block->unscrambled ? NO_SCRAMBLER
                                       : softbit_gold_from(block->c_init, block->scrambler_offset);
    SIMD_PICK(input_kernels, chain->backend)->descramble(to, from, chain_bits(block), &sequence);
}

/* Leaves them in the chain's `llr`. Its `feedback` is spent by now, and serves as room. */
static softbit_status take_llrs(softbit_chain *chain, const softbit_llr *llr) {
    const chain_block *block = &chain->block;
    const size_t bits = chain_bits(block);
    softbit_llr *plain = has_interleaver(chain) ? chain->feedback : chain->llr;
    descramble(chain, plain, llr);
    SIMD_PICK(sum_kernels, chain->backend)
        ->limit(plain, bits, CHAIN_CERTAIN_NATS * SOFTBIT_LLR_PER_NAT);
    if (!has_interleaver(chain))
        return SOFTBIT_OK;
    memset(plain + bits, 0, (block->all_bits - bits) * sizeof *plain);
    return softbit_lte_deinterleave(chain->backend, chain->llr, plain, &block->lte);
}

static void give_feedback(const softbit_chain *chain, softbit_llr *to) {
    const chain_block *block = &chain->block;
    const softbit_llr *plain = chain->kept;
    if (has_interleaver(chain)) { /* the symbols are written by rows, and sent by columns */
        const size_t columns = block->lte.interleaver_columns, rows = matrix_rows(&block->lte);
        const size_t width = block->symbol_bits * cell_symbols(&block->lte), cells = rows * columns;
        for (size_t i = 0; i < chain_bits(block) / width; i++) {
            const size_t within = i % cells;
            memcpy(to + i * width,
                   plain + (i - within + within % rows * columns + within / rows) * width,
                   width * sizeof *plain);
        }
        plain = to;
    }
    descramble(chain, to, plain);
}

/* ---- A pass ---- */

static size_t blocks_left(const softbit_chain *chain) {
    size_t left = 0;
    for (size_t index = 0; index < chain->code_blocks; index++)
        left += !chain->decoded[index];
    return left;
}

static softbit_status decode_blocks(const chain_loop *loop, bool fed_if_failed, bool fed_anyway) {
    softbit_chain *chain = loop->chain;
    const int16_t scale_q15 =
        (int16_t)(loop->options.algorithm == SOFTBIT_SCALED ? CHAIN_SCALE_Q15 : INT16_MAX);
    code_block_job job = {
        .llr = chain->llr, .posterior = chain->kept, .fed_if_failed = fed_if_failed};
    /* A lone LTE code block stops on the payload's own CRC, so no pass follows its success. */
    const bool is_lone = is_lte(chain) && chain->code_blocks == 1;
    job.fed_if_decoded = fed_anyway || (fed_if_failed && !is_lone);
    for (; job.index < chain->code_blocks; job.index++) {
        const bool is_due = !chain->decoded[job.index];
        TRY(is_lte(chain) ? softbit_chain_decode_lte(chain, &job, &loop->options)
                          : softbit_chain_decode_nr(chain, &job, &loop->options));
        if (is_due && must_feed(chain, &job)) {
            chain->kernels->take_off(job.posterior, job.llr, job.sent_bits, scale_q15);
            if (loop->feeds_posteriors)
                SIMD_PICK(sum_kernels, chain->backend)
                    ->add_sat(job.posterior, job.llr, job.sent_bits);
        }
        job.llr += job.sent_bits;
        job.posterior += job.sent_bits;
    }
    chain->so_far.iterations += job.iterations;
    return SOFTBIT_OK;
}

static softbit_status deliver(softbit_chain *chain, uint8_t *payload) {
    const chain_block *block = &chain->block;
    bool crc_holds;
    TRY(is_lte(chain)
            ? softbit_lte_desegment(chain->backend, payload, &crc_holds, chain->lte.blocks,
                                    block->tbs)
            : softbit_nr_desegment(chain->backend, payload, &crc_holds, chain->nr.ldpc.blocks,
                                   block->tbs, block->nr.code_rate));
    const bool all_decoded = blocks_left(chain) == 0;
    chain->so_far.crc_ok = all_decoded && crc_holds;
    if (all_decoded && !crc_holds) /* one of them stopped on a wrong message */
        memset(chain->decoded, 0, sizeof chain->decoded);
    return SOFTBIT_OK;
}

static softbit_status run_pass(const chain_loop *loop, const softbit_llr *llr, feedback_need need) {
    softbit_chain *chain = loop->chain;
    const bool always = need == FEED_ALWAYS;
    const bool if_failed = always || chain->so_far.passes + 1 < loop->options.passes;
    TRY(take_llrs(chain, llr));
    TRY(decode_blocks(loop, if_failed, always));
    TRY(deliver(chain, loop->payload));
    chain->so_far.passes++;
    *loop->result = chain->so_far;
    if (loop->feedback && (always || (if_failed && !chain->so_far.crc_ok)))
        give_feedback(chain, loop->feedback);
    return SOFTBIT_OK;
}

softbit_status softbit_chain_pass(const chain_loop *loop, feedback_need need) {
    return run_pass(loop, loop->llr, need);
}

static softbit_status check_call(chain_loop *loop, softbit_chain *chain, uint8_t *payload,
                                 softbit_chain_result *result,
                                 const softbit_chain_options *options) {
    if (!chain || !payload || !result)
        return SOFTBIT_ERR_NULL;
    *result = (softbit_chain_result){0};
    *loop = (chain_loop){.chain = chain,
                         .block = &chain->block,
                         .result = result,
                         .llr = chain->llr,
                         .feedback = chain->feedback};
    loop->payload = payload;
    TRY(read_chain_options(&loop->options, &chain->config, options));
    return chain->block.symbols > 0 ? SOFTBIT_OK : SOFTBIT_ERR_NO_BLOCK;
}

softbit_status softbit_chain_open(chain_loop *loop, softbit_chain *chain, uint8_t *payload,
                                  softbit_chain_result *result,
                                  const softbit_chain_options *options) {
    TRY(check_call(loop, chain, payload, result, options));
    forget(chain);
    chain->after_receiver = true;
    return SOFTBIT_OK;
}

softbit_status softbit_chain_decode(softbit_chain *chain, uint8_t *payload, softbit_llr *extrinsic,
                                    softbit_chain_result *result, const softbit_llr *llr,
                                    const softbit_chain_options *options) {
    if (!llr)
        return SOFTBIT_ERR_NULL;
    chain_loop loop;
    TRY(check_call(&loop, chain, payload, result, options));
    /* A receiver keeps other feedback, or none. After a good CRC, these may be the next block's. */
    if (chain->after_receiver || chain->so_far.crc_ok)
        forget(chain);
    loop.feedback = extrinsic;
    return run_pass(&loop, llr, FEED_ALWAYS); /* a later call may ask for them */
}
