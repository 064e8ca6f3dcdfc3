#include "cli/transport/chain.h"

#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "base/common.h"

const channel_codec *codec_of(const transmission_fields *transmission) {
    if (transmission->standard == STANDARD_LTE)
        return &lte_codec;
    return is_control(transmission) ? &nr_control_codec : &nr_shared_codec;
}

void require_transmission(const transmission_fields *transmission, const invocation *call,
                          const char *subject) {
    require_fields(transmission, call, subject);
    phrase why = {""};
    const softbit_status status = codec_of(transmission)->check(&why, transmission);
    if (why.text[0])
        fail("%s: %s", subject, why.text);
    require_ok(status, subject);
}

chain_method chain_method_of(const invocation *call) {
    const common_settings *common = &call->common;
    return (chain_method){.engine = common->engine,
                          .backend = call->backend,
                          .algorithm = common->algorithm,
                          .iterations = option_given(call, "iterations") ? common->iterations : 0,
                          .metric_bits =
                              option_given(call, "metric-bits") ? common->metric_bits : 0};
}

size_t sent_symbols(const transmission_fields *transmission) {
    const bool has_guard = transmission->channel == SL_SCH && transmission->guard_symbol;
    return transmission->symbols -
           (has_guard ? transmission->symbols / columns_of(transmission) : 0);
}

softbit_cf32 *chain_encode(const invocation *call, const uint8_t *payload,
                           const transmission_fields *transmission) {
    const chain_method method = {.engine = call->common.engine, .backend = call->backend};
    uint8_t *bits = ALLOCATE(uint8_t, bytes_for_bits(sent_bits_of(transmission)));
    codec_of(transmission)->encode(&method, bits, payload, transmission);

    const softbit_constellation set = {.modulation = transmission->modulation};
    const size_t count = sent_symbols(transmission);
    softbit_cf32 *symbols = ALLOCATE(softbit_cf32, transmission->symbols); /* all zeros */
    if (method.engine == ENGINE_REF) {
        softbit_cf64 *wide = ALLOCATE(softbit_cf64, count);
        require_ok(softbit_ref_map(wide, bits, count, &set), "mapping");
        for (size_t i = 0; i < count; i++)
            symbols[i] = (softbit_cf32){(float)wide[i].re, (float)wide[i].im};
        free(wide);
    } else {
        require_ok(softbit_map_cf32(call->backend, symbols, bits, count, &set), "mapping");
    }
    free(bits);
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

block_result chain_decode(const chain_method *method, uint8_t *payload, const capture *captures,
                          size_t count) {
    return codec_of(&captures->transmission)->decode(method, payload, captures, count);
}
