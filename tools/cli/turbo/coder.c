#include "cli/turbo/coder.h"

static softbit_status make_decoder(turbo_coder *coder) {
    const softbit_isa isa = softbit_backend_isa(coder->backend);
    if (coder->reference)
        return softbit_ref_turbo_decoder_create(&coder->ref_decoder, coder->code);
    if (coder->plain_lte) {
        const softbit_lte_turbo_decoder_config config = {
            .size = sizeof config, .isa = isa, .max_k = coder->code->k};
        return softbit_lte_turbo_decoder_create(&coder->lte_decoder, &config);
    }
    const softbit_turbo_decoder_config config = {.size = sizeof config, .isa = isa};
    return softbit_turbo_decoder_create(&coder->decoder, coder->code, &config);
}

turbo_coder turbo_coder_open(const softbit_turbo_code *code, const invocation *call,
                             bool decoding) {
    turbo_coder coder = {.code = code,
                         .backend = call->backend,
                         .reference = call->common.engine == ENGINE_REF,
                         .plain_lte = code->standard == SOFTBIT_TURBO_LTE && !code->puncturing};
    if (decoding)
        require_ok(make_decoder(&coder), "making a decoder");
    if (!coder.reference && !coder.plain_lte)
        require_ok(softbit_turbo_encoder_create(&coder.encoder, code), "making an encoder");
    return coder;
}

void turbo_coder_close(turbo_coder *coder) {
    softbit_turbo_encoder_destroy(coder->encoder);
    softbit_turbo_decoder_destroy(coder->decoder);
    softbit_lte_turbo_decoder_destroy(coder->lte_decoder);
    softbit_ref_turbo_decoder_destroy(coder->ref_decoder);
}

softbit_status turbo_coder_encode(turbo_coder *coder, uint8_t *codeword, const uint8_t *bits) {
    if (coder->reference)
        return softbit_ref_turbo_encode(coder->code, codeword, bits);
    if (coder->plain_lte)
        return softbit_lte_turbo_encode(coder->backend, codeword, bits, coder->code->k);
    return softbit_turbo_encode(coder->encoder, codeword, bits);
}

softbit_status turbo_coder_decode(turbo_coder *coder, uint8_t *bits, void *soft,
                                  softbit_turbo_result *result, const void *llr,
                                  const softbit_turbo_options *options) {
    if (coder->reference)
        return softbit_ref_turbo_decode(coder->ref_decoder, bits, soft, result, llr, options, NULL);
    if (coder->plain_lte)
        return softbit_lte_turbo_decode(coder->lte_decoder, bits, soft, result, llr, coder->code->k,
                                        options);
    return softbit_turbo_decode(coder->decoder, bits, soft, result, llr, options);
}
