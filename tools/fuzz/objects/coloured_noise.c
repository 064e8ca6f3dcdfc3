#include <softbit/coloured_noise.h>
#include <softbit/interleaver.h>

#include "base/common.h"
#include "fuzz/objects.h"

static softbit_coloured_noise_config pick_config(trial *self) {
    static const softbit_modulation modulations[] = {0, SOFTBIT_BPSK_REAL, SOFTBIT_BPSK,
                                                     SOFTBIT_QPSK, SOFTBIT_QAM16};
    softbit_coloured_noise_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.k = pick(self, 0, 600) >> pick(self, 0, 3);
    config.order = pick_rashly(self, 0, SOFTBIT_NOISE_MAX_ORDER) >> pick(self, 0, 1);
    config.modulation = modulations[pick(self, 0, COUNT_OF(modulations) - 1)];
    uint32_t *permutation = TRIAL_BUFFER(self, uint32_t, config.k);
    if (pick(self, 0, 15) < 15)
        softbit_interleaver_random(permutation, config.k, 1);
    config.interleaver = permutation;
    config.metric_bits = pick_metric_bits(self);
    return config;
}

static softbit_noise_model pick_model(trial *self) {
    softbit_noise_model model = {.size = pick_size(self, sizeof model)};
    model.order = pick_rashly(self, 0, SOFTBIT_NOISE_MAX_ORDER);
    model.noise_variance = pick_float(self);
    for (size_t i = 0; i < SOFTBIT_NOISE_MAX_ORDER; i++) {
        model.taps[i].re = (pick_float(self) - 1) / (float)(i + 1);
        model.taps[i].im = (pick_float(self) - 1) / 4;
    }
    if (pick(self, 0, 3) == 3)
        softbit_noise_model_design(&model, trial_cf32(self, SOFTBIT_NOISE_MAX_ORDER + 1),
                                   model.order);
    return model;
}

void coloured_noise_trial(trial *self) {
    const softbit_coloured_noise_config config = pick_config(self);
    softbit_coloured_noise_receiver *receiver;
    TRIAL_OBJECT(self, softbit_coloured_noise_receiver, receiver, &config);

    const size_t k = config.k, count = config.modulation == SOFTBIT_QPSK ? 2 * k : 4 * k;
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(k));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, k);
    MUST(softbit_coloured_noise_encode(TRIAL_BUFFER(self, uint8_t, bytes_for_bits(4 * k)), bits,
                                       &config) == SOFTBIT_OK);
    const softbit_noise_model given = pick_model(self), *model = pick(self, 0, 1) ? &given : NULL;
    const softbit_turbo_options options = pick_turbo_options(self);
    const softbit_status status =
        pick(self, 0, 1)
            ? softbit_coloured_noise_receive_ci16(receiver, bits, soft, NULL,
                                                  TRIAL_BUFFER(self, softbit_ci16, count), model,
                                                  &options)
            : softbit_coloured_noise_receive_cf32(receiver, bits, soft, NULL,
                                                  trial_cf32(self, count), model, &options);
    MUST(model || status != SOFTBIT_ERR_UNSTABLE_NOISE);
    MUST(status != SOFTBIT_OK || are_signs_of(bits, soft, k, 1));
}
