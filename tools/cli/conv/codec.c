#include "cli/conv/codec.h"

#include <math.h>
#include <softbit/ref/convolutional.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/viterbi.h>
#include <stdlib.h>

#include "base/common.h"
#include "io/llr_signs.h"

static const choice form_layouts[] = {
    {"interleaved", false},
    {"sequential", true},
    {"planar", true},
    {0},
};

const option conv_form_options[] = {
    OPTION(conv_form, k, "k", "K", "the information bits in a block, any CRC included",
           .no_default = true, .min = 1, .max = SOFTBIT_CONV_MAX_K),
    OPTION(conv_form, matched_bits, "sent-bits", "E",
           "lte: rate-match each block to this many bits", .min = 1, .max = 1 << 26),
    OPTION(conv_form, sequential, "layout", "NAME",
           "a codeword step by step, or generator by generator", .choices = form_layouts),
    {0},
};

typedef struct {
    const conv_form *form;
    const softbit_backend *backend;
    bool reference;
    size_t length;  /* of a codeword in the file */
    uint32_t *sent; /* [length] places in the library's codeword; NULL if alike, or rate-matched */
    uint8_t *codeword;
    softbit_conv_decoder *decoder; /* one of the two, or neither for the reference */
    softbit_viterbi *viterbi;
    void *llr, *soft; /* of softbit_llr; or of double, for the reference */
} state;

static size_t length_of(const conv_form *form) {
    return form->matched_bits ? form->matched_bits : form->code.sent_bits;
}

static uint32_t *list_sent_bits(const conv_form *form) {
    const conv_description *code = &form->code;
    if (!code->puncturing && !form->sequential)
        return NULL;
    uint32_t *sent = ALLOCATE(uint32_t, code->sent_bits), *next = sent;
    const size_t steps = code->code_bits / code->outputs;
    for (size_t i = 0; i < code->code_bits; i++) {
        const size_t bit = form->sequential ? i % steps * code->outputs + i / steps : i;
        if (conv_sends(code, bit))
            *next++ = (uint32_t)bit;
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
    if (form->algorithm == CONV_VITERBI) {
        const softbit_viterbi_config config = {sizeof config, softbit_backend_isa(call->backend),
                                               form->k};
        if (!self->reference)
            require_ok(softbit_viterbi_create(&self->viterbi, &code->code, &config),
                       "making a decoder");
        return self;
    }
    if (form->check != CHECK_NONE)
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
    softbit_viterbi_destroy(self->viterbi);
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
        set_bit(sent, i, get_bit(codeword, self->sent[i]));
    return SOFTBIT_OK;
}

/* ---- From a file's codeword to the library's ---- */

static softbit_status restore_llrs(const state *self, softbit_llr *llr,
                                   const softbit_llr *received) {
    if (!self->sent)
        return softbit_lte_conv_rate_dematch(self->backend, llr, received, self->form->k,
                                             self->length);
    for (size_t i = 0; i < self->length; i++)
        llr[self->sent[i]] = received[i];
    return SOFTBIT_OK;
}

static softbit_status restore_nats(const state *self, double *nats, const double *received) {
    if (!self->sent)
        return softbit_ref_lte_conv_rate_dematch(nats, received, self->form->k, self->length);
    for (size_t i = 0; i < self->length; i++)
        nats[self->sent[i]] = received[i];
    return SOFTBIT_OK;
}

static softbit_status restore(const state *self, const void *received, size_t blocks) {
    for (size_t block = 0; block < blocks; block++) {
        const size_t to = block * self->form->code.code_bits, from = block * self->length;
        TRY(self->reference
                ? restore_nats(self, (double *)self->llr + to, (const double *)received + from)
                : restore_llrs(self, (softbit_llr *)self->llr + to,
                               (const softbit_llr *)received + from));
    }
    return SOFTBIT_OK;
}

/* ---- The two decoders ---- */

static softbit_status decode_softly(const state *self, uint8_t *bits, void *soft, const void *llr,
                                    size_t blocks) {
    const conv_description *code = &self->form->code;
    const softbit_conv_options options = {sizeof options, soft_algorithm(self->form->algorithm),
                                          code->ends};
    if (!self->reference)
        return softbit_conv_decode(self->decoder, bits, soft, llr, code->k, blocks, &options);
    for (size_t block = 0; block < blocks; block++)
        TRY(softbit_ref_conv_decode(
            bits + block * bytes_for_bits(code->k), soft ? (double *)soft + block * code->k : NULL,
            (const double *)llr + block * code->code_bits, &code->code, code->k, &options));
    return SOFTBIT_OK;
}

static softbit_status decode_by_viterbi(const state *self, uint8_t *bits, block_result *result,
                                        const void *llr) {
    const conv_description *code = &self->form->code;
    const softbit_viterbi_options options = {.size = sizeof options, .ends = code->ends};
    softbit_viterbi_result found;
    TRY(self->reference
            ? softbit_ref_viterbi_decode(bits, &found, llr, &code->code, code->k, &options)
            : softbit_viterbi_decode(self->viterbi, bits, &found, llr, code->k, &options));
    result->signs = found.received;
    result->wrong_signs = found.errors;
    return SOFTBIT_OK;
}

/* ---- What is said of a block ---- */

/* A block with an undecided bit fails: otherwise silence would have the CRC of zeros. */
static void check_crc(const state *self, block_result *result, uint8_t *bits, const void *soft) {
    const conv_form *form = self->form;
    result->crc_remainder = crc_remainder(self->backend, bits, form->k, form->check);
    result->crc_ok = false;
    for (size_t i = 0; i < form->masks.count; i++)
        result->crc_ok |= result->crc_remainder == form->masks.of[i];
    if (form->algorithm == CONV_VITERBI)
        result->crc_ok &= result->signs >= form->k;
    for (size_t i = 0; soft && i < form->k; i++)
        result->crc_ok &=
            self->reference ? ((const double *)soft)[i] != 0 : ((const softbit_llr *)soft)[i] != 0;
}

/* The decoder finds the closest codeword to anything. This fits, within 0.015, the closest that any
 * code of this rate can come to Gaussian noise: its rate-distortion bound. */
static double quality_of_noise(double rate) { return sqrt(1 - pow(1 - fmin(rate, 1), 2.2)); }

/* With an unknown start the bits do not give the codeword, so only the count of signs is at hand.
 * Noise lies no nearer to a code than a share p of them, where H(p) = 1 - rate. */
static void judge_by_signs(block_result *result, size_t k) {
    const double p = result->signs ? (double)result->wrong_signs / result->signs : 0.5;
    const double entropy = p > 0 ? -p * log2(p) - (1 - p) * log2(1 - p) : 0;
    result->quality = 1 - 2 * p;
    result->received = result->signs;
    result->trusted = entropy < 1 - (double)k / fmax(result->signs, 1);
}

static softbit_status judge(const state *self, block_result *result, const uint8_t *bits,
                            const void *llr) {
    const conv_description *code = &self->form->code;
    if (code->ends == SOFTBIT_UNKNOWN_START) {
        judge_by_signs(result, code->k);
        return SOFTBIT_OK;
    }
    TRY(softbit_conv_encode(self->codeword, bits, &code->code, code->k, code->ends));
    const sign_match match = match_signs(llr, self->codeword, code->code_bits, self->reference);
    result->quality = match.agreement;
    result->received = match.received;
    result->trusted =
        match.agreement >= quality_of_noise((double)code->k / fmax(match.received, 1));
    return SOFTBIT_OK;
}

static softbit_status decode(void *argument, uint8_t *bits, void *soft, block_result *results,
                             const void *received, size_t blocks) {
    const state *self = argument;
    const conv_form *form = self->form;
    const size_t value_bytes = self->reference ? sizeof(double) : sizeof(softbit_llr);
    const char *llr = self->llr ? self->llr : received;
    if (self->llr)
        TRY(restore(self, received, blocks));
    soft = soft ? soft : self->soft;
    if (form->algorithm != CONV_VITERBI)
        TRY(decode_softly(self, bits, soft, llr, blocks));
    for (size_t block = 0; block < blocks; block++) {
        if (form->algorithm == CONV_VITERBI)
            TRY(decode_by_viterbi(self, bits, &results[block], llr));
        if (form->check != CHECK_NONE)
            check_crc(self, &results[block], bits,
                      soft ? (char *)soft + block * form->k * value_bytes : NULL);
        TRY(judge(self, &results[block], bits, llr));
        bits += bytes_for_bits(form->k);
        llr += form->code.code_bits * value_bytes;
    }
    return SOFTBIT_OK;
}

void complete_conv_form(conv_form *form, conv_settings *settings, const invocation *call) {
    if (form->k == 0)
        fail("--k K is missing: %s", conv_form_options[0].help);
    form->code = describe_conv_code(settings, form->k, call);
    if (settings->name == CONV_CCSDS && !settings->puncturing)
        form->code.code.generators[1] |= SOFTBIT_CONV_INVERTED;
    if (form->matched_bits &&
        (settings->name != CONV_LTE || form->code.ends != SOFTBIT_TAIL_BITING ||
         settings->puncturing || form->sequential))
        fail("--sent-bits: expected the tail-biting lte code, without --puncturing or --layout");
    require_room_for(form->check, form->k);
}

block_codec conv_codec(const conv_form *form) {
    return (block_codec){.settings = form,
                         .k = form->k,
                         .code_bits = length_of(form),
                         .open = open_state,
                         .close = close_state,
                         .encode = encode,
                         .decode = decode};
}
