/* The reference of direction finding and its bounds, against the density of a snapshot, summed over
 * every point of the constellation. */
#include <complex.h>

#include "doa_link.h"

static const softbit_position scattered[] = {{0.1F, 0.3F}, {0.55F, 0.2F}, {0.3F, -0.25F}};

/* ln p(y | angle, phase) for 16-QAM, less a constant. `priors` are the snapshot's own, or NULL. */
static double log_density(const doa_link *link, size_t k, const double *priors, double angle,
                          double phase, double variance) {
    const size_t antennas = link->config.antennas;
    double complex response[SOFTBIT_ARRAY_MAX_ANTENNAS];
    for (size_t i = 0; i < antennas; i++) {
        const softbit_position at = link->config.positions[i];
        response[i] = cexp(I * (phase + 2 * PI * (at.x * sin(angle) + at.y * cos(angle))));
    }
    double sum = 0;
    for (int label = 0; label < 16; label++) {
        const double complex x = ((label & 8 ? -1 : 1) * (label & 2 ? 3 : 1) +
                                  (label & 4 ? -1 : 1) * (label & 1 ? 3 : 1) * I) /
                                 sqrt(10);
        double exponent = 0;
        for (size_t i = 0; i < antennas; i++) {
            const softbit_cf32 y = link->sender.snapshots[i * link->config.max_snapshots + k];
            const double complex noise = y.re + y.im * I - response[i] * x;
            exponent -= creal(noise * conj(noise)) / variance;
        }
        for (int bit = 0; priors && bit < 4; bit++)
            exponent -= fmax(0, label >> (3 - bit) & 1 ? priors[bit] : -priors[bit]);
        sum += exp(exponent);
    }
    return log(sum);
}

static double frame_density(const doa_link *link, const double *priors, double angle,
                            double variance) {
    double sum = 0;
    for (size_t k = 0; k < link->config.max_snapshots; k++)
        sum += log_density(link, k, priors ? priors + 4 * k : NULL, angle, 0, variance);
    return sum;
}

typedef struct {
    double angle, phase;
} score;

static score score_of(const doa_link *link, size_t k, const double *priors, double variance) {
    const double h = 1e-5, at = TWENTY_DEGREES, *own = priors ? priors + 4 * k : NULL;
    return (score){
        (log_density(link, k, own, at + h, 0, variance) -
         log_density(link, k, own, at - h, 0, variance)) /
            (2 * h),
        (log_density(link, k, own, at, h, variance) - log_density(link, k, own, at, -h, variance)) /
            (2 * h)};
}

static void scatter(doa_link *link) {
    link_describe(link);
    link->config.positions = scattered;
    link->config.antennas = COUNT_OF(scattered);
}

Test(doa_reference, steers_a_line_by_the_textbook_formula) {
    softbit_position line[3], circle[4];
    softbit_cf64 response[3];
    ASSERT_OK(softbit_array_linear(line, 3, 0.5F));
    ASSERT_OK(softbit_ref_array_steer(response, line, 3, PI / 6));
    cr_assert(fabs(response[1].im - 1) < 1e-12 && fabs(response[2].re + 1) < 1e-12);
    ASSERT_OK(softbit_array_circular(circle, 4, 2));
    cr_assert(circle[0].y == 2 && circle[1].x == 2 && circle[2].y == -2 && circle[3].x == -2);
    cr_assert_lt(fabsf(circle[1].y), 1e-9);
}

/* With priors that are neither flat nor certain, as a decoder's are. */
Test(doa_reference, finds_the_top_of_the_density_with_its_shape_and_slopes) {
    const double variance = 0.5, h = 1e-4;
    doa_link link;
    scatter(&link);
    link.options = (softbit_doa_options){sizeof link.options, SOFTBIT_DOA_DATA_AIDED,
                                         .noise_variance = (float)variance, .gain = 1};
    link_open(&link, 0, true);
    ASSERT_OK(doa_send_random(&link.sender, &link.random, TWENTY_DEGREES, 0, variance));
    rng_bpsk_llrs(&link.random, link.sender.certain, link.sender.sent, link.sender.slots, -6);
    const softbit_doa_result found = link_receive(&link);
    const double *priors = link.finder.priors,
                 top = frame_density(&link, priors, found.angle, variance);

    const double above = frame_density(&link, priors, found.angle + h, variance) - top;
    const double below = frame_density(&link, priors, found.angle - h, variance) - top;
    cr_assert_float_eq(-(above + below) / (h * h) * found.variance, 1, 0.01);
    cr_assert_lt(fabs(above - below) / (2 * h) * sqrtf(found.variance), 0.01);
    for (int degrees = -180; degrees < 180; degrees += 10) {
        double nats;
        ASSERT_OK(doa_finder_probe(&link.finder, &nats, NULL, degrees * PI / 180));
        cr_assert_float_eq(nats, frame_density(&link, priors, degrees * PI / 180, variance) - top,
                           1e-5);
        cr_assert_leq(nats, 0);
    }

    double information, squared_scores = 0;
    ASSERT_OK(doa_finder_probe(&link.finder, NULL, &information, TWENTY_DEGREES));
    for (size_t k = 0; k < SNAPSHOTS; k++)
        squared_scores += pow(score_of(&link, k, priors, variance).angle, 2);
    cr_assert_float_eq(information / squared_scores, 1, 1e-6);
    link_close(&link);
}

Test(doa_reference, estimates_an_unknown_channel_and_knows_its_own_variance) {
    enum { FRAMES = 300 };
    const double variance = 0.5;
    doa_link link;
    link_describe(&link);
    link.config.antennas = 5;
    ASSERT_OK(softbit_array_circular(link.positions, 5, 0.4F));
    link.options.estimator = SOFTBIT_DOA_DATA_AIDED;
    link_open(&link, 0, true);
    double deviations = 0, gain = 0, noise = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        const double angle = PI * (2.0 * frame / FRAMES - 1), phase = frame;
        const softbit_doa_result found = link_run(&link, angle, phase, variance);
        cr_assert(!found.ambiguous && fabs(remainder(found.phase - phase, 2 * PI)) < 0.1);
        deviations += pow(remainder(found.angle - angle, 2 * PI), 2) / found.variance / FRAMES;
        gain += found.gain / FRAMES;
        noise += found.noise_variance / FRAMES;
    }
    cr_assert_float_eq(deviations, 1, 0.25); /* three standard deviations of the mean */
    cr_assert_float_eq(gain, 1, 0.005);
    cr_assert_float_eq(noise, variance, 0.005);
    link_close(&link);
}

Test(doa_reference, decodes_every_order_at_any_phase_with_or_without_noise) {
    for (int bits = 2; bits <= SOFTBIT_MAX_BITS_PER_SYMBOL; bits += 2) {
        doa_link link;
        link_describe(&link);
        link.config.modulation = (softbit_modulation)bits;
        link.options.iterations = 3;
        link_open(&link, 0.5, true);
        for (int frame = 0; frame < 6; frame++) {
            link.options.estimator = (softbit_doa_estimator)(frame % 3);
            const double variance = frame % 2 ? 0 : ldexp(4, -bits);
            const softbit_doa_result found = link_run(&link, -0.7, frame, variance);
            cr_assert(found.locked && link_decoded(&link), "%d bits, frame %d", bits, frame);
            cr_assert_lt(fabs(found.angle + 0.7), 4 * sqrtf(found.variance));
        }
        link_close(&link);
    }
}

Test(doa_reference, a_wildly_wrong_gain_or_noise_level_gives_finite_results) {
    static const float sizes[] = {1e-38F, 1e-9F, 1, 1e12F};
    doa_link link;
    link_describe(&link);
    link.options.iterations = 2;
    link_open(&link, 0.5, true);
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(sizes); i++) {
        link.options.gain = sizes[i % COUNT_OF(sizes)];
        link.options.noise_variance = sizes[i / COUNT_OF(sizes)];
        const softbit_doa_result found = link_run(&link, 0.5, 0, 0.1);
        cr_assert(fabs(found.angle - 0.5) < 0.2 && found.variance >= 0, "%zu: %g", i, found.angle);
    }
    link_close(&link);
}

/* The inverse of the Fisher matrix, with the phase known and with it unknown. */
static void measure_bounds(double bounds[2], doa_link *link, bool aided, double variance) {
    enum { FRAMES = 100 };
    double angle = 0, phase = 0, both = 0, priors[4 * SNAPSHOTS];
    for (int frame = 0; frame < FRAMES; frame++) {
        ASSERT_OK(doa_send_random(&link->sender, &link->random, TWENTY_DEGREES, 0, variance));
        for (size_t i = 0; i < COUNT_OF(priors); i++)
            priors[i] = link->sender.certain[i];
        for (size_t k = 0; k < SNAPSHOTS; k++) {
            const score own = score_of(link, k, aided ? priors : NULL, variance);
            angle += own.angle * own.angle / FRAMES;
            phase += own.phase * own.phase / FRAMES;
            both += own.angle * own.phase / FRAMES;
        }
    }
    bounds[0] = 1 / (angle - both * both / phase);
    bounds[1] = 1 / angle;
}

Test(doa_reference, bounds_agree_with_a_numerical_fisher_information) {
    for (int trial = 0; trial < 8; trial++) {
        const bool aided = trial & 1;
        const double snr = trial & 2 ? 5 : 0.6;
        doa_link link;
        (trial & 4 ? scatter : link_describe)(&link);
        link_open(&link, 0, true);
        double measured[2], bound;
        measure_bounds(measured, &link, aided, 1 / snr);
        link.options.estimator = aided ? SOFTBIT_DOA_DATA_AIDED : SOFTBIT_DOA_NON_DATA_AIDED;
        for (int known = 0; known < 2; known++) {
            link.options.gain = (float)known;
            ASSERT_OK(
                softbit_ref_doa_bound(&bound, &link.config, TWENTY_DEGREES, snr, &link.options));
            cr_log_info("%d, %d: %.3f", trial, known, bound / measured[known]);
            cr_expect_float_eq(bound / measured[known], 1, 0.04);
        }
        link_close(&link);
    }
}

Test(doa_reference, the_data_aided_bound_of_a_line_is_its_closed_form) {
    doa_link link;
    link_describe(&link);
    link.options = (softbit_doa_options){sizeof link.options, SOFTBIT_DOA_DATA_AIDED, .gain = 1};
    double bound;
    ASSERT_OK(softbit_ref_doa_bound(&bound, &link.config, TWENTY_DEGREES, 2, &link.options));
    cr_assert_float_eq(bound * 2 * SNAPSHOTS * 2 * pow(PI * cos(TWENTY_DEGREES), 2) * (1 + 4 + 9),
                       1, 1e-9);
    link_open(&link, 0.5, true);
    ASSERT_STATUS(softbit_ref_doa_bound(&bound, &link.config, 0, 2, NULL), SOFTBIT_ERR_RANGE);
    link_close(&link);
}
