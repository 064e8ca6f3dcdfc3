#include <softbit/nr.h>
#include <string.h>

#include "fuzz/objects.h"

enum { MOST_TBS = 13000, MOST_SYMBOLS = 1 << 16 };

static softbit_nr_config pick_config(trial *self) {
    softbit_nr_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_tbs = 8 * pick_rashly(self, 1, MOST_TBS / 8);
    config.harq_bits = pick_metric_bits(self);
    return config;
}

static softbit_nr_transmission pick_transmission(trial *self, uint32_t tbs, float code_rate) {
    softbit_nr_transmission sent = {.size = pick_size(self, sizeof sent), .tbs = tbs};
    const uint32_t axis_bits = pick_rashly(self, 0, 5);
    sent.modulation = axis_bits == 0 ? SOFTBIT_PI2_BPSK : (softbit_modulation)(2 * axis_bits);
    sent.code_rate = pick(self, 0, 7) < 7 ? code_rate : pick_float(self) / 2;
    sent.rv = pick_rashly(self, 0, 3);
    sent.c_init = pick_rashly(self, 0, INT32_MAX);
    sent.layers = pick_rashly(self, 1, SOFTBIT_NR_MAX_LAYERS);
    sent.soft_buffer_bits = pick(self, 0, 3) < 3 ? 0 : pick_rashly(self, 1, 20000);
    sent.symbols = pick_rashly(self, 1, 3000) * (pick(self, 0, 3) < 3 ? sent.layers : 1);
    return sent;
}

static softbit_status decode_anything(trial *self, softbit_nr_decoder *decoder,
                                      softbit_nr_harq *harq, uint8_t *decoded,
                                      softbit_nr_result *result, size_t symbols,
                                      const softbit_nr_transmission *sent,
                                      const softbit_ldpc_options *options) {
    const size_t bits =
        symbols * softbit_bits_per_symbol(&(softbit_constellation){.modulation = sent->modulation});
    const float variance = pick_float(self);
    switch (pick(self, 0, 2)) {
    case 0:
        return softbit_nr_decode_cf32(decoder, harq, decoded, result, trial_cf32(self, symbols),
                                      variance, sent, options);
    case 1:
        return softbit_nr_decode_float(decoder, harq, decoded, result, trial_floats(self, bits),
                                       sent, options);
    default:
        return softbit_nr_decode_llr(decoder, harq, decoded, result,
                                     TRIAL_BUFFER(self, softbit_llr, bits), sent, options);
    }
}

/* Clean symbols, or any input at all. */
static void send_and_receive(trial *self, softbit_nr_encoder *encoder, softbit_nr_decoder *decoder,
                             softbit_nr_harq *harq, const uint8_t *payload,
                             const softbit_nr_transmission *sent) {
    const bool legal = softbit_nr_transmission_check(sent) == SOFTBIT_OK;
    if (legal && sent->symbols > MOST_SYMBOLS)
        return;
    const size_t count = legal ? sent->symbols : 0;
    softbit_ci16 *symbols = TRIAL_BUFFER(self, softbit_ci16, count);
    const bool clean =
        pick(self, 0, 1) && softbit_nr_encode_ci16(encoder, symbols, payload, sent) == SOFTBIT_OK;
    softbit_ldpc_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.iterations = pick(self, 1, 3);
    uint8_t *decoded = TRIAL_BUFFER(self, uint8_t, sent->tbs / 8);
    softbit_nr_result result;
    const softbit_status status =
        clean ? softbit_nr_decode_ci16(decoder, harq, decoded, &result, symbols, pick_float(self),
                                       sent, &options)
              : decode_anything(self, decoder, harq, decoded, &result, count, sent, &options);
    MUST(legal || (!clean && status != SOFTBIT_OK));
    if (status == SOFTBIT_OK && clean && result.crc_ok && !harq)
        MUST(memcmp(decoded, payload, sent->tbs / 8) == 0);
}

/* Whatever a scheduler may grant can be sent. */
static void try_allocation(trial *self) {
    softbit_nr_allocation granted = {.size = pick_size(self, sizeof granted)};
    granted.resource_blocks = pick_rashly(self, 1, 275);
    granted.ofdm_symbols = pick_rashly(self, 1, 14);
    granted.dmrs_elements = pick_rashly(self, 0, 48);
    granted.overhead_elements = 6 * pick_rashly(self, 0, 3);
    granted.layers = pick_rashly(self, 1, SOFTBIT_NR_MAX_LAYERS);
    granted.mcs_table = (softbit_nr_mcs_table)pick_rashly(self, 0, SOFTBIT_NR_MCS_PRECODED_LOW_SE);
    granted.mcs = pick_rashly(self, 0, 28);
    granted.pi2_bpsk = pick(self, 0, 1);
    granted.tb_scaling = pick_rashly(self, 0, 2);
    softbit_nr_transmission sent = {.size = sizeof sent};
    if (softbit_nr_transmission_get(&sent, &granted) == SOFTBIT_OK)
        MUST(softbit_nr_transmission_check(&sent) == SOFTBIT_OK);
}

void nr_trial(trial *self) {
    try_allocation(self);
    const softbit_nr_config config = pick_config(self);
    const softbit_nr_config of_harq = pick(self, 0, 3) < 3 ? config : pick_config(self);
    softbit_nr_encoder *encoder;
    softbit_nr_decoder *decoder;
    softbit_nr_harq *harq;
    TRIAL_OBJECT(self, softbit_nr_encoder, encoder, &config);
    TRIAL_OBJECT(self, softbit_nr_decoder, decoder, &config);
    TRIAL_OBJECT(self, softbit_nr_harq, harq, &of_harq);
    const float code_rate = (float)pick(self, 1, 9) / 10;
    uint32_t tbs = pick(self, 0, MOST_TBS);
    tbs >>= pick(self, 0, 5);
    if (pick(self, 0, 7) < 7)
        tbs = (uint32_t)softbit_nr_tbs_at_most(tbs, code_rate);
    const uint8_t *payload = TRIAL_BUFFER(self, uint8_t, tbs / 8);
    for (int call = 0; call < 2; call++) {
        const softbit_nr_transmission sent = pick_transmission(self, tbs, code_rate);
        send_and_receive(self, encoder, decoder, pick(self, 0, 3) ? harq : NULL, payload, &sent);
    }
}
