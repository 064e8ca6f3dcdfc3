#include "cli/conv/codec.h"

#include <softbit/crc.h>
#include <softbit/ref/convolutional.h>
#include <softbit/ref/lte.h>
#include <stdlib.h>

#include "base/common.h"
#include "io/llr_file.h"

enum { CRC_BITS = 16 };

static const choice form_layouts[] = {
    {"interleaved", false},
    {"sequential", true},
    {"planar", true},
    {0},
};

const option conv_form_options[] = {
    OPTION(conv_form, k, "k", "K", "the information bits in a block, any CRC included",
           .required = true, .min = 1, .max = SOFTBIT_CONV_MAX_K),
    OPTION(conv_form, matched_bits, "sent-bits", "E",
           "lte: rate-match each block to this many bits", .min = 1, .max = 1 << 26),
    OPTION(conv_form, sequential, "layout", "NAME",
           "a codeword step by step, or generator by generator", .choices = form_layouts),
    {0},
};

/* One bit of a file's codeword. */
typedef struct {
    uint32_t bit : 31; /* of the library's */
    uint32_t inverted : 1;
} sent_bit;

typedef struct {
    const conv_form *form;
    const softbit_backend *backend;
    bool reference;
    size_t length;  /* of a codeword in the file */
    sent_bit *sent; /* [length]; NULL if that is the library's codeword, or rate-matched */
    uint8_t *codeword;
    softbit_conv_decoder *decoder;
    void *llr, *soft; /* of softbit_llr; or of double, for the reference */
} state;

static size_t length_of(const conv_form *form) {
    return form->matched_bits ? form->matched_bits : form->code.sent_bits;
}

static sent_bit *list_sent_bits(const conv_form *form) {
    const conv_description *code = &form->code;
    if (!code->puncturing && !code->inverted && !form->sequential)
        return NULL;
    sent_bit *sent = ALLOCATE(sent_bit, code->sent_bits), *next = sent;
    const size_t steps = code->code_bits / code->outputs;
    for (size_t i = 0; i < code->code_bits; i++) {
        const size_t bit = form->sequential ? i % steps * code->outputs + i / steps : i;
        if (conv_sends(code, bit))
            *next++ = (sent_bit){(uint32_t)bit, code->inverted >> bit % code->outputs & 1};
    }
    return sent;
}

static void *open_state(const void *settings, const invocation *call, size_t blocks) {
    const conv_form *form = settings;
    const conv_description *code = &form->code;
    state *self = ALLOCATE(state, 1);
    *self = (state){.form = form,
                    .backend = call->backend,
                    .reference = call->common.engine == ENGINE_REF,
                    .length = length_of(form),
                    .sent = list_sent_bits(form),
                    .codeword = ALLOCATE(uint8_t, bytes_for_bits(code->code_bits))};
    if (blocks == 0)
        return self;
    const size_t value_bytes = self->reference ? sizeof(double) : sizeof(softbit_llr);
    if (self->sent || form->matched_bits) /* the bits that are not sent stay 0 */
        self->llr = allocate(blocks * code->code_bits, value_bytes);
    if (form->finds_remainder)
        self->soft = allocate(blocks * code->k, value_bytes);
    const softbit_conv_decoder_config config = {.size = sizeof config,
                                                .isa = softbit_backend_isa(call->backend),
                                                .max_k = form->k,
                                                .warm_up = conv_warm_up(code, self->length)};
    if (!self->reference)
        require_ok(softbit_conv_decoder_create(&self->decoder, &code->code, &config),
                   "making a decoder");
    return self;
}

static void close_state(void *argument) {
    state *self = argument;
    softbit_conv_decoder_destroy(self->decoder);
    free(self->sent);
    free(self->codeword);
    free(self->llr);
    free(self->soft);
    free(self);
}

static softbit_status encode(void *argument, uint8_t *sent, const uint8_t *bits) {
    const state *self = argument;
    const conv_description *code = &self->form->code;
    uint8_t *codeword = self->sent || self->form->matched_bits ? self->codeword : sent;
    TRY((self->reference ? softbit_ref_conv_encode
                         : softbit_conv_encode)(codeword, bits, &code->code, code->k, code->ends));
    if (self->form->matched_bits)
        return self->reference
                   ? softbit_ref_lte_conv_rate_match(sent, codeword, code->k, self->length)
                   : softbit_lte_conv_rate_match(self->backend, sent, codeword, code->k,
                                                 self->length);
    for (size_t i = 0; self->sent && i < self->length; i++)
        set_bit(sent, i, get_bit(codeword, self->sent[i].bit) ^ self->sent[i].inverted);
    return SOFTBIT_OK;
}

/* ---- From a file's codeword to the library's ---- */

static softbit_status restore_llrs(const state *self, softbit_llr *llr,
                                   const softbit_llr *received) {
    if (!self->sent)
        return softbit_lte_conv_rate_dematch(self->backend, llr, received, self->form->k,
                                             self->length);
    for (size_t i = 0; i < self->length; i++)
        llr[self->sent[i].bit] = self->sent[i].inverted ? negated_llr(received[i]) : received[i];
    return SOFTBIT_OK;
}

static softbit_status restore_nats(const state *self, double *nats, const double *received) {
    if (!self->sent)
        return softbit_ref_lte_conv_rate_dematch(nats, received, self->form->k, self->length);
    for (size_t i = 0; i < self->length; i++)
        nats[self->sent[i].bit] = self->sent[i].inverted ? -received[i] : received[i];
    return SOFTBIT_OK;
}

static softbit_status decode_llrs(const state *self, uint8_t *bits, softbit_llr *soft,
                                  const softbit_llr *received, size_t blocks,
                                  const softbit_conv_options *options) {
    softbit_llr *llr = self->llr;
    for (size_t block = 0; llr && block < blocks; block++)
        TRY(restore_llrs(self, llr + block * self->form->code.code_bits,
                         received + block * self->length));
    return softbit_conv_decode(self->decoder, bits, soft, llr ? llr : received, self->form->k,
                               blocks, options);
}

static softbit_status decode_nats(const state *self, uint8_t *bits, double *soft,
                                  const double *received, size_t blocks,
                                  const softbit_conv_options *options) {
    const size_t k = self->form->k;
    for (size_t block = 0; block < blocks; block++, received += self->length) {
        if (self->llr)
            TRY(restore_nats(self, self->llr, received));
        TRY(softbit_ref_conv_decode(
            bits + block * bytes_for_bits(k), soft ? soft + block * k : NULL,
            self->llr ? self->llr : received, &self->form->code.code, k, options));
    }
    return SOFTBIT_OK;
}

/* A block with an undecided bit is not trusted: otherwise silence would have the CRC of zeros. */
static softbit_status find_remainder(const state *self, block_result *result, const uint8_t *bits,
                                     const void *soft, size_t block) {
    const size_t k = self->form->k;
    bits += block * bytes_for_bits(k);
    TRY(softbit_crc(self->backend, &result->crc_remainder, bits, k - CRC_BITS, SOFTBIT_CRC16));
    for (size_t i = 0; i < CRC_BITS; i++)
        result->crc_remainder ^= get_bit(bits, k - 1 - i) << i;
    result->trusted = true;
    for (size_t i = block * k; i < (block + 1) * k; i++)
        result->trusted &=
            self->reference ? ((const double *)soft)[i] != 0 : ((const softbit_llr *)soft)[i] != 0;
    return SOFTBIT_OK;
}

static softbit_status decode(void *argument, uint8_t *bits, void *soft, block_result *results,
                             const void *received, size_t blocks) {
    const state *self = argument;
    const conv_form *form = self->form;
    const softbit_conv_options options = {sizeof options, form->algorithm, form->code.ends};
    soft = soft ? soft : self->soft;
    TRY(self->reference ? decode_nats(self, bits, soft, received, blocks, &options)
                        : decode_llrs(self, bits, soft, received, blocks, &options));
    for (size_t block = 0; form->finds_remainder && block < blocks; block++)
        TRY(find_remainder(self, &results[block], bits, soft, block));
    return SOFTBIT_OK;
}

block_codec conv_codec(conv_form *form, conv_settings *settings, const invocation *call) {
    form->code = describe_conv_code(settings, form->k, call);
    form->algorithm = call->common.algorithm;
    if (form->matched_bits &&
        (settings->name != CONV_LTE || form->code.ends != SOFTBIT_TAIL_BITING ||
         settings->puncturing || form->sequential))
        fail("--sent-bits: expected the tail-biting lte code, without --puncturing or --layout");
    if (form->finds_remainder && form->k <= CRC_BITS)
        fail("--k: found %u, expected more than the %d bits of the CRC", form->k, CRC_BITS);
    return (block_codec){.settings = form,
                         .k = form->k,
                         .code_bits = length_of(form),
                         .open = open_state,
                         .close = close_state,
                         .encode = encode,
                         .decode = decode};
}
