#include <softbit/equalise.h>

#include "fuzz/objects.h"

static void try_estimator(trial *self) {
    softbit_estimator_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.spacing = pick_rashly(self, 1, SOFTBIT_ESTIMATOR_MAX_SPACING);
    const uint32_t spacing = config.spacing ? config.spacing : 1;
    config.subcarriers = pick_rashly(self, 1, 80) * spacing;
    config.max_pilot_symbols = pick_rashly(self, 1, 20);
    config.frequency_window = pick_rashly(self, 1, SOFTBIT_ESTIMATOR_MAX_FREQUENCY_WINDOW);
    config.frequency_terms = pick_rashly(self, 1, 3);
    config.time_window = pick_rashly(self, 1, SOFTBIT_ESTIMATOR_MAX_TIME_WINDOW);
    config.time_terms = pick_rashly(self, 1, 2);
    softbit_estimator *estimator;
    TRIAL_OBJECT(self, softbit_estimator, estimator, &config);

    const size_t count = pick(self, 0, 18), antennas = pick(self, 0, 2);
    softbit_pilot_place *places = TRIAL_BUFFER(self, softbit_pilot_place, count);
    uint32_t symbols = pick(self, 0, 3);
    for (size_t r = 0; r < count; r++) {
        places[r] = (softbit_pilot_place){symbols, pick(self, 0, spacing - 1)};
        symbols += pick(self, 1, 3);
    }
    if (count > 0 && pick(self, 0, 7) == 0)
        places[count / 2] = *TRIAL_BUFFER(self, softbit_pilot_place, 1);
    const size_t size = antennas * symbols * config.subcarriers;
    softbit_ci16 *channels = TRIAL_BUFFER(self, softbit_ci16, size);
    uint32_t *noise = pick(self, 0, 1) ? TRIAL_BUFFER(self, uint32_t, antennas) : NULL;
    const softbit_ci16 *grid = TRIAL_BUFFER(self, softbit_ci16, size);
    const softbit_ci16 *pilots =
        TRIAL_BUFFER(self, softbit_ci16, count * config.subcarriers / spacing);
    if (softbit_estimate_channel(estimator, channels, noise, grid, pilots, places, count, antennas,
                                 symbols) == SOFTBIT_OK)
        for (size_t a = 0; noise && a < antennas; a++)
            MUST(noise[a] >= 1 && noise[a] <= INT32_MAX);
}

static void try_combining(trial *self) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, pick_isa(self)) != SOFTBIT_OK)
        return;
    const size_t antennas = pick(self, 0, 17), ports = pick(self, 0, 5), count = pick(self, 0, 70);
    const size_t stride = pick(self, 0, 7) ? count : pick(self, 0, 70);
    softbit_ci16 *estimates = TRIAL_BUFFER(self, softbit_ci16, count);
    uint32_t *variances = TRIAL_BUFFER(self, uint32_t, count);
    uint32_t *noise = TRIAL_BUFFER(self, uint32_t, antennas);
    for (size_t a = 0; a < antennas; a++)
        noise[a] = pick_variance_q24(self);
    const softbit_ci16 *samples = TRIAL_BUFFER(self, softbit_ci16, antennas * stride);
    const softbit_ci16 *channels = TRIAL_BUFFER(self, softbit_ci16, ports * antennas * stride);
    softbit_combine(backend, estimates, variances, samples, channels, noise, count, stride,
                    antennas, ports);
    MUST(softbit_equalise_sc_fdma(backend, estimates, variances, estimates, variances, count, 1) ==
         SOFTBIT_OK);
    MUST(count == 0 || (variances[0] >= 1 && variances[0] == variances[count - 1]));
}

void equalise_trial(trial *self) { (pick(self, 0, 1) ? try_estimator : try_combining)(self); }
