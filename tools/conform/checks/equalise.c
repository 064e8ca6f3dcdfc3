/* Each error is a share of the bound that the number formats give it. */
#include <math.h>
#include <softbit/ref/equalise.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"

#define ONE_Q24 ((double)SOFTBIT_VARIANCE_ONE)

/* Uniform within +-2^(15 - quiet); or with `quiet` 0, extremes. */
static softbit_ci16 *draw_values(check_run *run, size_t count, uint32_t quiet) {
    softbit_ci16 *values = CHECK_BUFFER(run, softbit_ci16, count);
    int16_t *parts = (int16_t *)values;
    if (quiet == 0)
        rng_extremes(&run->random, parts, 2 * count);
    for (size_t i = 0; i < 2 * count && quiet > 0; i++)
        parts[i] = (int16_t)((int16_t)rng_u64(&run->random) >> quiet);
    return values;
}

static double limited(double steps) { return fmin(fmax(steps, INT16_MIN), INT16_MAX); }

static void compare(check_run *run, softbit_ci16 got, softbit_cf64 want, double one, double bound) {
    check_error(run, fabs(got.re - limited(want.re * one)) / bound);
    check_error(run, fabs(got.im - limited(want.im * one)) / bound);
}

/* Returns whether it is finite. */
static bool compare_variance(check_run *run, uint32_t got, double want, double relative) {
    if (got == SOFTBIT_VARIANCE_INFINITE) {
        CHECK(run, want * (1 + relative) >= 64);
        return false;
    }
    CHECK(run, got >= 1 && got < 64 * ONE_Q24);
    check_error(run, fabs(got - want * ONE_Q24) / (2 + relative * want * ONE_Q24));
    return true;
}

static void estimate_case(check_run *run, softbit_estimator_config config, uint32_t quiet) {
    static const softbit_ci16 turns[] = {{4096, 0}, {2896, -2896}, {-3547, 2048}, {0, -4096}};
    const size_t count = config.max_pilot_symbols, antennas = 1 + rng_below(&run->random, 2);
    const bool one_comb = config.frequency_window == config.frequency_terms;
    softbit_pilot_place *places = CHECK_BUFFER(run, softbit_pilot_place, count);
    uint32_t symbols = 0;
    for (size_t r = 0; r < count; r++) {
        places[r].symbol = symbols += rng_below(&run->random, 4);
        places[r].first_subcarrier = one_comb && r > 0 ? places[0].first_subcarrier
                                                       : rng_below(&run->random, config.spacing);
        symbols++;
    }
    symbols += rng_below(&run->random, 4);
    const size_t size = antennas * symbols * config.subcarriers;
    const size_t pilot_count = count * config.subcarriers / config.spacing;
    const softbit_ci16 *grid = draw_values(run, size, quiet);
    softbit_ci16 *pilots = draw_values(run, pilot_count, 0);
    for (size_t i = 0; i < pilot_count && quiet > 0; i++)
        pilots[i] = turns[rng_below(&run->random, COUNT_OF(turns))];

    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, size);
    uint32_t *noise = CHECK_BUFFER(run, uint32_t, antennas);
    softbit_estimator *estimator = NULL;
    if (!CHECK_OBJECT(run, softbit_estimator, &estimator, &config) ||
        !CHECK_OK(run, softbit_estimate_channel(estimator, got, noise, grid, pilots, places, count,
                                                antennas, symbols)))
        return;
    check_output(run, got, size * sizeof *got);
    check_output(run, noise, antennas * sizeof *noise);
    if (quiet == 0) /* the reference does not saturate */
        return;

    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, size);
    double want_noise[2];
    CHECK_OK(run, softbit_ref_estimate_channel(want, want_noise, check_widened(run, grid, size, 1),
                                               check_widened(run, pilots, pilot_count, 4096),
                                               places, count, antennas, symbols, &config));
    /* Three roundings, which the edges' weights amplify; and those of the weights themselves. */
    const double bound = 8 + ldexp(32, -(int)quiet);
    for (size_t i = 0; i < size; i++)
        compare(run, got[i], want[i], 1, bound);
    for (size_t a = 0; a < antennas; a++)
        check_error(run, fabs(sqrt(noise[a]) - sqrt(want_noise[a])) / (1 + bound / 8));
}

static void estimate_conforms(check_run *run) {
    /* subcarriers, spacing, pilot symbols, and the window and terms in frequency and in time */
    static const uint32_t tasks[][7] = {
        {180, 1, 2, 15, 3, 2, 2}, {72, 6, 4, 4, 3, 2, 2},  {300, 6, 2, 5, 2, 2, 1},
        {1, 1, 20, 1, 1, 16, 2},  {12, 1, 3, 12, 2, 1, 1}, {48, 12, 4, 3, 3, 3, 2},
        {70, 2, 1, 32, 3, 2, 2},  {25, 5, 5, 1, 1, 4, 1},  {21, 3, 2, 6, 1, 2, 2},
    };
    for (size_t i = 0; i < 3 * COUNT_OF(tasks); i++) {
        const uint32_t *t = tasks[i / 3];
        const softbit_estimator_config config = {sizeof config, run->isa, t[0], t[1], t[2],
                                                 t[3],          t[4],     t[5], t[6]};
        estimate_case(run, config, i % 3 * 4);
        check_end_case(run);
    }
}

/* Of 1 to `most` bits. */
static uint32_t draw_variance(check_run *run, uint32_t most) {
    const uint32_t bits = 1 + rng_below(&run->random, most);
    return (uint32_t)(rng_u64(&run->random) >> 32 | 1U << 31) >> (32 - bits);
}

static void combine_case(check_run *run, size_t antennas, size_t ports, uint32_t quiet,
                         bool equal_noise) {
    const size_t count = (size_t)rng_below(&run->random, 50) * min_size(ports, 2);
    const size_t stride = count + rng_below(&run->random, 3), spare = stride - count;
    const size_t sample_count = antennas * stride - spare;
    const size_t channel_count = ports * antennas * stride - spare;
    const softbit_ci16 *samples = draw_values(run, sample_count, quiet);
    const softbit_ci16 *channels = draw_values(run, channel_count, quiet);
    uint32_t *noise = CHECK_BUFFER(run, uint32_t, antennas);
    double wide_noise[SOFTBIT_COMBINE_MAX_ANTENNAS];
    const uint32_t least = draw_variance(run, 27);
    const size_t quietest = rng_below(&run->random, (uint32_t)antennas);
    for (size_t a = 0; a < antennas; a++) {
        const uint32_t times = equal_noise || a == quietest ? 1 : rng_below(&run->random, 16);
        noise[a] = times ? least * times : SOFTBIT_VARIANCE_INFINITE;
        wide_noise[a] = check_variance(noise[a]);
    }
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, count);
    uint32_t *variances = CHECK_BUFFER(run, uint32_t, count);
    CHECK_OK(run, softbit_combine(run->backend, got, variances, samples, channels, noise, count,
                                  stride, antennas, ports));
    check_output(run, got, count * sizeof *got);
    check_output(run, variances, count * sizeof *variances);

    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, count);
    double *want_variances = CHECK_BUFFER(run, double, count);
    CHECK_OK(run, softbit_ref_combine(want, want_variances,
                                      check_widened(run, samples, sample_count, 4096),
                                      check_widened(run, channels, channel_count, 4096), wide_noise,
                                      count, stride, antennas, ports));
    const double terms = (double)(antennas * min_size(ports, 2)), peak = ldexp(1, 15 - (int)quiet);
    for (size_t i = 0; i < count; i++) {
        /* In steps: the whitened channel's energy, and how far whitening moves a value. */
        const double energy = least / want_variances[i];
        const double moved = equal_noise && quiet > 0 ? 0 : 1 + peak / 8192;
        if (!(energy > 64 * terms * terms))
            continue;
        const double relative =
            0x1p-12 + (terms * terms + 4 * moved * sqrt(terms * energy)) / energy;
        const double size = 4096 * hypot(want[i].re, want[i].im);
        const double leak = 4096 * (terms * terms + 2 * moved * terms * peak) / energy;
        if (compare_variance(run, variances[i], want_variances[i], relative + 0x1p-12))
            compare(run, got[i], want[i], 4096, 2 + relative * size + leak);
        else
            CHECK(run, got[i].re == 0 && got[i].im == 0);
    }
}

static void combine_conforms(check_run *run) {
    static const size_t antennas[] = {1, 2, 3, SOFTBIT_COMBINE_MAX_ANTENNAS};
    for (size_t ports = 1; ports <= 4; ports *= 2)
        for (uint32_t turn = 0; turn < 6 * COUNT_OF(antennas); turn++) {
            combine_case(run, antennas[turn / 6], ports, turn % 3 * (turn % 3 + 1), turn % 2);
            check_end_case(run);
        }
}

/* A quiet antenna beside a noisy one gives the bits that it would with more gain, by up to 4 bits.
 */
static void quiet_case(check_run *run, size_t ports, uint32_t spare_bits) {
    enum { COUNT = 38, ROW = 2 * COUNT };
    const size_t rows = 1 + ports, shift = min_size(spare_bits, 4); /* the samples come first */
    softbit_ci16 *values = draw_values(run, rows * ROW, 1);
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, ROW);
    uint32_t *variances = CHECK_BUFFER(run, uint32_t, ROW);
    const softbit_ci16 *quiet = draw_values(run, rows * COUNT, spare_bits);
    for (size_t turn = 0; turn < 2; turn++) {
        const int gain = 1 << turn * shift;
        for (size_t i = 0; i < rows * COUNT; i++)
            values[i / COUNT * ROW + i % COUNT] =
                (softbit_ci16){(int16_t)(quiet[i].re * gain), (int16_t)(quiet[i].im * gain)};
        const uint32_t noise[] = {(uint32_t)(gain * gain), 1 << 22};
        CHECK_OK(run, softbit_combine(run->backend, got + turn * COUNT, variances + turn * COUNT,
                                      values, values + ROW, noise, COUNT, COUNT, 2, ports));
    }
    CHECK(run, memcmp(got, got + COUNT, COUNT * sizeof *got) == 0);
    CHECK(run, memcmp(variances, variances + COUNT, COUNT * sizeof *variances) == 0);
    check_output(run, got, COUNT * sizeof *got);
}

static void quiet_antenna_conforms(check_run *run) {
    for (size_t ports = 1; ports <= 4; ports *= 2)
        for (uint32_t spare_bits = 1; spare_bits < 16; spare_bits += 2) {
            quiet_case(run, ports, spare_bits);
            check_end_case(run);
        }
}

static void sc_fdma_case(check_run *run, size_t subcarriers, size_t symbols, uint32_t most_bits) {
    const size_t count = subcarriers * symbols;
    const softbit_ci16 *estimates = draw_values(run, count, most_bits % 2 * 2);
    uint32_t *variances = CHECK_BUFFER(run, uint32_t, count);
    double *wide_variances = CHECK_BUFFER(run, double, count);
    for (size_t i = 0; i < count; i++) {
        variances[i] = most_bits == 31 ? (uint32_t)(rng_u64(&run->random) >> 33) | 1U << 26
                                       : draw_variance(run, most_bits) - 1;
        wide_variances[i] = variances[i] < 64 * ONE_Q24 ? check_variance(variances[i]) : INFINITY;
    }
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, count);
    CHECK_OK(run, softbit_equalise_sc_fdma(run->backend, got, variances, estimates, variances,
                                           subcarriers, symbols));
    check_output(run, got, count * sizeof *got);
    check_output(run, variances, count * sizeof *variances);

    softbit_cf64 *want = check_widened(run, estimates, count, 1);
    CHECK_OK(run, softbit_ref_equalise_sc_fdma(want, wide_variances, want, wide_variances,
                                               subcarriers, symbols));
    for (size_t i = 0; i < count; i++) {
        const double gain = 1 + wide_variances[i]; /* of the errors in b */
        if (compare_variance(run, variances[i], wide_variances[i], 0x1p-12 * gain))
            compare(run, got[i], want[i], 1, 1 + 8 * gain);
        else
            CHECK(run, got[i].re == 0 && got[i].im == 0);
    }
}

static void sc_fdma_conforms(check_run *run) {
    static const uint32_t most_bits[] = {8, 19, 25, 31, 32};
    static const size_t widths[] = {1, 3, 12, 75, 300};
    for (size_t turn = 0; turn < COUNT_OF(widths) * COUNT_OF(most_bits); turn++) {
        sc_fdma_case(run, widths[turn / COUNT_OF(most_bits)], 2,
                     most_bits[turn % COUNT_OF(most_bits)]);
        check_end_case(run);
    }
    sc_fdma_case(run, SOFTBIT_ESTIMATOR_MAX_SUBCARRIERS, 1, 31);
    check_end_case(run);
}

const check equalise_checks[] = {
    {"equalise-estimate", 1, estimate_conforms},
    {"equalise-combine", 1, combine_conforms},
    {"equalise-quiet-antenna", 0, quiet_antenna_conforms},
    {"equalise-sc-fdma", 1, sc_fdma_conforms},
    {0},
};
