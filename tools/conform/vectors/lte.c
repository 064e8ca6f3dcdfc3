#include <softbit/lte.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const names[] = {"qpsk", "16qam", "64qam", "256qam", "sidelink-qpsk", NULL};

typedef struct {
    softbit_lte_config config;
    softbit_lte_transmission transmission;
    uint8_t *payload;
    softbit_ci16 *symbols;
} transport_block;

static const char *const uplink_names[] = {"ul-sch-qpsk",   "ul-sch-16qam",  "ul-sch-64qam",
                                           "npusch-1-bpsk", "npusch-1-qpsk", "npusch-3",
                                           "npusch-6",      "npusch-12",     NULL};

static softbit_lte_transmission variant_of(const vector_run *run, bool is_uplink) {
    static const uint32_t tones[] = {0, 0, 0, 1, 1, 3, 6, 12}, widths[] = {2, 4, 6, 1, 2, 2, 2, 2};
    const uint32_t variant = run->settings.variant;
    if (is_uplink)
        return (softbit_lte_transmission){.channel = tones[variant] ? SOFTBIT_LTE_NPUSCH
                                                                    : SOFTBIT_LTE_UL_SCH,
                                          .modulation = (softbit_modulation)widths[variant],
                                          .tones = tones[variant]};
    return (softbit_lte_transmission){.channel =
                                          variant < 4 ? SOFTBIT_LTE_DL_SCH : SOFTBIT_LTE_SL_SCH,
                                      .modulation = (softbit_modulation)(2 + 2 * (variant % 4))};
}

/* At a rate of about 1/2. */
static void transmit(vector_run *run, transport_block *sent, bool is_uplink) {
    const uint32_t tbs = run->settings.size;
    sent->config = (softbit_lte_config){.size = sizeof sent->config,
                                        .isa = run->isa,
                                        .max_tbs = tbs,
                                        .metric_bits = run->settings.metric_bits};
    softbit_lte_transmission *how = &sent->transmission;
    *how = variant_of(run, is_uplink);
    how->size = sizeof *how;
    how->tbs = tbs;
    const size_t unit = !is_uplink ? 10 : how->tones == 1 ? 96 : 144;
    how->symbols = (uint32_t)round_up(2 * ((size_t)tbs + 24) / how->modulation, unit);
    how->c_init = rng_below(&run->random, 1U << 31);
    softbit_lte_encoder *encoder;
    VECTOR_OBJECT(run, softbit_lte_encoder, encoder, &sent->config);
    sent->payload = vector_bits(run, tbs);
    sent->symbols = VECTOR_BUFFER(run, softbit_ci16, sent->transmission.symbols);
    VECTOR_TRY(run,
               softbit_lte_encode_ci16(encoder, sent->symbols, sent->payload, &sent->transmission));
    VECTOR(run, INPUT, "c_init", &sent->transmission.c_init, 1, NULL);
}

static void send(vector_run *run, bool is_uplink) {
    transport_block sent = {0};
    transmit(run, &sent, is_uplink);
    VECTOR(run, INPUT, "payload", sent.payload, sent.transmission.tbs, NULL);
    VECTOR(run, OUTPUT, "symbols", sent.symbols, sent.transmission.symbols, "Q12");
}

static void receive(vector_run *run, bool is_uplink, bool in_integers) {
    transport_block sent = {0};
    transmit(run, &sent, is_uplink);
    softbit_lte_decoder *decoder;
    VECTOR_OBJECT(run, softbit_lte_decoder, decoder, &sent.config);
    const float variance = vector_noise_variance(run);
    const softbit_ci16 *symbols =
        vector_noisy(run, sent.symbols, sent.transmission.symbols, variance);
    const softbit_turbo_options options = {.size = sizeof options,
                                           .algorithm = run->settings.algorithm,
                                           .iterations = run->settings.iterations};
    softbit_lte_result result;
    const size_t count = sent.transmission.symbols;
    const uint32_t *variances = in_integers ? vector_variances_q24(run, count) : NULL;
    VECTOR_TRY(
        run, in_integers ? softbit_lte_decode_integer(decoder, NULL, sent.payload, &result, symbols,
                                                      0, variances, &sent.transmission, &options)
             : run->floats ? softbit_lte_decode_cf32(decoder, NULL, sent.payload, &result,
                                                     vector_floats(run, symbols, count), variance,
                                                     &sent.transmission, &options)
                           : softbit_lte_decode_ci16(decoder, NULL, sent.payload, &result, symbols,
                                                     variance, &sent.transmission, &options));
    const uint32_t crc_ok = result.crc_ok;
    VECTOR(run, INPUT, "symbols", symbols, sent.transmission.symbols, "Q12");
    if (in_integers)
        VECTOR(run, INPUT, "variances", variances, count, "Q24");
    else
        VECTOR(run, INPUT, "noise_variance", &variance, 1, NULL);
    VECTOR(run, OUTPUT, "payload", sent.payload, sent.transmission.tbs, NULL);
    VECTOR(run, OUTPUT, "crc_ok", &crc_ok, 1, NULL);
}

static void encode(vector_run *run) { send(run, false); }

static void encode_uplink(vector_run *run) { send(run, true); }

static void decode(vector_run *run) { receive(run, false, false); }

static void decode_uplink(vector_run *run) { receive(run, true, false); }

static void decode_integer(vector_run *run) { receive(run, false, true); }

const vector_recipe lte_vectors[] = {
    {"lte-encode",
     "softbit_lte_encode_ci16(), at rv 0; the size is the payload's",
     encode,
     {6200, 256},
     .variants = names},
    {"lte-decode",
     "softbit_lte_decode_ci16(), at rv 0; the size is the payload's",
     decode,
     {6200, 256},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR | USES_METRIC_BITS | USES_FLOATS,
     6,
     names},
    {"lte-decode-integer",
     "softbit_lte_decode_integer(), at rv 0; the size is the payload's",
     decode_integer,
     {256},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     6,
     names},
    {"lte-uplink-encode",
     "softbit_lte_encode_ci16() on the uplink, at rv 0; the size is the payload's",
     encode_uplink,
     {1000},
     .variants = uplink_names},
    {"lte-uplink-decode",
     "softbit_lte_decode_ci16() on the uplink, at rv 0; the size is the payload's",
     decode_uplink,
     {256},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR,
     6,
     uplink_names},
    {0},
};
