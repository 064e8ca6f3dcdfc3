#include <softbit/whitener.h>

#include "fuzz/objects.h"

void whitener_trial(trial *self) {
    softbit_whitener_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_symbols = pick_rashly(self, 1, 200);
    softbit_whitener *whitener;
    TRIAL_OBJECT(self, softbit_whitener, whitener, &config);

    const softbit_constellation points = {.modulation =
                                              (softbit_modulation)pick_rashly(self, 1, 10)};
    const size_t count = pick(self, 0, 200), bits = count * softbit_bits_per_symbol(&points);
    softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, bits);
    const softbit_llr *priors = pick(self, 0, 1) ? llr : NULL;
    softbit_noise_model model;
    const softbit_status status =
        pick(self, 0, 1)
            ? softbit_whiten_ci16(whitener, llr, &model, TRIAL_BUFFER(self, softbit_ci16, count),
                                  priors, count, &points)
            : softbit_whiten_cf32(whitener, llr, &model, trial_cf32(self, count), priors, count,
                                  &points);
    MUST(status != SOFTBIT_ERR_UNSTABLE_NOISE && status != SOFTBIT_ERR_NOISE_VARIANCE);
    MUST(status != SOFTBIT_OK ||
         (model.order <= SOFTBIT_NOISE_MAX_ORDER && model.noise_variance >= 0));
}
