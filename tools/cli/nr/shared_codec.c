/* NR's DL-SCH and UL-SCH, for `decode` and `encode`. */
#include <inttypes.h>
#include <softbit/ref/nr.h>
#include <stdlib.h>

#include "cli/transport/codec.h"

enum { DEFAULT_ITERATIONS = 20 };

static softbit_nr_transmission as_nr(const transmission_fields *from) {
    return (softbit_nr_transmission){.size = sizeof(softbit_nr_transmission),
                                     .modulation = from->modulation,
                                     .tbs = from->tbs,
                                     .symbols = from->symbols,
                                     .code_rate = (float)from->code_rate,
                                     .rv = from->rv,
                                     .c_init = from->c_init,
                                     .layers = from->layers,
                                     .soft_buffer_bits = from->soft_buffer_bits};
}

static void name_nearest_sizes(phrase *why, const softbit_nr_transmission *sent) {
    const size_t below = softbit_nr_tbs_at_most(sent->tbs, sent->code_rate);
    const size_t above = softbit_nr_tbs_at_least(sent->tbs, sent->code_rate);
    phrase_add(why,
               "tbs: found %" PRIu32 ", expected a multiple of 8 that divides among at most %d "
               "code blocks; at this code rate the nearest ",
               sent->tbs, SOFTBIT_NR_MAX_CODE_BLOCKS);
    if (below > 0 && above > 0)
        phrase_add(why, "are %zu and %zu", below, above);
    else
        phrase_add(why, "is %zu", below + above);
}

static softbit_status check(phrase *why, const transmission_fields *transmission) {
    const softbit_nr_transmission sent = as_nr(transmission);
    const softbit_status status = softbit_nr_transmission_check(&sent);
    if (status == SOFTBIT_ERR_NR_TBS)
        name_nearest_sizes(why, &sent);
    if (status == SOFTBIT_ERR_CODE_RATE)
        phrase_add(why, "code_rate: found %g, expected a rate above 0 and below 1",
                   transmission->code_rate);
    if (status == SOFTBIT_ERR_SYMBOL_COUNT && sent.symbols > 0)
        phrase_add(why, "found %" PRIu32 " symbols, expected a multiple of the %" PRIu32 " layers",
                   sent.symbols, sent.layers);
    return status;
}

static block_sizes sizes(const transmission_fields *transmission) {
    softbit_nr_segmentation found;
    require_ok(
        softbit_nr_segmentation_get(&found, transmission->tbs, (float)transmission->code_rate),
        "tbs");
    return (block_sizes){found.code_blocks, found.code_blocks * found.block_bits, found.graph};
}

static softbit_nr_config config_for(const chain_method *method, uint32_t tbs) {
    return (softbit_nr_config){.size = sizeof(softbit_nr_config),
                               .isa = softbit_backend_isa(method->backend),
                               .max_tbs = tbs};
}

static void encode(const chain_method *method, uint8_t *bits, const uint8_t *payload,
                   const transmission_fields *transmission) {
    const softbit_nr_transmission sent = as_nr(transmission);
    if (method->engine == ENGINE_REF) {
        require_ok(softbit_ref_nr_encode_bits(bits, payload, &sent), "encoding");
        return;
    }
    const softbit_nr_config config = config_for(method, sent.tbs);
    softbit_nr_encoder *encoder;
    require_ok(softbit_nr_encoder_create(&encoder, &config), "the encoder");
    require_ok(softbit_nr_encode_bits(encoder, bits, payload, &sent), "encoding");
    softbit_nr_encoder_destroy(encoder);
}

static void decode_with_kernels(const chain_method *method, uint8_t *payload,
                                softbit_nr_result *result, const capture *captures, size_t count,
                                const softbit_ldpc_options *options) {
    const softbit_nr_config config = config_for(method, captures->transmission.tbs);
    softbit_nr_decoder *decoder;
    softbit_nr_harq *harq = NULL;
    require_ok(softbit_nr_decoder_create(&decoder, &config), "the decoder");
    if (count > 1)
        require_ok(softbit_nr_harq_create(&harq, &config), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const softbit_nr_transmission sent = as_nr(&each->transmission);
        const bool last = each + 1 == captures + count;
        uint8_t *to = last ? payload : NULL;
        softbit_nr_result *outcome = last ? result : NULL;
        require_ok(each->nats ? softbit_nr_decode_float(decoder, harq, to, outcome, each->nats,
                                                        &sent, options)
                              : softbit_nr_decode_cf32(decoder, harq, to, outcome, each->symbols,
                                                       (float)each->noise_variance, &sent, options),
                   each->name);
    }
    softbit_nr_harq_destroy(harq);
    softbit_nr_decoder_destroy(decoder);
}

static void decode_with_reference(uint8_t *payload, softbit_nr_result *result,
                                  const capture *captures, size_t count,
                                  const softbit_ldpc_options *options) {
    softbit_ref_nr_harq *harq;
    require_ok(softbit_ref_nr_harq_create(&harq), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const softbit_nr_transmission sent = as_nr(&each->transmission);
        const bool last = each + 1 == captures + count;
        uint8_t *to = last ? payload : NULL;
        softbit_nr_result *outcome = last ? result : NULL;
        void *wide = capture_widen(each);
        require_ok(each->nats ? softbit_ref_nr_decode_llr(harq, to, outcome, wide, &sent, options)
                              : softbit_ref_nr_decode(harq, to, outcome, wide, each->noise_variance,
                                                      &sent, options),
                   each->name);
        free(wide);
    }
    softbit_ref_nr_harq_destroy(harq);
}

static block_result decode(const chain_method *method, uint8_t *payload, const capture *captures,
                           size_t count) {
    if (method->metric_bits == 16)
        fail("--metric-bits: found 16, expected 8 or none: the LDPC decoder has 8-bit metrics");
    const softbit_ldpc_options options = {
        .size = sizeof options,
        .algorithm = method->algorithm,
        .iterations = method->iterations > 0 ? method->iterations : DEFAULT_ITERATIONS};
    softbit_nr_result result = {0};
    if (method->engine == ENGINE_REF)
        decode_with_reference(payload, &result, captures, count, &options);
    else
        decode_with_kernels(method, payload, &result, captures, count, &options);
    block_result told = {.crc_ok = result.crc_ok, .code_blocks = result.code_blocks};
    for (size_t i = 0; i < result.code_blocks; i++) {
        told.iterations[i] = result.iterations[i];
        told.block_ok[i] = result.block_ok[i];
    }
    return told;
}

const channel_codec nr_shared_codec = {check, sizes, encode, decode};
