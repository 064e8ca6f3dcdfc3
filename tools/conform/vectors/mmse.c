#include <softbit/mmse.h>
#include <softbit/qam.h>

#include "conform/vector.h"

/* Antennas by streams. */
static const char *const names[] = {"4x4", "2x2", "4x2", "8x8", "16x8", NULL};
static const char *const small_names[] = {"4x4", "2x2", "4x2", NULL};
static const uint32_t dimensions[][2] = {{4, 4}, {2, 2}, {4, 2}, {8, 8}, {16, 8}};

static softbit_mmse_config config_of(const vector_run *run) {
    const uint32_t *size = dimensions[run->settings.variant];
    return (softbit_mmse_config){.size = sizeof(softbit_mmse_config),
                                 .isa = run->isa,
                                 .antennas = size[0],
                                 .streams = size[1]};
}

/* y = H x + n, for QPSK. */
static softbit_ci16 *receive(vector_run *run, const softbit_ci16 *channels, size_t channel_step,
                             const softbit_mmse_config *config) {
    const size_t count = run->settings.size, antennas = config->antennas, streams = config->streams;
    softbit_ci16 *clean = VECTOR_BUFFER(run, softbit_ci16, count * antennas);
    for (size_t i = 0; i < count; i++) {
        const uint64_t signs = rng_u64(&run->random);
        for (size_t antenna = 0; antenna < antennas; antenna++) {
            const softbit_ci16 *row = channels + i * channel_step + antenna * streams;
            int re = 0, im = 0;
            for (size_t j = 0; j < streams; j++) {
                const int a = signs >> 2 * j & 1 ? -1 : 1, b = signs >> (2 * j + 1) & 1 ? -1 : 1;
                re += row[j].re * a - row[j].im * b;
                im += row[j].re * b + row[j].im * a;
            }
            clean[i * antennas + antenna] =
                (softbit_ci16){(int16_t)(re * 181 / 256), (int16_t)(im * 181 / 256)};
        }
    }
    return vector_noisy(run, clean, count * antennas, vector_noise_variance(run));
}

static void equalise(vector_run *run, bool one_channel) {
    const softbit_mmse_config config = config_of(run);
    const size_t count = run->settings.size, outputs = count * config.streams;
    const size_t matrix = (size_t)config.antennas * config.streams,
                 entries = one_channel ? matrix : count * matrix;
    softbit_mmse *mmse;
    VECTOR_OBJECT(run, softbit_mmse, mmse, &config);
    const softbit_ci16 *channels = vector_noisy(run, NULL, entries, 1.0 / config.streams);
    const softbit_ci16 *received = receive(run, channels, one_channel ? 0 : matrix, &config);
    const float noise = vector_noise_variance(run);
    softbit_ci16 *estimates = VECTOR_BUFFER(run, softbit_ci16, outputs);
    float *variances = VECTOR_BUFFER(run, float, outputs);
    if (one_channel) {
        VECTOR_TRY(run, softbit_mmse_prepare_ci16(mmse, channels, NULL, 1, noise));
        VECTOR_TRY(run, softbit_mmse_apply_ci16(mmse, estimates, variances, received, NULL, count));
    } else {
        VECTOR_TRY(run, softbit_mmse_detect_ci16(mmse, estimates, variances, received, channels,
                                                 NULL, NULL, count, noise));
    }
    VECTOR(run, INPUT, "channels", channels, entries, "Q12");
    VECTOR(run, INPUT, "received", received, count * config.antennas, "Q12");
    VECTOR(run, INPUT, "noise_variance", &noise, 1, NULL);
    VECTOR(run, OUTPUT, "estimates", estimates, outputs, "Q12");
    VECTOR(run, OUTPUT, "variances", variances, outputs, NULL);
}

static void detect(vector_run *run) { equalise(run, false); }

static void apply(vector_run *run) { equalise(run, true); }

static void detect_integer(vector_run *run) {
    const softbit_mmse_config config = config_of(run);
    const size_t count = run->settings.size, outputs = count * config.streams;
    const size_t matrix = (size_t)config.antennas * config.streams;
    const softbit_ci16 *channels = vector_noisy(run, NULL, count * matrix, 1.0 / config.streams);
    const softbit_ci16 *received = receive(run, channels, matrix, &config);
    const uint32_t noise = vector_noise_variance_q24(run);
    softbit_ci16 *estimates = VECTOR_BUFFER(run, softbit_ci16, outputs);
    uint32_t *variances = VECTOR_BUFFER(run, uint32_t, outputs);
    VECTOR_TRY(run,
               softbit_mmse_detect_integer(run->backend, estimates, variances, received, channels,
                                           count, config.antennas, config.streams, noise));
    VECTOR(run, INPUT, "channels", channels, count * matrix, "Q12");
    VECTOR(run, INPUT, "received", received, count * config.antennas, "Q12");
    VECTOR(run, INPUT, "noise_variance", &noise, 1, "Q24");
    VECTOR(run, OUTPUT, "estimates", estimates, outputs, "Q12");
    VECTOR(run, OUTPUT, "variances", variances, outputs, "Q24");
}

static void detect_grid(vector_run *run) {
    const softbit_mmse_config config = config_of(run);
    const size_t count = run->settings.size, outputs = count * config.streams;
    softbit_mmse *mmse;
    VECTOR_OBJECT(run, softbit_mmse, mmse, &config);
    const softbit_ci16 *channels =
        vector_noisy(run, NULL, outputs * config.antennas, 1.0 / config.streams);
    const softbit_ci16 *received = vector_noisy(run, NULL, count * config.antennas, 0.25);
    const uint32_t *noise = vector_variances_q24(run, config.antennas);
    softbit_ci16 *estimates = VECTOR_BUFFER(run, softbit_ci16, outputs);
    uint32_t *variances = VECTOR_BUFFER(run, uint32_t, outputs);
    VECTOR_TRY(run, softbit_mmse_detect_grid_ci16(mmse, estimates, variances, received, channels,
                                                  noise, count, count));
    VECTOR(run, INPUT, "channels", channels, outputs * config.antennas, "Q12");
    VECTOR(run, INPUT, "received", received, count * config.antennas, "Q12");
    VECTOR(run, INPUT, "noise_variances", noise, config.antennas, "Q24");
    VECTOR(run, OUTPUT, "estimates", estimates, outputs, "Q12");
    VECTOR(run, OUTPUT, "variances", variances, outputs, "Q24");
}

static void solve_systems(vector_run *run, bool in_integers) {
    const softbit_mmse_config config = config_of(run);
    const size_t count = run->settings.size, order = config.streams;
    softbit_mmse *mmse;
    VECTOR_OBJECT(run, softbit_mmse, mmse, &config);
    softbit_ci16 *matrices = vector_noisy(run, NULL, count * order * order, 0.05 / (double)order);
    for (size_t i = 0; i < count * order; i++) /* a dominant diagonal makes them definite */
        matrices[i * order + i % order] = (softbit_ci16){2 * SOFTBIT_SYMBOL_ONE, 0};
    const softbit_ci16 *right_sides = vector_noisy(run, NULL, count * order, 1);
    softbit_ci16 *solutions = VECTOR_BUFFER(run, softbit_ci16, count * order);
    VECTOR_TRY(run, in_integers
                        ? softbit_mmse_solve_integer(run->backend, solutions, matrices, right_sides,
                                                     count, order)
                        : softbit_mmse_solve_ci16(mmse, solutions, matrices, right_sides, count));
    VECTOR(run, INPUT, "matrices", matrices, count * order * order, "Q12");
    VECTOR(run, INPUT, "right_sides", right_sides, count * order, "Q12");
    VECTOR(run, OUTPUT, "solutions", solutions, count * order, "Q12");
}

static void solve(vector_run *run) { solve_systems(run, false); }

static void solve_integer(vector_run *run) { solve_systems(run, true); }

const vector_recipe mmse_vectors[] = {
    {"mmse-detect",
     "softbit_mmse_detect_ci16(), without priors",
     detect,
     {100},
     USES_SNR,
     15,
     names},
    {"mmse-detect-grid",
     "softbit_mmse_detect_grid_ci16()",
     detect_grid,
     {100},
     USES_SNR,
     15,
     names},
    {"mmse-apply",
     "softbit_mmse_prepare_ci16() for one channel, and softbit_mmse_apply_ci16()",
     apply,
     {100},
     USES_SNR,
     15,
     names},
    {"mmse-solve",
     "softbit_mmse_solve_ci16(), which reads the lower triangle",
     solve,
     {100},
     .variants = names},
    {"mmse-detect-integer",
     "softbit_mmse_detect_integer()",
     detect_integer,
     {100},
     USES_SNR,
     15,
     small_names},
    {"mmse-solve-integer",
     "softbit_mmse_solve_integer(), which reads the lower triangle",
     solve_integer,
     {100},
     .variants = small_names},
    {0},
};
