#include <math.h>
#include <softbit/doa.h>

#include "fuzz/objects.h"

enum { K = 40 };

static float perhaps_float(trial *self) {
    return pick(self, 0, 3) < 3 ? 0 : pick_float(self) * (pick(self, 0, 1) ? 1.F : -1.F);
}

static softbit_doa_options pick_options(trial *self) {
    softbit_doa_options options = {.size = pick_size(self, sizeof options)};
    options.estimator = (softbit_doa_estimator)pick_rashly(self, 0, SOFTBIT_DOA_DATA_AIDED);
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.iterations = pick(self, 1, 3);
    options.stop = (softbit_stop)pick_rashly(self, 0, SOFTBIT_STOP_AGREEMENT);
    options.noise_variance = perhaps_float(self);
    options.gain = perhaps_float(self);
    options.phase = perhaps_float(self);
    return options;
}

void doa_trial(trial *self) {
    const softbit_turbo_code code = {.size = sizeof code, .standard = SOFTBIT_TURBO_LTE, .k = K};
    softbit_doa_receiver_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.modulation = (softbit_modulation)(2 * pick_rashly(self, 1, 5));
    config.antennas = pick(self, 0, SOFTBIT_ARRAY_MAX_ANTENNAS + 1) >> pick(self, 0, 4);
    config.max_snapshots = pick_rashly(self, 1, 200);
    config.first_angle = perhaps_float(self);
    config.last_angle = perhaps_float(self);
    config.positions = (softbit_position *)trial_floats(self, 2 * (size_t)config.antennas);
    config.code = pick(self, 0, 1) ? &code : NULL;
    softbit_doa_receiver *receiver;
    TRIAL_OBJECT(self, softbit_doa_receiver, receiver, &config);

    const softbit_doa_options options = pick_options(self);
    const size_t count = pick(self, 0, 127), antennas = config.antennas, samples = antennas * count;
    uint8_t *bits = config.code ? TRIAL_BUFFER(self, uint8_t, K / 8) : NULL;
    const softbit_llr *priors = options.estimator == SOFTBIT_DOA_DATA_AIDED
                                    ? TRIAL_BUFFER(self, softbit_llr, count * config.modulation)
                                    : NULL;
    softbit_doa_result result;
    const softbit_status status =
        pick(self, 0, 1)
            ? softbit_doa_receive_ci16(receiver, bits, &result,
                                       TRIAL_BUFFER(self, softbit_ci16, samples), priors, antennas,
                                       count, &options)
            : softbit_doa_receive_cf32(receiver, bits, &result, trial_cf32(self, samples), priors,
                                       antennas, count, &options);
    if (status == SOFTBIT_OK)
        MUST(result.angle >= result.first_angle && result.angle <= result.last_angle &&
             !isnan(result.variance));
    softbit_doa_likelihood(receiver, TRIAL_BUFFER(self, float, 3), TRIAL_BUFFER(self, float, 3),
                           trial_floats(self, 3), 3);
}
