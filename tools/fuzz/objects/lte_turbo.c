#include <softbit/lte_turbo.h>
#include <string.h>

#include "base/common.h"
#include "fuzz/objects.h"

void lte_turbo_trial(trial *self) {
    softbit_lte_turbo_decoder_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.metric_bits = pick_metric_bits(self);
    config.max_k = pick_rashly(self, SOFTBIT_LTE_MIN_K, SOFTBIT_LTE_MAX_K);
    config.low_memory = pick(self, 0, 3) < 3 ? 0 : pick_rashly(self, 1, 1);
    softbit_lte_turbo_decoder *decoder;
    TRIAL_OBJECT(self, softbit_lte_turbo_decoder, decoder, &config);

    for (int call = 0; call < 2; call++) {
        const size_t near = pick(self, 1, SOFTBIT_LTE_MAX_K) >> pick(self, 0, 4);
        const size_t k = pick(self, 0, 15) < 15 ? softbit_lte_k_at_least(near) : near;
        const softbit_turbo_options options = pick_turbo_options(self);
        const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, SOFTBIT_LTE_CODE_BITS(k));
        uint8_t *bits = TRIAL_BUFFER(self, uint8_t, k / 8),
                *again = TRIAL_BUFFER(self, uint8_t, k / 8);
        softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, k);
        if (softbit_lte_turbo_decode(decoder, bits, soft, NULL, llr, k, &options) != SOFTBIT_OK)
            continue;
        MUST(are_signs_of(bits, soft, k, 1));
        MUST(softbit_lte_turbo_decode(decoder, again, NULL, NULL, llr, k, &options) == SOFTBIT_OK);
        MUST(memcmp(bits, again, k / 8) == 0);
    }
}
