#include <softbit/polar.h>
#include <string.h>

#include "base/common.h"
#include "fuzz/objects.h"

void polar_trial(trial *self) {
    static const uint32_t crcs[] = {0, 0, 6, 11, 16, 24, 8};
    softbit_polar_decoder_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_length = 1U << pick_rashly(self, 3, 10) % 32;
    config.max_list = pick_rashly(self, 1, SOFTBIT_POLAR_MAX_LIST);
    config.one_at_a_time = pick(self, 0, 1);
    softbit_polar_decoder *decoder;
    TRIAL_OBJECT(self, softbit_polar_decoder, decoder, &config);

    softbit_polar_code code = {.size = pick_size(self, sizeof code)};
    code.length = 2 * config.max_length >> pick(self, 0, 4);
    code.crc_bits = crcs[pick(self, 0, COUNT_OF(crcs) - 1)];
    uint8_t *frozen = TRIAL_BUFFER(self, uint8_t, code.length / 8);
    code.frozen = frozen;
    if (pick(self, 0, 1))
        softbit_polar_frozen_set(frozen, code.length, pick_rashly(self, 1, code.length + 1));
    size_t bits;
    if (softbit_polar_payload_bits(&bits, &code) != SOFTBIT_OK)
        return;

    softbit_polar_options options = {.size = pick_size(self, sizeof options)};
    options.list = pick_rashly(self, 1, SOFTBIT_POLAR_MAX_LIST);
    options.list >>= pick(self, 0, 4);
    options.measure_detection = pick(self, 0, 1);
    const size_t blocks = pick(self, 0, 35) >> pick(self, 0, 4), bytes = bytes_for_bits(bits);
    uint8_t *payloads = TRIAL_BUFFER(self, uint8_t, blocks * bytes);
    uint8_t *alone = TRIAL_BUFFER(self, uint8_t, bytes);
    softbit_polar_result *results = TRIAL_BUFFER(self, softbit_polar_result, blocks);
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, blocks * code.length);
    if (softbit_polar_decode(decoder, payloads, results, llr, blocks, &code, &options) !=
            SOFTBIT_OK ||
        blocks == 0)
        return;
    MUST(softbit_polar_decode(decoder, alone, NULL, llr, 1, &code, &options) == SOFTBIT_OK);
    MUST(memcmp(alone, payloads, bytes) == 0);
}
