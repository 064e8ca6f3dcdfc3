#include "conform/checks/fft.h"

#include <math.h>
#include <softbit/ref/fft.h>
#include <string.h>

#include "base/common.h"

test_signal draw_signal(check_run *run, signal_kind kind, size_t blocks, size_t length) {
    const size_t count = blocks * length;
    const test_signal x = {CHECK_BUFFER(run, softbit_ci16, count),
                           CHECK_BUFFER(run, softbit_cf64, count), count};
    int16_t *parts = (int16_t *)x.fixed;
    const uint32_t level = rng_below(&run->random, 9);
    for (size_t block = 0; block < blocks; block++, parts += 2 * length) {
        const int divisor = 1 << (level + rng_below(&run->random, 4));
        const size_t tone = rng_below(&run->random, (uint32_t)length);
        if (kind == EXTREMES)
            rng_extremes(&run->random, parts, 2 * length);
        for (size_t i = 0; kind == NOISE && i < 2 * length; i++) {
            const uint64_t bits = rng_u64(&run->random);
            const int sum = (int16_t)bits + (int16_t)(bits >> 16) + (int16_t)(bits >> 32);
            parts[i] = (int16_t)(sum / 3 / divisor);
        }
        for (size_t i = 0; kind == CORNERS && i < 2 * length; i++) {
            const size_t quadrant = 4 * (i / 2 * tone % length) / length;
            parts[i] = (quadrant + 1 - i % 2) / 2 % 2 ? INT16_MIN : INT16_MAX;
        }
    }
    for (size_t i = 0; i < count; i++)
        x.exact[i] = (softbit_cf64){x.fixed[i].re, x.fixed[i].im};
    return x;
}

void check_signal(check_run *run, test_signal wanted, int exponent, int safe_exponent) {
    const int used = exponent == SOFTBIT_EXPONENT_AUTO ? safe_exponent : exponent;
    const double gain = ldexp(1, -used), safe_gain = ldexp(1, -safe_exponent);
    const double step = fmin(safe_gain / gain, 1);
    const int16_t *got = (const int16_t *)wanted.fixed;
    check_output(run, got, wanted.count * sizeof *wanted.fixed);
    check_output(run, &(int32_t){safe_exponent}, sizeof(int32_t));
    for (size_t i = 0; i < 2 * wanted.count && !run->by_digest; i++) {
        const double part = i % 2 ? wanted.exact[i / 2].im : wanted.exact[i / 2].re;
        CHECK(run, fabs(part) * safe_gain <= INT16_MAX);
        check_error(run, step * (got[i] - within_int16(part * gain)));
    }
}

static void transform_conforms(check_run *run, softbit_fft *fft, size_t points, size_t count,
                               signal_kind kind) {
    const test_signal x = draw_signal(run, kind, count, points);
    const bool inverse = rng_below(&run->random, 2), in_place = rng_below(&run->random, 2);
    const int exponent =
        rng_below(&run->random, 2) ? SOFTBIT_EXPONENT_AUTO : (int)rng_below(&run->random, 36) - 18;
    test_signal y = x;
    y.fixed = in_place ? x.fixed : CHECK_BUFFER(run, softbit_ci16, x.count);
    int safe = 0;
    CHECK_OK(run, (inverse ? softbit_fft_inverse : softbit_fft_forward)(
                      fft, y.fixed, &safe, x.fixed, points, count, exponent));
    if (!run->by_digest)
        CHECK_OK(run, (inverse ? softbit_ref_fft_inverse
                               : softbit_ref_fft_forward)(y.exact, x.exact, points, count));
    check_signal(run, y, exponent, safe);
}

/* Each in an object of just its size, which then takes a smaller one. */
static void sizes_conform(check_run *run, const uint16_t *sizes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const softbit_fft_config config = {sizeof config, run->isa, .max_points = sizes[i]};
        softbit_fft *fft;
        if (CHECK_OBJECT(run, softbit_fft, &fft, &config)) {
            transform_conforms(run, fft, sizes[i], sizes[i] < 1000 ? 3 : 1, NOISE);
            transform_conforms(run, fft, sizes[i], 1, i % 2 ? EXTREMES : CORNERS);
            transform_conforms(run, fft, sizes[i / 2], 1, i % 2 ? CORNERS : EXTREMES);
        }
        check_end_case(run);
    }
    CHECK(run, run->by_digest || check_rms_error(run) < FFT_RMS_ERROR);
}

static void ofdm_sizes_conform(check_run *run) {
    static const uint16_t sizes[] = {2,   4,    8,    16,   32,   64,   128, 256,
                                     512, 1024, 1536, 2048, 3072, 4096, 8192};
    sizes_conform(run, sizes, COUNT_OF(sizes));
}

static void precoding_sizes_conform(check_run *run) {
    static const uint16_t sizes[] = {1,   3,   6,   12,  24,   25,   36,   60,
                                     72,  96,  108, 180, 250,  300,  360,  480,
                                     576, 600, 900, 972, 1200, 1280, 1500, 3240};
    sizes_conform(run, sizes, COUNT_OF(sizes));
}

const check fft_checks[] = {
    {"fft", FFT_TOLERANCE, ofdm_sizes_conform},
    {"fft-precoding", FFT_TOLERANCE, precoding_sizes_conform},
    {0},
};
