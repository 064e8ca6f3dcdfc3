#include "cli/lte/chain.h"

#include <softbit/ref/lte.h>
#include <stdlib.h>

softbit_cf32 *chain_encode(const invocation *call, const uint8_t *payload,
                           const softbit_lte_transmission *transmission) {
    softbit_cf32 *symbols = ALLOCATE(softbit_cf32, transmission->symbols);
    if (call->common.engine == ENGINE_REF) {
        softbit_cf64 *wide = ALLOCATE(softbit_cf64, transmission->symbols);
        require_ok(softbit_ref_lte_encode(wide, payload, transmission), "encoding");
        for (size_t i = 0; i < transmission->symbols; i++)
            symbols[i] = (softbit_cf32){(float)wide[i].re, (float)wide[i].im};
        free(wide);
        return symbols;
    }
    const softbit_lte_config config = {
        .size = sizeof config, .isa = call->common.isa, .max_tbs = transmission->tbs};
    softbit_lte_encoder *encoder;
    require_ok(softbit_lte_encoder_create(&encoder, &config), "the encoder");
    require_ok(softbit_lte_encode_cf32(encoder, symbols, payload, transmission), "encoding");
    softbit_lte_encoder_destroy(encoder);
    return symbols;
}

double chain_measure_noise(const capture *received, const invocation *call,
                           const uint8_t *payload) {
    softbit_cf32 *sent = chain_encode(call, payload, &received->transmission);
    double correlation = 0, sent_energy = 0, energy = 0;
    for (size_t i = 0; i < received->transmission.symbols; i++) {
        const double re = received->symbols[i].re, im = received->symbols[i].im;
        if (re == 0 && im == 0)
            continue;
        correlation += re * sent[i].re + im * sent[i].im;
        sent_energy += (double)sent[i].re * sent[i].re + (double)sent[i].im * sent[i].im;
        energy += re * re + im * im;
    }
    free(sent);
    const double signal = correlation * correlation / sent_energy;
    return signal > 0 ? (energy - signal) / signal : received->noise_variance;
}

static void decode_with_kernels(const chain_method *method, uint8_t *payload,
                                softbit_lte_result *result, const capture *captures, size_t count) {
    const softbit_turbo_options *options = &method->options;
    const softbit_lte_config config = {.size = sizeof config,
                                       .isa = method->isa,
                                       .max_tbs = captures->transmission.tbs,
                                       .metric_bits = method->metric_bits};
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq = NULL;
    require_ok(softbit_lte_decoder_create(&decoder, &config), "the decoder");
    if (count > 1)
        require_ok(softbit_lte_harq_create(&harq, &config), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const bool last = each + 1 == captures + count;
        uint8_t *to = last ? payload : NULL;
        softbit_lte_result *outcome = last ? result : NULL;
        require_ok(each->nats ? softbit_lte_decode_float(decoder, harq, to, outcome, each->nats,
                                                         &each->transmission, options)
                              : softbit_lte_decode_cf32(decoder, harq, to, outcome, each->symbols,
                                                        (float)each->noise_variance,
                                                        &each->transmission, options),
                   each->name);
    }
    softbit_lte_harq_destroy(harq);
    softbit_lte_decoder_destroy(decoder);
}

static softbit_status add_to_reference(softbit_ref_lte_harq *harq, uint8_t *payload,
                                       softbit_lte_result *result, const capture *received,
                                       const softbit_turbo_options *options) {
    const softbit_lte_transmission *sent = &received->transmission;
    softbit_status status;
    if (received->nats) {
        const size_t count = (size_t)sent->symbols * sent->modulation;
        double *wide = ALLOCATE(double, count);
        for (size_t i = 0; i < count; i++)
            wide[i] = received->nats[i];
        status = softbit_ref_lte_decode_llr(harq, payload, result, wide, sent, options);
        free(wide);
        return status;
    }
    softbit_cf64 *wide = ALLOCATE(softbit_cf64, sent->symbols);
    samples_widen(wide, received->symbols, sent->symbols);
    status = softbit_ref_lte_decode(harq, payload, result, wide, received->noise_variance, sent,
                                    options);
    free(wide);
    return status;
}

static void decode_with_reference(uint8_t *payload, softbit_lte_result *result,
                                  const capture *captures, size_t count,
                                  const softbit_turbo_options *options) {
    softbit_ref_lte_harq *harq;
    require_ok(softbit_ref_lte_harq_create(&harq), "the HARQ buffer");
    for (const capture *each = captures; each < captures + count; each++) {
        const bool last = each + 1 == captures + count;
        require_ok(
            add_to_reference(harq, last ? payload : NULL, last ? result : NULL, each, options),
            each->name);
    }
    softbit_ref_lte_harq_destroy(harq);
}

chain_method chain_method_of(const invocation *call) {
    return (chain_method){call->common.engine,
                          call->common.isa,
                          call->common.metric_bits,
                          {.size = sizeof(softbit_turbo_options),
                           .algorithm = call->common.algorithm,
                           .iterations = call->common.iterations}};
}

softbit_lte_result chain_decode(const chain_method *method, uint8_t *payload,
                                const capture *captures, size_t count) {
    softbit_lte_result result = {0};
    if (method->engine == ENGINE_REF)
        decode_with_reference(payload, &result, captures, count, &method->options);
    else
        decode_with_kernels(method, payload, &result, captures, count);
    return result;
}
