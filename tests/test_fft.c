#include <math.h>

#include "links/complex_numbers.h"
#include "support.h"

enum { MOST = SOFTBIT_FFT_MAX_POINTS };
static softbit_ci16 input[MOST], output[MOST];
static softbit_cf64 exact[MOST];

static softbit_fft *new_fft(const softbit_backend *backend, size_t max_points) {
    const softbit_fft_config config = {sizeof config, softbit_backend_isa(backend),
                                       (uint32_t)max_points};
    softbit_fft *fft;
    ASSERT_OK(softbit_fft_create(&fft, &config));
    return fft;
}

/* 0 after the last. */
static size_t size_after(size_t points) {
    while (++points <= MOST)
        if (softbit_ref_fft_forward(exact, exact, points, 0) == SOFTBIT_OK)
            return points;
    return 0;
}

static void draw_noise(rng *random, size_t count, double deviation) {
    for (size_t i = 0; i < count; i++) {
        input[i].re = rng_noisy(random, 0, deviation);
        input[i].im = rng_noisy(random, 0, deviation);
    }
}

static void transform_exactly(size_t points, bool inverse) {
    for (size_t i = 0; i < points; i++)
        exact[i] = (softbit_cf64){input[i].re, input[i].im};
    ASSERT_OK(
        (inverse ? softbit_ref_fft_inverse : softbit_ref_fft_forward)(exact, exact, points, 1));
}

typedef struct {
    double snr_db;
    double rms, worst; /* errors, in steps */
} accuracy;

/* Of the transform of `input`, against `exact`. */
static accuracy measure(softbit_fft *fft, size_t points, bool inverse, int exponent) {
    int safe;
    ASSERT_OK((inverse ? softbit_fft_inverse : softbit_fft_forward)(fft, output, &safe, input,
                                                                    points, 1, exponent));
    const double gain = ldexp(1, exponent == SOFTBIT_EXPONENT_AUTO ? -safe : -exponent);
    double signal = 0, errors = 0, worst = 0;
    for (size_t k = 0; k < points; k++) {
        const softbit_cf64 wanted = c_scale(exact[k], gain);
        const double error = c_power(c_sub((softbit_cf64){output[k].re, output[k].im}, wanted));
        signal += c_power(wanted);
        errors += error;
        worst = fmax(worst, error);
    }
    return (accuracy){10 * log10(signal / errors), sqrt(errors / (double)points), sqrt(worst)};
}

Test(fft, the_reference_is_the_sum_that_defines_it) {
    enum { POINTS = 360 };
    rng random = {1};
    draw_noise(&random, POINTS, 1000);
    for (int inverse = 0; inverse < 2; inverse++) {
        transform_exactly(POINTS, inverse);
        for (int k = 0; k < POINTS; k++) {
            softbit_cf64 sum = {0, 0};
            for (int n = 0; n < POINTS; n++)
                sum = c_add(sum,
                            c_mul((softbit_cf64){input[n].re, input[n].im},
                                  c_polar(1 / sqrt(POINTS), (inverse ? 1 : -1) * k * n * DEGREE)));
            cr_assert_lt(c_power(c_sub(sum, exact[k])), 1e-16);
        }
    }
}

Test(fft, every_size_fits_its_object_and_is_55_db_above_its_error) {
    rng random = {2};
    size_t sizes = 0;
    for (size_t points = 1; points > 0; points = size_after(points), sizes++) {
        draw_noise(&random, points, 8000 >> sizes % 10);
        transform_exactly(points, sizes % 2);
        double first = 0;
        FOR_EACH_BACKEND (backend) {
            softbit_fft *fft = new_fft(backend, points);
            const double snr_db = measure(fft, points, sizes % 2, SOFTBIT_EXPONENT_AUTO).snr_db;
            cr_assert_gt(snr_db, 55, "%zu points: %.1f dB", points, snr_db);
            cr_assert(first == 0 || snr_db == first, "%zu points: the bits differ", points);
            first = snr_db;
            softbit_fft_destroy(fft);
        }
    }
    cr_assert_eq(sizes, 167);
}

/* 64-QAM on 3300 of 4096 subcarriers. A level is the RMS magnitude, relative to 32767. */
Test(fft, an_ofdm_symbol_is_55_db_above_the_error_at_any_level) {
    enum { POINTS = 4096, USED = 3300 };
    rng random = {3};
    softbit_fft *fft = new_fft(best_backend(), POINTS);
    for (int level_db = -6; level_db >= -48; level_db -= 2) {
        const double gain = INT16_MAX * pow(10, level_db / 20.0) * sqrt(POINTS / (42.0 * USED));
        for (size_t i = 0; i < POINTS; i++) {
            const double re = 2.0 * rng_below(&random, 8) - 7, im = 2.0 * rng_below(&random, 8) - 7;
            exact[(i + POINTS - USED / 2) % POINTS] =
                c_scale((softbit_cf64){re, im}, i < USED ? gain : 0);
        }
        ASSERT_OK(softbit_ref_fft_inverse(exact, exact, POINTS, 1));
        for (size_t i = 0; i < POINTS; i++)
            input[i] =
                (softbit_ci16){(int16_t)fmax(fmin(round(exact[i].re), INT16_MAX), INT16_MIN),
                               (int16_t)fmax(fmin(round(exact[i].im), INT16_MAX), INT16_MIN)};
        transform_exactly(POINTS, false);
        const accuracy chosen = measure(fft, POINTS, false, SOFTBIT_EXPONENT_AUTO);
        cr_assert_gt(chosen.snr_db, 57, "%d dB: %.1f", level_db, chosen.snr_db);
        cr_assert_lt(chosen.worst, 4.5 * chosen.rms, "%d dB: a spur of %.1f steps", level_db,
                     chosen.worst);
        if (level_db <= -12 && level_db >= -24)
            cr_assert_gt(measure(fft, POINTS, false, 0).snr_db, 57);
    }
    softbit_fft_destroy(fft);
}

/* The signs of a tone's parts, at full scale, give its bin the largest part that there can be. */
Test(fft, full_scale_never_wraps) {
    softbit_fft *fft = new_fft(best_backend(), 0);
    rng random = {4};
    for (size_t points = 1; points > 0; points = size_after(points))
        for (size_t turn = 0; turn < 4; turn++) {
            const size_t bins[] = {0, points / 8, points / 2, rng_below(&random, (uint32_t)points)};
            const double phase = turn == 0 ? 225 : 45.0 * rng_below(&random, 8);
            for (size_t n = 0; n < points; n++) {
                const double turns = (double)(bins[turn] * n) / (double)points;
                const softbit_cf64 tone = c_polar(1, (phase + 360 * turns) * DEGREE);
                input[n] = (softbit_ci16){tone.re < 0 ? INT16_MIN : INT16_MAX,
                                          tone.im < 0 ? INT16_MIN : INT16_MAX};
            }
            transform_exactly(points, turn % 2);
            const double worst = measure(fft, points, turn % 2, SOFTBIT_EXPONENT_AUTO).worst;
            cr_assert_lt(worst, 16, "%zu points: %.1f steps", points, worst);
        }
    softbit_fft_destroy(fft);
}

/* The scan for the peak reads vectors that overlap. */
Test(fft, a_lone_sample_is_measured_wherever_it_is) {
    static const size_t sizes[] = {15, 45, 75, 100, 135};
    FOR_EACH_BACKEND (backend) {
        softbit_fft *fft = new_fft(backend, 135);
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
            for (size_t at = 0, points = sizes[i]; at < points; at++) {
                const softbit_ci16 lone = {20000, -20000};
                for (size_t n = 0; n < points; n++)
                    input[n] = n == at ? lone : (softbit_ci16){0, 0};
                ASSERT_OK(softbit_fft_forward(fft, output, NULL, input, points, 1, 0));
                cr_assert_float_eq(output[0].re, lone.re / sqrt((double)points), 3, "%zu of %zu",
                                   at, points);
            }
        softbit_fft_destroy(fft);
    }
}

Test(fft, a_given_exponent_saturates_and_the_safe_one_says_so) {
    softbit_fft *fft = new_fft(best_backend(), 64);
    for (size_t i = 0; i < 64; i++)
        input[i] = (softbit_ci16){8000, -8000};
    int safe;
    ASSERT_OK(softbit_fft_forward(fft, output, &safe, input, 64, 1, 0));
    cr_assert(output[0].re == INT16_MAX && output[0].im == INT16_MIN);
    cr_assert_eq(safe, 2);
    ASSERT_OK(softbit_fft_forward(fft, output, NULL, input, 64, 1, safe));
    cr_assert_leq(abs(output[0].re - 16000), 8);
    softbit_fft_destroy(fft);
}

/* Each part of each quarter of the outputs has a sum of its own in the last pass. */
Test(fft, a_tone_saturates_in_any_quarter_and_spares_the_other_bins) {
    FOR_EACH_BACKEND (backend) {
        softbit_fft *fft = new_fft(backend, 0);
        for (size_t turn = 0; turn < 32; turn++) {
            const size_t points = turn & 16 ? 2048 : 1024, bin = turn % 4 * points / 4 + 3;
            const bool imaginary = turn & 4;
            for (size_t n = 0; n < points; n++) { /* 20000 at the exponent 5 */
                const double degrees = 360.0 * (double)(bin * n) / (double)points;
                const softbit_cf64 tone =
                    c_polar(640000 / sqrt((double)points), (degrees - 90 * imaginary) * DEGREE);
                input[n] = (softbit_ci16){(int16_t)lround(tone.re), (int16_t)lround(tone.im)};
            }
            ASSERT_OK(softbit_fft_forward(fft, output, NULL, input, points, 1, turn & 8 ? 3 : 4));
            cr_assert(imaginary ? output[bin].im == INT16_MIN : output[bin].re == INT16_MAX,
                      "turn %zu", turn);
            for (size_t k = 0; k < points; k++)
                cr_assert(k == bin || abs(output[k].re) + abs(output[k].im) < 32, "turn %zu", turn);
        }
        softbit_fft_destroy(fft);
    }
}

Test(fft, blocks_share_the_exponent_of_the_strongest) {
    enum { POINTS = 300, BLOCKS = 5 };
    static const int16_t levels[BLOCKS] = {0, 100, 1000, 30000, 400};
    softbit_fft *fft = new_fft(best_backend(), POINTS);
    for (size_t block = 0; block < BLOCKS; block++)
        for (size_t n = 0; n < POINTS; n++)
            input[block * POINTS + n] = (softbit_ci16){levels[block], 0};
    int exponent;
    ASSERT_OK(
        softbit_fft_inverse(fft, input, &exponent, input, POINTS, BLOCKS, SOFTBIT_EXPONENT_AUTO));
    for (size_t block = 0; block < BLOCKS; block++)
        cr_assert_float_eq(input[block * POINTS].re, ldexp(levels[block] * sqrt(POINTS), -exponent),
                           3);
    cr_assert_gt(input[3 * POINTS].re, 8192);
    softbit_fft_destroy(fft);
}

Test(fft, bad_arguments_are_refused_by_name) {
    softbit_fft *fft = new_fft(best_backend(), 100);
    size_t bytes;
    ASSERT_STATUS(softbit_fft_size(&bytes, &(softbit_fft_config){12, .max_points = MOST + 1}),
                  SOFTBIT_ERR_FFT_POINTS);
    ASSERT_STATUS(softbit_fft_forward(fft, output, NULL, input, 0, 1, 0), SOFTBIT_ERR_FFT_POINTS);
    ASSERT_STATUS(softbit_fft_forward(fft, output, NULL, input, 84, 1, 0), SOFTBIT_ERR_FFT_POINTS);
    ASSERT_STATUS(softbit_fft_forward(fft, output, NULL, input, 108, 1, 0), SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_fft_inverse(fft, output, NULL, input, 96, 1, 32), SOFTBIT_ERR_EXPONENT);
    ASSERT_STATUS(softbit_fft_inverse(fft, output, NULL, input, 96, 1, SOFTBIT_EXPONENT_AUTO),
                  SOFTBIT_ERR_NULL);
    ASSERT_STATUS(softbit_fft_inverse(fft, NULL, NULL, input, 96, 1, 0), SOFTBIT_ERR_NULL);
    softbit_fft_destroy(fft);
}
