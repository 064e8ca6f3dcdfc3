#include "cli/transport/codec.h"

#include <inttypes.h>
#include <softbit/ref/lte.h>
#include <stdlib.h>

static softbit_lte_transmission as_lte(const transmission_fields *from) {
    static const softbit_lte_channel channels[] = {[DL_SCH] = SOFTBIT_LTE_DL_SCH,
                                                   [SL_SCH] = SOFTBIT_LTE_SL_SCH,
                                                   [UL_SCH] = SOFTBIT_LTE_UL_SCH,
                                                   [NPUSCH] = SOFTBIT_LTE_NPUSCH};
    return (softbit_lte_transmission){.size = sizeof(softbit_lte_transmission),
                                      .channel = channels[from->channel],
                                      .modulation = from->modulation,
                                      .tbs = from->tbs,
                                      .symbols = from->symbols,
                                      .rv = from->rv,
                                      .c_init = from->c_init,
                                      .layers = from->layers,
                                      .soft_buffer_bits = from->soft_buffer_bits,
                                      .interleaver_columns = columns_of(from),
                                      .guard_symbol = from->guard_symbol,
                                      .tones = from->channel == NPUSCH ? from->tones : 0,
                                      .scrambler_offset = from->scrambler_offset,
                                      .unscrambled = from->unscrambled};
}

static void explain_symbols(phrase *why, const softbit_lte_transmission *sent) {
    phrase_add(why, "found %" PRIu32 " symbols, expected a multiple of the ", sent->symbols);
    if (sent->channel == SOFTBIT_LTE_NPUSCH)
        phrase_add(why, "%d of a resource unit", sent->tones == 1 ? 96 : 144);
    else if (sent->symbols % sent->layers != 0)
        phrase_add(why, "%" PRIu32 " layers", sent->layers);
    else
        phrase_add(why, "%" PRIu32 " interleaver columns%s", sent->interleaver_columns,
                   sent->symbols % sent->interleaver_columns == 0 ? " on each layer" : "");
}

static softbit_status check(phrase *why, const transmission_fields *transmission) {
    const softbit_lte_transmission sent = as_lte(transmission);
    const softbit_status status = softbit_lte_transmission_check(&sent);
    const uint32_t tbs = sent.tbs;
    if (status == SOFTBIT_ERR_TBS && (tbs < 8 || tbs > SOFTBIT_LTE_MAX_TBS))
        phrase_add(why, "tbs: found %" PRIu32 ", expected a whole number from 8 to %d", tbs,
                   SOFTBIT_LTE_MAX_TBS);
    else if (status == SOFTBIT_ERR_TBS)
        phrase_add(why,
                   "tbs: found %" PRIu32 ", expected a multiple of 8; the nearest are %" PRIu32
                   " and %" PRIu32,
                   tbs, tbs / 8 * 8, tbs / 8 * 8 + 8);
    if (status == SOFTBIT_ERR_TONES)
        phrase_add(why, "tones: found %" PRIu32 ", expected 1, 3, 6 or 12", sent.tones);
    if (status == SOFTBIT_ERR_SYMBOL_COUNT)
        explain_symbols(why, &sent);
    return status;
}

static block_sizes sizes(const transmission_fields *transmission) {
    softbit_lte_segmentation segmentation;
    require_ok(softbit_lte_segmentation_get(&segmentation, transmission->tbs), "tbs");
    return (block_sizes){segmentation.code_blocks, segmentation.bits - segmentation.fillers, 0};
}

static softbit_lte_config config_for(const chain_method *method, uint32_t tbs) {
    return (softbit_lte_config){.size = sizeof(softbit_lte_config),
                                .isa = softbit_backend_isa(method->backend),
                                .max_tbs = tbs,
                                .metric_bits = method->metric_bits};
}

static void encode(const chain_method *method, uint8_t *bits, const uint8_t *payload,
                   const transmission_fields *transmission) {
    const softbit_lte_transmission sent = as_lte(transmission);
    if (method->engine == ENGINE_REF) {
        require_ok(softbit_ref_lte_encode_bits(bits, payload, &sent), "encoding");
        return;
    }
    const softbit_lte_config config = config_for(method, sent.tbs);
    softbit_lte_encoder *encoder;
    require_ok(softbit_lte_encoder_create(&encoder, &config), "the encoder");
    require_ok(softbit_lte_encode_bits(encoder, bits, payload, &sent), "encoding");
    softbit_lte_encoder_destroy(encoder);
}

static void decode_with_kernels(const chain_method *method, uint8_t *payload,
                                softbit_lte_result *result, const capture *captures, size_t count,
                                const softbit_turbo_options *options) {
    const softbit_lte_config config = config_for(method, captures->transmission.tbs);
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq = NULL;
    require_ok(softbit_lte_decoder_create(&decoder, &config), "the decoder");
    if (count > 1)
        require_ok(softbit_lte_harq_create(&harq, &config), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const softbit_lte_transmission sent = as_lte(&each->transmission);
        const bool last = each + 1 == captures + count;
        uint8_t *to = last ? payload : NULL;
        softbit_lte_result *outcome = last ? result : NULL;
        require_ok(
            each->nats
                ? softbit_lte_decode_float(decoder, harq, to, outcome, each->nats, &sent, options)
                : softbit_lte_decode_cf32(decoder, harq, to, outcome, each->symbols,
                                          (float)each->noise_variance, &sent, options),
            each->name);
    }
    softbit_lte_harq_destroy(harq);
    softbit_lte_decoder_destroy(decoder);
}

static void decode_with_reference(uint8_t *payload, softbit_lte_result *result,
                                  const capture *captures, size_t count,
                                  const softbit_turbo_options *options) {
    softbit_ref_lte_harq *harq;
    require_ok(softbit_ref_lte_harq_create(&harq), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const softbit_lte_transmission sent = as_lte(&each->transmission);
        const bool last = each + 1 == captures + count;
        uint8_t *to = last ? payload : NULL;
        softbit_lte_result *outcome = last ? result : NULL;
        void *wide = capture_widen(each);
        require_ok(each->nats ? softbit_ref_lte_decode_llr(harq, to, outcome, wide, &sent, options)
                              : softbit_ref_lte_decode(harq, to, outcome, wide,
                                                       each->noise_variance, &sent, options),
                   each->name);
        free(wide);
    }
    softbit_ref_lte_harq_destroy(harq);
}

static block_result decode(const chain_method *method, uint8_t *payload, const capture *captures,
                           size_t count) {
    const softbit_turbo_options options = {
        .size = sizeof options, .algorithm = method->algorithm, .iterations = method->iterations};
    softbit_lte_result result = {0};
    if (method->engine == ENGINE_REF)
        decode_with_reference(payload, &result, captures, count, &options);
    else
        decode_with_kernels(method, payload, &result, captures, count, &options);
    block_result told = {.crc_ok = result.crc_ok, .code_blocks = result.code_blocks};
    for (size_t i = 0; i < result.code_blocks; i++) {
        told.iterations[i] = (result.half_iterations[i] + 1) / 2;
        told.block_ok[i] = result.block_ok[i];
    }
    return told;
}

const channel_codec lte_codec = {check, sizes, encode, decode};
