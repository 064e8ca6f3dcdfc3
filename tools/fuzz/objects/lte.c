#include <softbit/lte.h>
#include <string.h>

#include "base/common.h"
#include "fuzz/objects.h"

enum { MOST_TBS = 13000, MOST_SYMBOLS = 1 << 16 };

static softbit_lte_config pick_config(trial *self) {
    softbit_lte_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_tbs = pick_rashly(self, 8, MOST_TBS);
    config.harq_bits = pick_metric_bits(self);
    config.low_memory = pick_rashly(self, 0, 1);
    return config;
}

static softbit_lte_transmission pick_transmission(trial *self, uint32_t tbs) {
    softbit_lte_transmission sent = {.size = pick_size(self, sizeof sent), .tbs = tbs};
    sent.channel = (softbit_lte_channel)pick_rashly(self, 0, SOFTBIT_LTE_NPUSCH);
    sent.modulation =
        (softbit_modulation)max_size(2 * (size_t)pick_rashly(self, 0, 4), SOFTBIT_BPSK);
    sent.rv = pick_rashly(self, 0, 3);
    sent.c_init = pick_rashly(self, 0, INT32_MAX);
    sent.layers = pick_rashly(self, 1, SOFTBIT_LTE_MAX_LAYERS);
    sent.soft_buffer_bits = pick(self, 0, 3) < 3 ? 0 : pick_rashly(self, 1, 20000);
    sent.interleaver_columns = pick_rashly(self, 1, SOFTBIT_LTE_MAX_COLUMNS);
    sent.symbols = pick_rashly(self, 1, 300) *
                   (pick(self, 0, 3) < 3 ? sent.layers * sent.interleaver_columns : 1);
    sent.scrambler_offset = pick(self, 0, 3) < 3 ? 0 : pick_rashly(self, 1, INT32_MAX);
    sent.unscrambled = pick(self, 0, 3) == 3;
    if (sent.channel == SOFTBIT_LTE_NPUSCH) {
        sent.tones = pick_rashly(self, 1, 12);
        sent.layers = 1;
        sent.symbols = 48 * pick_rashly(self, 1, 30);
    }
    return sent;
}

/* Clean symbols, or any at all. */
static void send_and_receive(trial *self, softbit_lte_encoder *encoder,
                             softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                             const uint8_t *payload, uint32_t tbs) {
    const softbit_lte_transmission sent = pick_transmission(self, tbs);
    const bool legal = softbit_lte_transmission_check(&sent) == SOFTBIT_OK;
    if (legal && sent.symbols > MOST_SYMBOLS)
        return;
    const size_t count = legal ? sent.symbols : 0;
    softbit_ci16 *symbols = TRIAL_BUFFER(self, softbit_ci16, count);
    const bool clean =
        pick(self, 0, 1) && softbit_lte_encode_ci16(encoder, symbols, payload, &sent) == SOFTBIT_OK;
    const softbit_turbo_options options = pick_turbo_options(self);
    const float variance = pick_float(self);
    uint8_t *decoded = TRIAL_BUFFER(self, uint8_t, tbs / 8);
    softbit_lte_result result;
    const bool in_integers = pick(self, 0, 2) == 0;
    const uint32_t *variances_q24 = pick(self, 0, 1) ? TRIAL_BUFFER(self, uint32_t, count) : NULL;
    const softbit_status status =
        in_integers
            ? softbit_lte_decode_integer(decoder, harq, decoded, &result, symbols,
                                         pick_variance_q24(self), variances_q24, &sent, &options)
        : clean || pick(self, 0, 1)
            ? softbit_lte_decode_ci16(decoder, harq, decoded, &result, symbols, variance, &sent,
                                      &options)
            : softbit_lte_decode_cf32(decoder, harq, decoded, &result, trial_cf32(self, count),
                                      variance, &sent, &options);
    MUST(legal || (!clean && status != SOFTBIT_OK));
    if (status == SOFTBIT_OK && clean && result.crc_ok && !harq)
        MUST(memcmp(decoded, payload, tbs / 8) == 0);
}

void lte_trial(trial *self) {
    const softbit_lte_config config = pick_config(self);
    const softbit_lte_config of_harq = pick(self, 0, 3) < 3 ? config : pick_config(self);
    softbit_lte_encoder *encoder;
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq;
    TRIAL_OBJECT(self, softbit_lte_encoder, encoder, &config);
    TRIAL_OBJECT(self, softbit_lte_decoder, decoder, &config);
    TRIAL_OBJECT(self, softbit_lte_harq, harq, &of_harq);
    const uint32_t tbs = 8 * (pick(self, 0, MOST_TBS / 8) >> pick(self, 0, 5));
    const uint8_t *payload = TRIAL_BUFFER(self, uint8_t, tbs / 8);
    for (int call = 0; call < 2; call++)
        send_and_receive(self, encoder, decoder, pick(self, 0, 3) ? harq : NULL, payload, tbs);
}
