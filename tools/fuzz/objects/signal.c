#include <softbit/signal.h>

#include "fuzz/objects.h"

static void try_shifter(trial *self) {
    softbit_shifter_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.step = pick_rashly(self, 0, 255) * 0x1010101U;
    softbit_shifter *shifter;
    TRIAL_OBJECT(self, softbit_shifter, shifter, &config);
    for (int call = 0; call < 3; call++) {
        const size_t count = pick(self, 0, 300);
        softbit_ci16 *samples = TRIAL_BUFFER(self, softbit_ci16, count);
        MUST(softbit_shift(shifter, samples, samples, count) == SOFTBIT_OK);
    }
}

static void try_resampler(trial *self) {
    softbit_resampler_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    const uint32_t unit = pick(self, 0, 3) ? 1 : UINT32_MAX / 300;
    config.input_rate = pick_rashly(self, 1, 300) * unit;
    config.output_rate = pick_rashly(self, 1, 300) * unit;
    config.bandwidth = pick_rashly(self, 0, 3) * unit;
    config.taps = pick_rashly(self, 8, 64);
    softbit_resampler *resampler;
    TRIAL_OBJECT(self, softbit_resampler, resampler, &config);

    const uint32_t from = config.input_rate, to = config.output_rate;
    const uint32_t bandwidth = config.bandwidth ? config.bandwidth : from < to ? from : to;
    const size_t delay = SOFTBIT_RESAMPLER_DELAY(
        from, bandwidth, config.taps ? config.taps : SOFTBIT_RESAMPLER_DEFAULT_TAPS);
    for (int call = 0; call < 4; call++) {
        const int32_t ppb = ((int32_t)pick(self, 0, 22) - 11) * 1000000;
        softbit_resampler_set_drift(resampler, ppb);
        const bool finishes = pick(self, 0, 3) == 0;
        const size_t count = finishes ? delay : pick(self, 0, to / from > 4 ? 40 : 900);
        const size_t room = SOFTBIT_RESAMPLER_OUTPUTS(from, to, count);
        softbit_ci16 *resampled = TRIAL_BUFFER(self, softbit_ci16, room);
        size_t written;
        const softbit_status status =
            finishes ? softbit_resampler_finish(resampler, resampled, &written)
                     : softbit_resample(resampler, resampled, &written,
                                        TRIAL_BUFFER(self, softbit_ci16, count), count);
        MUST(status == SOFTBIT_OK && written <= room);
    }
}

static void try_correlator(trial *self) {
    softbit_correlator_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.length = pick(self, 0, SOFTBIT_CORRELATOR_MAX_LENGTH + 1);
    config.length >>= pick(self, 0, 12);
    config.pattern = TRIAL_BUFFER(self, softbit_ci16, config.length);
    softbit_correlator *correlator;
    TRIAL_OBJECT(self, softbit_correlator, correlator, &config);
    const size_t count = pick(self, 0, 150);
    const softbit_ci16 *samples = TRIAL_BUFFER(self, softbit_ci16, count + config.length - 1);
    softbit_ci16 *correlation = TRIAL_BUFFER(self, softbit_ci16, count);
    uint32_t *power = TRIAL_BUFFER(self, uint32_t, count);
    MUST(softbit_correlate(correlator, correlation, samples, count) == SOFTBIT_OK);
    MUST(softbit_correlate_add_power(correlator, power, samples, count) == SOFTBIT_OK);
}

void signal_trial(trial *self) {
    const uint32_t which = pick(self, 0, 3);
    (which == 0 ? try_shifter : which == 1 ? try_correlator : try_resampler)(self);
}
