/* An LTE code block, on the general turbo decoder: LTE's own has no soft output for parities. */
#include "receivers/chain/state.h"
#include "spec/lte/circular.h"
#include "transport/shared_sums.h"

/* The decoder's room is for the backend's own lanes. A caller's macros may allow for no more. */
#undef SOFTBIT_MAX_LANES
#define SOFTBIT_MAX_LANES lanes

void softbit_chain_take_lte(lte_blocks *made, arena *memory, size_t max_tbs, size_t lanes) {
    enum { MOST_CRC_AND_FILLER_BYTES = 16 };
    const size_t k = SOFTBIT_LTE_K_BOUND(max_tbs), length = SOFTBIT_LTE_CODE_BITS(k);
    made->blocks = ARENA_TAKE(memory, uint8_t, max_tbs / 7 + MOST_CRC_AND_FILLER_BYTES);
    made->soft_buffer = ARENA_TAKE(memory, softbit_llr, SOFTBIT_LTE_SOFT_BUFFER_LLRS(k));
    made->codeword = ARENA_TAKE(memory, softbit_llr, length);
    made->code_bits = ARENA_TAKE(memory, uint32_t, length);
    made->room_bytes = SOFTBIT_TURBO_UP_TO_LTE_(k);
    made->room = arena_take(memory, made->room_bytes, 1);
}

/* Reads the columns of d0, or those of d1 and d2 by turns. Returns the end of the list. */
static uint32_t *list_columns(uint32_t *code_bits, const subblock *shape, size_t first_stream,
                              size_t last_stream) {
    const size_t size = shape->rows * SUBBLOCK_COLUMNS;
    for (size_t place = 0; place < SUBBLOCK_COLUMNS; place++)
        for (size_t at = column_at(place); at < size; at += SUBBLOCK_COLUMNS)
            for (size_t stream = first_stream; stream <= last_stream; stream++) {
                const size_t cell = stream < 2 ? at : at + 1 < size ? at + 1 : 0;
                if (cell >= shape->dummies + (stream < 2 ? shape->fillers : 0))
                    *code_bits++ = (uint32_t)(stream * shape->stream + cell - shape->dummies);
            }
    return code_bits;
}

/* The sizes of TS 36.213 have one K and no fillers, so this seldom has anything to do. */
static softbit_status plan_for(softbit_chain *chain, const softbit_lte_code_block *block) {
    lte_blocks *self = &chain->lte;
    if (block->k == self->k && block->fillers == self->fillers)
        return SOFTBIT_OK;
    const softbit_turbo_code code = {
        .size = sizeof code, .standard = SOFTBIT_TURBO_LTE, .k = block->k};
    const softbit_turbo_decoder_config config = {.size = sizeof config,
                                                 .isa = chain->backend->isa,
                                                 .metric_bits = chain->config.metric_bits};
    if (block->k != self->k)
        TRY(softbit_turbo_decoder_init(&self->decoder,
                                       arena_open_overlay(self->room, self->room_bytes),
                                       self->room_bytes, &code, &config));
    const subblock shape = subblock_of(block);
    list_columns(list_columns(self->code_bits, &shape, 0, 0), &shape, 1, 2);
    self->k = block->k;
    self->fillers = block->fillers;
    return SOFTBIT_OK;
}

/* The decoder's extrinsics go on the sums as they came, since it may have limited those. */
static softbit_status give_posteriors(const softbit_chain *chain, softbit_llr *posterior,
                                      const softbit_lte_code_block *block) {
    const lte_blocks *self = &chain->lte;
    TRY(softbit_turbo_read_codeword(self->decoder, NULL, self->soft_buffer));
    SIMD_PICK(sum_kernels, chain->backend)
        ->add_sat(self->codeword, self->soft_buffer, SOFTBIT_LTE_CODE_BITS((size_t)block->k));
    circular_cursor cursor = softbit_lte_cursor_of(block);
    for (size_t done = 0; done < block->sent_bits;) {
        const size_t first = cursor.next, run = cursor_take(&cursor, block->sent_bits - done);
        chain->kernels->gather(posterior + done, self->codeword, self->code_bits + first, run);
        done += run;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_chain_decode_lte(softbit_chain *chain, code_block_job *job,
                                        const softbit_chain_options *options) {
    const lte_blocks *self = &chain->lte;
    softbit_lte_code_block block;
    TRY(softbit_lte_code_block_get(&block, &chain->block.lte, job->index));
    job->sent_bits = block.sent_bits;
    if (chain->decoded[job->index])
        return SOFTBIT_OK;
    TRY(plan_for(chain, &block));
    memset(self->soft_buffer, 0,
           SOFTBIT_LTE_SOFT_BUFFER_LLRS((size_t)block.k) * sizeof *self->soft_buffer);
    TRY(softbit_lte_combine(chain->backend, self->soft_buffer, job->llr, &block));
    TRY(softbit_lte_rate_dematch(chain->backend, self->codeword, self->soft_buffer, &block));

    softbit_turbo_options turbo;
    softbit_turbo_result outcome;
    TRY(chain_turbo_options(&turbo, options, &self->sizes));
    TRY(softbit_turbo_decode(self->decoder,
                             self->blocks + lte_block_start(&self->sizes, job->index), NULL,
                             &outcome, self->codeword, &turbo));
    chain->decoded[job->index] = outcome.stopped;
    job->iterations += outcome.iterations;
    return must_feed(chain, job) ? give_posteriors(chain, job->posterior, &block) : SOFTBIT_OK;
}
