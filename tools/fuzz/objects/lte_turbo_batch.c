#include <softbit/lte_turbo.h>
#include <string.h>

#include "fuzz/objects.h"

void lte_turbo_batch_trial(trial *self) {
    softbit_lte_turbo_decoder_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.metric_bits = pick_metric_bits(self);
    config.max_k = pick_rashly(self, SOFTBIT_LTE_MIN_K, 3000);
    softbit_lte_turbo_batch *batch;
    TRIAL_OBJECT(self, softbit_lte_turbo_batch, batch, &config);

    const size_t near = pick(self, 1, 2200) >> pick(self, 0, 5);
    const size_t k = pick(self, 0, 15) < 15 ? softbit_lte_k_at_least(near) : near;
    const size_t blocks = pick(self, 0, k < 200 ? 70 : 3), length = SOFTBIT_LTE_CODE_BITS(k);
    const softbit_turbo_options options = pick_turbo_options(self);
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, blocks * length);
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, blocks * (k / 8));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, blocks * k),
                *alone = TRIAL_BUFFER(self, softbit_llr, k);
    softbit_turbo_result *results = TRIAL_BUFFER(self, softbit_turbo_result, blocks);
    if (softbit_lte_turbo_batch_decode(batch, bits, soft, results, llr, k, blocks, &options) !=
            SOFTBIT_OK ||
        blocks == 0)
        return;
    const size_t one = pick(self, 0, (uint32_t)blocks - 1);
    MUST(softbit_lte_turbo_batch_decode(batch, bits, alone, NULL, llr + one * length, k, 1,
                                        &options) == SOFTBIT_OK);
    MUST(memcmp(alone, soft + one * k, k * sizeof *soft) == 0);
}
