#include "links/turbo_coder.h"

#include "base/common.h"

typedef struct {
    bool single;
} single_settings;

const option single_options[] = {
    OPTION(single_settings, single, "single", NULL,
           "lte: decode one block at a time, as softbit_lte_turbo_decode() does; below K = 2048 "
           "that is slower, and its soft output differs"),
    {0},
};

static bool is_plain_lte(const softbit_turbo_code *code) {
    return code->standard == SOFTBIT_TURBO_LTE && !code->puncturing && !code->order;
}

size_t turbo_batch_of(const softbit_turbo_code *code, turbo_use use) {
    return use == DECODING && is_plain_lte(code) && code->k < 2048 ? SOFTBIT_MAX_LANES : 1;
}

static softbit_status make_decoder(turbo_coder *coder, turbo_use use, uint32_t metric_bits) {
    const softbit_isa isa = softbit_backend_isa(coder->backend);
    if (coder->reference)
        return softbit_ref_turbo_decoder_create(&coder->ref_decoder, coder->code);
    if (coder->plain_lte) {
        const softbit_lte_turbo_decoder_config config = {
            .size = sizeof config, .isa = isa, .max_k = coder->code->k, .metric_bits = metric_bits};
        return use == DECODING ? softbit_lte_turbo_batch_create(&coder->lte_batch, &config)
                               : softbit_lte_turbo_decoder_create(&coder->lte_decoder, &config);
    }
    const softbit_turbo_decoder_config config = {
        .size = sizeof config, .isa = isa, .metric_bits = metric_bits};
    return softbit_turbo_decoder_create(&coder->decoder, coder->code, &config);
}

turbo_coder turbo_coder_open(const softbit_turbo_code *code, const invocation *call,
                             turbo_use use) {
    turbo_coder coder = {.code = code,
                         .backend = call->backend,
                         .reference = call->common.engine == ENGINE_REF,
                         .plain_lte = is_plain_lte(code)};
    require_ok(softbit_turbo_code_length(&coder.length, code), "--code");
    if (use != ENCODING_ONLY && call->arithmetic)
        coder.hardware = open_turbo_model(call, code);
    else if (use != ENCODING_ONLY)
        require_ok(make_decoder(&coder, use, call->common.metric_bits), "making a decoder");
    if (!coder.reference && !coder.plain_lte)
        require_ok(softbit_turbo_encoder_create(&coder.encoder, code), "making an encoder");
    return coder;
}

void turbo_coder_close(turbo_coder *coder) {
    softbit_turbo_encoder_destroy(coder->encoder);
    softbit_turbo_decoder_destroy(coder->decoder);
    softbit_lte_turbo_decoder_destroy(coder->lte_decoder);
    softbit_lte_turbo_batch_destroy(coder->lte_batch);
    softbit_ref_turbo_decoder_destroy(coder->ref_decoder);
    softbit_ref_model_destroy(coder->hardware.model);
}

softbit_status turbo_coder_encode(turbo_coder *coder, uint8_t *codeword, const uint8_t *bits) {
    if (coder->reference)
        return softbit_ref_turbo_encode(codeword, bits, coder->code);
    if (coder->plain_lte)
        return softbit_lte_turbo_encode(coder->backend, codeword, bits, coder->code->k);
    return softbit_turbo_encode(coder->encoder, codeword, bits);
}

static softbit_status decode_one(turbo_coder *coder, uint8_t *bits, void *soft,
                                 softbit_turbo_result *result, const void *llr,
                                 const softbit_turbo_options *options) {
    if (coder->reference)
        return softbit_ref_turbo_decode(coder->ref_decoder, bits, soft, result, llr, options, NULL);
    if (coder->lte_decoder)
        return softbit_lte_turbo_decode(coder->lte_decoder, bits, soft, result, llr, coder->code->k,
                                        options);
    return softbit_turbo_decode(coder->decoder, bits, soft, result, llr, options);
}

softbit_status turbo_coder_decode_batch(turbo_coder *coder, uint8_t *bits, void *soft,
                                        softbit_turbo_result *results, const void *llr,
                                        size_t blocks, const softbit_turbo_options *options) {
    const size_t k = coder->code->k, size = coder->reference ? sizeof(double) : sizeof(softbit_llr);
    if (coder->hardware.model)
        return model_decode(&coder->hardware, bits, soft, results, llr, blocks, options->iterations,
                            options->stop);
    if (coder->lte_batch)
        return softbit_lte_turbo_batch_decode(coder->lte_batch, bits, soft, results, llr, k, blocks,
                                              options);
    for (size_t i = 0; i < blocks; i++)
        TRY(decode_one(coder, bits + i * bytes_for_bits(k),
                       soft ? (char *)soft + i * k * size : NULL, results ? results + i : NULL,
                       (const char *)llr + i * coder->length * size, options));
    return SOFTBIT_OK;
}
