#include <math.h>
#include <string.h>

#include "support.h"

static const double pi = 3.14159265358979323846;

static softbit_resampler *resampler_between(uint32_t from, uint32_t to, uint32_t taps) {
    const softbit_resampler_config config = {
        .size = sizeof config, .input_rate = from, .output_rate = to, .taps = taps};
    softbit_resampler *resampler;
    ASSERT_OK(softbit_resampler_create(&resampler, &config));
    return resampler;
}

Test(signal, a_shift_does_not_drift) {
    enum { PIECE = 1001 };
    const softbit_shifter_config config = {.size = sizeof config,
                                           .step = SOFTBIT_SHIFTER_STEP(-15e3, 1.92e6)};
    softbit_shifter *shifter;
    ASSERT_OK(softbit_shifter_create(&shifter, &config));
    softbit_ci16 ones[PIECE], shifted[PIECE];
    for (size_t i = 0; i < PIECE; i++)
        ones[i] = (softbit_ci16){30000, 0};
    for (size_t n = 0; n < 2000000; n += PIECE) {
        ASSERT_OK(softbit_shift(shifter, shifted, ones, PIECE));
        const double angle = -2 * pi * (double)(n % 128) / 128;
        cr_assert(hypot(shifted[0].re - 30000 * cos(angle), shifted[0].im - 30000 * sin(angle)) <
                  4);
    }
    softbit_shifter_destroy(shifter);
}

/* The gain for a tone at this multiple of the output's rate, while it decimates by `ratio`. */
static double gain_at(softbit_resampler *resampler, uint32_t ratio, double frequency) {
    enum { OUTPUTS = 72, AMPLITUDE = 32000 };
    softbit_ci16 output[OUTPUTS + 2];
    size_t total = 0, written;
    for (size_t n = 0; n < (size_t)OUTPUTS * ratio; n++, total += written) {
        const double angle = 2 * pi * frequency * (double)n / ratio;
        const softbit_ci16 sample = {(int16_t)lrint(AMPLITUDE * cos(angle)),
                                     (int16_t)lrint(AMPLITUDE * sin(angle))};
        softbit_resample(resampler, output + total, &written, &sample, 1);
    }
    ASSERT_OK(softbit_resampler_finish(resampler, output + total, &written));
    cr_assert_eq(total + written, OUTPUTS);
    const softbit_ci16 middle = output[OUTPUTS / 2];
    return hypot(middle.re, middle.im) / AMPLITUDE;
}

Test(signal, the_filter_has_the_stated_edges) {
    for (uint32_t ratio = 2; ratio <= 256; ratio = ratio < 4 ? 4 : ratio * 4)
        for (uint32_t taps = 8; taps <= 64; taps *= ratio < 64 ? 2 : 8) {
            softbit_resampler *resampler = resampler_between(ratio, 1, taps);
            const double edge = 2.3 / taps;
            cr_assert_float_eq(gain_at(resampler, ratio, 0.5), 0.5, 2e-3);
            for (int i = 0; i <= 20; i++) {
                const double stopped = 0.5 + edge + (ratio / 2.0 - 0.5 - edge) * i * i / 400;
                cr_assert_float_eq(gain_at(resampler, ratio, (0.5 - edge) * i / 20), 1, 2e-3);
                cr_assert_lt(gain_at(resampler, ratio, stopped), 1e-3, "%u %u", ratio, taps);
            }
            softbit_resampler_destroy(resampler);
        }
}

/* Each sample has the sign of its tap, for the output that lies midway between two. */
Test(signal, the_largest_sum_saturates) {
    enum { TAPS = 64 };
    softbit_resampler *resampler = resampler_between(1, 2, TAPS);
    softbit_ci16 samples[TAPS], resampled[SOFTBIT_RESAMPLER_OUTPUTS(1, 2, TAPS)];
    for (size_t i = 0; i < TAPS; i++) {
        const bool positive = (i < TAPS / 2) == (i % 2 == 1);
        samples[i] =
            positive ? (softbit_ci16){INT16_MAX, INT16_MIN} : (softbit_ci16){INT16_MIN, INT16_MAX};
    }
    size_t written;
    ASSERT_OK(softbit_resample(resampler, resampled, &written, samples, TAPS));
    cr_assert_eq(written, TAPS);
    cr_assert(resampled[TAPS - 1].re == INT16_MAX && resampled[TAPS - 1].im == INT16_MIN);
    softbit_resampler_destroy(resampler);
}

Test(signal, a_long_filter_passes_full_scale) {
    enum { RATIO = 256, TAPS = 64, COUNT = RATIO * TAPS + 1 };
    static softbit_ci16 samples[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        samples[i] = (softbit_ci16){INT16_MIN, INT16_MAX};
    FOR_EACH_BACKEND (backend) {
        const softbit_resampler_config config = {
            sizeof config, softbit_backend_isa(backend), RATIO, 1, 0, TAPS};
        softbit_resampler *resampler;
        softbit_ci16 resampled[SOFTBIT_RESAMPLER_OUTPUTS(RATIO, 1, COUNT)];
        size_t written;
        ASSERT_OK(softbit_resampler_create(&resampler, &config));
        ASSERT_OK(softbit_resample(resampler, resampled, &written, samples, COUNT));
        cr_assert_eq(written, TAPS / 2 + 1);
        cr_assert(resampled[TAPS / 2].re < -32700 && resampled[TAPS / 2].im > 32700);
        softbit_resampler_destroy(resampler);
    }
}

/* A long filter's sums are kept in two parts. The smaller decides about one rounding in a
 * thousand, and how it is shared out depends on the lanes. */
Test(signal, a_long_filter_rounds_alike_on_each_backend) {
    enum { COUNT = 60000, ROOM = SOFTBIT_RESAMPLER_OUTPUTS(31, 10, COUNT) };
    static softbit_ci16 samples[COUNT], first[ROOM], resampled[ROOM];
    rng_bytes(&(rng){1}, samples, sizeof samples);
    FOR_EACH_BACKEND (backend) {
        const softbit_resampler_config config = {
            sizeof config, softbit_backend_isa(backend), 31, 10, 0, 64};
        softbit_resampler *resampler;
        size_t written;
        ASSERT_OK(softbit_resampler_create(&resampler, &config));
        ASSERT_OK(softbit_resample(resampler, resampled, &written, samples, COUNT));
        if (backend == next_backend(NULL))
            memcpy(first, resampled, sizeof first);
        cr_assert(memcmp(first, resampled, sizeof first) == 0);
        softbit_resampler_destroy(resampler);
    }
}

Test(signal, refusals_name_their_cause) {
    static const uint32_t bad[][4] = {{0, 1, 0, 0},   {1, 0, 0, 0},  {257, 1, 0, 0},
                                      {1, 257, 0, 0}, {10, 5, 6, 0}, {300, 300, 1, 0},
                                      {2, 1, 0, 7},   {2, 1, 0, 65}};
    size_t bytes;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const softbit_resampler_config config = {sizeof config, SOFTBIT_ISA_AUTO, bad[i][0],
                                                 bad[i][1],     bad[i][2],        bad[i][3]};
        ASSERT_STATUS(softbit_resampler_size(&bytes, &config),
                      config.taps ? SOFTBIT_ERR_FILTER_TAPS : SOFTBIT_ERR_RATES);
    }
    softbit_resampler *resampler = resampler_between(3, 2, 0);
    ASSERT_STATUS(softbit_resampler_set_drift(resampler, SOFTBIT_RESAMPLER_MAX_DRIFT_PPB + 1),
                  SOFTBIT_ERR_RANGE);
    softbit_resampler_destroy(resampler);

    const softbit_ci16 silence[4] = {{0}};
    softbit_correlator_config config = {.size = sizeof config, .length = 4};
    ASSERT_STATUS(softbit_correlator_size(&bytes, &config), SOFTBIT_ERR_NULL);
    config.pattern = silence;
    ASSERT_STATUS(softbit_correlator_size(&bytes, &config), SOFTBIT_ERR_PATTERN);
}
