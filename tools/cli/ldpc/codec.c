#include "cli/ldpc/codec.h"

#include <math.h>
#include <stdlib.h>

#include "base/common.h"
#include "links/ldpc_coder.h"

typedef struct {
    const ldpc_form *form;
    ldpc_coder coder;
    softbit_ldpc_result *results;
    pool buffers;
} state;

static void *open_state(const void *settings, const invocation *call, size_t blocks) {
    state *self = ALLOCATE(state, 1);
    self->form = settings;
    self->coder.of = &self->form->of;
    self->results = POOL_BUFFER(&self->buffers, softbit_ldpc_result, blocks);
    self->coder.hardware = open_ldpc_model(call, &self->form->of.code);
    if (call->common.engine != ENGINE_REF)
        require_ok(ldpc_coder_use_kernels(&self->coder, softbit_backend_isa(call->backend),
                                          &self->buffers),
                   "making a decoder");
    return self;
}

static void close_state(void *argument) {
    state *self = argument;
    softbit_ref_model_destroy(self->coder.hardware.model);
    pool_release(&self->buffers);
    free(self);
}

static softbit_status encode(void *argument, uint8_t *codeword, const uint8_t *bits) {
    return ldpc_coder_encode(&((const state *)argument)->coder, codeword, bits);
}

/* In a block that has converged, even the weakest posterior outweighs a good part of the channel's
 * values. Sum-product's posteriors cannot outgrow very strong ones, but those are true LLRs. */
static bool has_converged(const state *self, const softbit_ldpc_result *result, const void *llr,
                          size_t block) {
    enum { SAMPLE = 32, SURE_LLR = 10 * SOFTBIT_LLR_PER_NAT };
    if (self->form->options.algorithm == SOFTBIT_LOGMAP && result->weakest_llr >= SURE_LLR)
        return true;
    const size_t length = self->form->of.code_bits, count = min_size(length, SAMPLE);
    size_t outweighed = 0;
    for (size_t i = block * length; i < block * length + count; i++) {
        const double value = self->coder.decoder ? ((const softbit_llr *)llr)[i]
                                                 : ((const double *)llr)[i] * SOFTBIT_LLR_PER_NAT;
        outweighed += fabs(value) <= result->weakest_llr;
    }
    return result->weakest_llr > 0 && 4 * outweighed >= count;
}

static softbit_status decode(void *argument, uint8_t *bits, void *soft, block_result *results,
                             const void *llr, size_t blocks) {
    const state *self = argument;
    const softbit_ldpc_options *options = &self->form->options;
    TRY(ldpc_coder_decode(&self->coder, bits, soft, self->results, llr, blocks, options));
    for (size_t block = 0; block < blocks; block++) {
        const softbit_ldpc_result *from = &self->results[block];
        const bool trusted = options->stop == SOFTBIT_STOP_NEVER
                                 ? has_converged(self, from, llr, block)
                                 : from->stopped;
        results[block] = (block_result){.turbo = {.iterations = from->iterations,
                                                  .weakest_llr = from->weakest_llr,
                                                  .stopped = from->stopped},
                                        .quality = trusted,
                                        .received = (double)self->form->of.code_bits,
                                        .trusted = trusted,
                                        .crc_ok = from->stopped};
    }
    return SOFTBIT_OK;
}

block_codec ldpc_codec(const ldpc_form *form) {
    return (block_codec){.settings = form,
                         .k = form->of.message_bits,
                         .code_bits = form->of.code_bits,
                         .soft_bits = form->of.soft_bits,
                         .batch = ldpc_batch_of(&form->of.code),
                         .open = open_state,
                         .close = close_state,
                         .encode = encode,
                         .decode = decode};
}
