#include <softbit/nr_control.h>

#include "base/common.h"
#include "fuzz/objects.h"

static softbit_nr_control pick_block(trial *self) {
    softbit_nr_control block = {.size = pick_size(self, sizeof block)};
    block.channel = (softbit_nr_control_channel)pick_rashly(self, SOFTBIT_NR_BCH, SOFTBIT_NR_UCI);
    block.c_init = pick_rashly(self, 0, 1007);
    block.unscrambled = pick(self, 0, 1);
    block.rnti = pick_rashly(self, 0, UINT16_MAX);
    block.ssb_max = 4U << pick(self, 0, 4);
    block.ssb_index = pick_rashly(self, 0, 63);
    block.bits_per_symbol = pick_rashly(self, 0, 2);
    if (block.channel == SOFTBIT_NR_UCI) {
        block.payload_bits = pick_rashly(self, 1, SOFTBIT_NR_MAX_UCI_BITS);
        block.payload_bits >>= pick(self, 0, 9);
        block.sent_bits = pick_rashly(self, 1, 16385);
        block.sent_bits >>= pick(self, 0, 8);
    } else if (block.channel == SOFTBIT_NR_DCI) {
        block.payload_bits = pick_rashly(self, 1, SOFTBIT_NR_MAX_DCI_BITS);
        block.sent_bits = 108U << pick(self, 0, 5);
    } else {
        block.payload_bits = pick_rashly(self, 32, 32);
        block.sent_bits = pick_rashly(self, 864, 864);
    }
    return block;
}

static void try_block(trial *self, softbit_polar_decoder *decoder,
                      const softbit_polar_options *options) {
    const softbit_nr_control block = pick_block(self);
    const softbit_backend *backend;
    if (softbit_nr_control_check(&block) != SOFTBIT_OK ||
        softbit_backend_get(&backend, pick_isa(self)) != SOFTBIT_OK)
        return;
    const size_t blocks = pick(self, 0, 19) >> pick(self, 0, 3);
    const size_t bytes = bytes_for_bits(block.payload_bits);
    uint8_t *sent = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(block.sent_bits));
    MUST(softbit_nr_control_encode(backend, sent, TRIAL_BUFFER(self, uint8_t, bytes), &block) ==
         SOFTBIT_OK);
    uint8_t *payloads = TRIAL_BUFFER(self, uint8_t, blocks * bytes);
    softbit_polar_result *results = TRIAL_BUFFER(self, softbit_polar_result, blocks);
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, blocks * block.sent_bits);
    if (softbit_nr_control_decode(decoder, payloads, results, llr, blocks, &block, options) ==
        SOFTBIT_OK)
        for (size_t i = 0; i < blocks; i++) /* by the Cauchy-Schwarz inequality */
            MUST(results[i].detection >= 0 && results[i].detection <= 1.001 * block.sent_bits);
}

static void try_search(trial *self, softbit_polar_decoder *decoder,
                       const softbit_polar_options *options) {
    const size_t count = pick(self, 0, 12), rnti_count = pick(self, 0, 3);
    softbit_nr_dci_candidate *candidates = TRIAL_BUFFER(self, softbit_nr_dci_candidate, count);
    const uint32_t least_bits = pick_rashly(self, 1, SOFTBIT_NR_MAX_DCI_BITS);
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = least_bits + pick(self, 0, 1), sent = 108U << pick(self, 0, 4);
        const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, sent);
        candidates[i] = (softbit_nr_dci_candidate){llr, bits, sent, pick(self, 0, 2)};
    }
    softbit_nr_dci *results = TRIAL_BUFFER(self, softbit_nr_dci, count);
    const uint16_t *rntis = rnti_count > 0 ? TRIAL_BUFFER(self, uint16_t, rnti_count) : NULL;
    if (softbit_nr_dci_search(decoder, results, candidates, count, rntis, rnti_count, options) ==
        SOFTBIT_OK)
        for (size_t i = 0; i < count; i++)
            MUST(results[i].found || results[i].rnti == 0);
}

void nr_control_trial(trial *self) {
    softbit_polar_decoder_config config = {.size = sizeof config};
    config.isa = pick_isa(self);
    config.max_length = (uint32_t)SOFTBIT_POLAR_MAX_LENGTH >> pick(self, 0, 3);
    config.max_list = pick(self, 0, SOFTBIT_POLAR_MAX_LIST);
    config.one_at_a_time = pick(self, 0, 1);
    softbit_polar_decoder *decoder;
    TRIAL_OBJECT(self, softbit_polar_decoder, decoder, &config);

    softbit_polar_options options = {.size = pick_size(self, sizeof options)};
    options.list = pick_rashly(self, 1, SOFTBIT_POLAR_MAX_LIST);
    options.list >>= pick(self, 0, 4);
    options.measure_detection = pick(self, 0, 1);
    try_block(self, decoder, &options);
    try_search(self, decoder, &options);
    try_block(self, decoder, &options);
}
