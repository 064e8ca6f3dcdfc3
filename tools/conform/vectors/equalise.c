#include <softbit/equalise.h>

#include "conform/vector.h"

enum { ANTENNAS = 2, SYMBOLS = 14 };

static const char *const links[] = {"uplink", "downlink", NULL};

static void estimate(vector_run *run) {
    static const softbit_pilot_place uplink[] = {{3, 0}, {10, 0}};
    static const softbit_pilot_place downlink[] = {{0, 0}, {4, 3}, {7, 0}, {11, 3}};
    const bool scattered = run->settings.variant == 1;
    const softbit_estimator_config config = {sizeof config, run->isa, run->settings.size,
                                             .spacing = scattered ? 6 : 1};
    softbit_estimator *estimator;
    VECTOR_OBJECT(run, softbit_estimator, estimator, &config);
    const size_t rows = scattered ? 4 : 2, count = rows * config.subcarriers / config.spacing;
    const size_t size = (size_t)ANTENNAS * SYMBOLS * config.subcarriers;
    const softbit_ci16 *grid = vector_noisy(run, NULL, size, 1);
    softbit_ci16 *pilots = VECTOR_BUFFER(run, softbit_ci16, count);
    const softbit_constellation qpsk = {.modulation = SOFTBIT_QPSK};
    VECTOR_TRY(run,
               softbit_map_ci16(run->backend, pilots, vector_bits(run, 2 * count), count, &qpsk));
    softbit_ci16 *channels = VECTOR_BUFFER(run, softbit_ci16, size);
    uint32_t *noise = VECTOR_BUFFER(run, uint32_t, ANTENNAS);
    VECTOR_TRY(run,
               softbit_estimate_channel(estimator, channels, noise, grid, pilots,
                                        scattered ? downlink : uplink, rows, ANTENNAS, SYMBOLS));
    VECTOR(run, INPUT, "grid", grid, size, "Q12");
    VECTOR(run, INPUT, "pilots", pilots, count, "Q12");
    VECTOR(run, OUTPUT, "channels", channels, size, "Q12");
    VECTOR(run, OUTPUT, "noise_variances", noise, ANTENNAS, "Q24");
}

static const char *const port_counts[] = {"1-port", "2-ports", "4-ports", NULL};

static void combine(vector_run *run) {
    const size_t count = run->settings.size, ports = (size_t)1 << run->settings.variant;
    const softbit_ci16 *samples = vector_noisy(run, NULL, ANTENNAS * count, 1);
    const softbit_ci16 *channels = vector_noisy(run, NULL, ports * ANTENNAS * count, 1);
    const uint32_t *noise = vector_variances_q24(run, ANTENNAS);
    softbit_ci16 *estimates = VECTOR_BUFFER(run, softbit_ci16, count);
    uint32_t *variances = VECTOR_BUFFER(run, uint32_t, count);
    VECTOR_TRY(run, softbit_combine(run->backend, estimates, variances, samples, channels, noise,
                                    count, count, ANTENNAS, ports));
    VECTOR(run, INPUT, "samples", samples, ANTENNAS * count, "Q12");
    VECTOR(run, INPUT, "channels", channels, ports * ANTENNAS * count, "Q12");
    VECTOR(run, INPUT, "noise_variances", noise, ANTENNAS, "Q24");
    VECTOR(run, OUTPUT, "estimates", estimates, count, "Q12");
    VECTOR(run, OUTPUT, "variances", variances, count, "Q24");
}

static void sc_fdma(vector_run *run) {
    const size_t count = run->settings.size;
    const softbit_ci16 *estimates = vector_noisy(run, NULL, count, 1);
    const uint32_t *variances = vector_variances_q24(run, count);
    softbit_ci16 *weighted = VECTOR_BUFFER(run, softbit_ci16, count);
    uint32_t *after = VECTOR_BUFFER(run, uint32_t, count);
    VECTOR_TRY(run, softbit_equalise_sc_fdma(run->backend, weighted, after, estimates, variances,
                                             count, 1));
    VECTOR(run, INPUT, "estimates", estimates, count, "Q12");
    VECTOR(run, INPUT, "variances", variances, count, "Q24");
    VECTOR(run, OUTPUT, "weighted", weighted, count, "Q12");
    VECTOR(run, OUTPUT, "symbol_variances", after, count, "Q24");
}

const vector_recipe equalise_vectors[] = {
    {"equalise-estimate",
     "softbit_estimate_channel(), with the default fits, on 2 antennas and an LTE subframe",
     estimate, .sizes = {72}, .variants = links},
    {"equalise-combine", "softbit_combine(), on 2 antennas", combine, .sizes = {102},
     .uses = USES_SNR, .snr_db = 10, .variants = port_counts},
    {"equalise-sc-fdma", "softbit_equalise_sc_fdma(), on one symbol", sc_fdma, .sizes = {300},
     .uses = USES_SNR, .snr_db = 10},
    {0},
};
