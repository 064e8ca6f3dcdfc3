#include <math.h>
#include <softbit/ref/array.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/doa_finder.h"
#include "links/stimuli/doa_frame.h"

static float between(check_run *run, double least, double most) {
    return (float)(least + (most - least) * rng_uniform(&run->random));
}

static size_t draw_antennas(check_run *run, size_t trial) {
    return 1 + rng_below(&run->random, trial % 4 == 0 ? SOFTBIT_ARRAY_MAX_ANTENNAS : 9);
}

/* Errors are fractions of the stated bounds, here and in the next check. */
static void steering_conforms(check_run *run) {
    for (size_t trial = 0; trial < 200; trial++) {
        const size_t antennas = draw_antennas(run, trial);
        const double reach = ldexp(SOFTBIT_ARRAY_MAX_WAVELENGTHS, -(int)(trial % 11));
        softbit_position *positions = CHECK_BUFFER(run, softbit_position, antennas);
        softbit_cf32 *got = CHECK_BUFFER(run, softbit_cf32, antennas);
        softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, antennas);
        for (size_t i = 0; i < antennas; i++)
            positions[i] =
                (softbit_position){between(run, -reach, reach), between(run, -reach, reach)};
        const float angle = between(run, -12.5, 12.5);
        CHECK_OK(run, softbit_ref_array_steer(want, positions, antennas, angle));
        CHECK_OK(run, softbit_array_steer(run->backend, got, positions, antennas, angle));
        for (size_t i = 0; i < antennas; i++)
            check_error(run, hypot(got[i].re - want[i].re, got[i].im - want[i].im) /
                                 (1e-6 + 1.5e-6 * hypotf(positions[i].x, positions[i].y)));
        check_end_case(run);
    }
}

static void compare_beams(check_run *run, size_t antennas, size_t count, double largest) {
    softbit_ci16 *ci16 = CHECK_BUFFER(run, softbit_ci16, (antennas + 1) * count);
    softbit_cf32 *cf32 = CHECK_BUFFER(run, softbit_cf32, (antennas + 1) * count);
    softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, (antennas + 1) * count);
    softbit_cf32 *weights = CHECK_BUFFER(run, softbit_cf32, antennas);
    softbit_cf64 exact_weights[SOFTBIT_ARRAY_MAX_ANTENNAS];
    rng_extremes(&run->random, (int16_t *)ci16, 2 * antennas * count);
    for (size_t i = 0; i < antennas * count; i++) {
        cf32[i] = (softbit_cf32){ci16[i].re, ci16[i].im};
        exact[i] = (softbit_cf64){ci16[i].re, ci16[i].im};
    }
    for (size_t i = 0; i < antennas; i++) {
        weights[i] = i == 0 ? (softbit_cf32){(float)-largest, (float)-largest}
                            : (softbit_cf32){between(run, -largest, largest),
                                             between(run, -largest, largest)};
        exact_weights[i] = (softbit_cf64){weights[i].re, weights[i].im};
    }

    const size_t beam = antennas * count; /* the last row */
    CHECK_OK(run, softbit_ref_array_beamform(exact + beam, exact, exact_weights, antennas, count));
    CHECK_OK(run, softbit_array_beamform_ci16(run->backend, ci16 + beam, ci16, weights, antennas,
                                              count));
    CHECK_OK(run, softbit_array_beamform_cf32(run->backend, cf32 + beam, cf32, weights, antennas,
                                              count));
    for (size_t k = 0; k < count; k++) {
        double size = 1e-30;
        for (size_t i = k; i < beam; i += count)
            size += largest * (fabs(exact[i].re) + fabs(exact[i].im));
        const softbit_cf64 want = exact[beam + k];
        check_error(run, (ci16[beam + k].re - within_int16(want.re)) / (0.5 + 2e-5 * size));
        check_error(run, (ci16[beam + k].im - within_int16(want.im)) / (0.5 + 2e-5 * size));
        check_error(run, (cf32[beam + k].re - want.re) / (1e-6 * size));
        check_error(run, (cf32[beam + k].im - want.im) / (1e-6 * size));
    }
}

static void beamforming_conforms(check_run *run) {
    for (size_t count = 0; count <= 70; count++) {
        const size_t antennas = draw_antennas(run, count);
        compare_beams(run, antennas, count, count % 7 == 6 ? 0x1p15 : 1 / (double)antennas);
        check_end_case(run);
    }
}

/* One frame, on both engines. */
typedef struct {
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_doa_receiver_config config;
    softbit_doa_options options;
    softbit_turbo_code code;
    doa_sender sender;
    const softbit_llr *priors;
    softbit_doa_result got, want;
} trial_frame;

/* A circle or a line. One peak stands out, unless the line is so sparse as to have two. */
static void draw_link(check_run *run, trial_frame *frame, size_t trial, size_t least_snapshots) {
    const size_t antennas = 3 + rng_below(&run->random, trial % 8 == 0 ? 18 : 4);
    *frame = (trial_frame){
        .config = {.size = sizeof frame->config,
                   .isa = run->isa,
                   .modulation = (softbit_modulation)(2 + 2 * (trial % 5)),
                   .antennas = (uint32_t)antennas,
                   .max_snapshots = (uint32_t)least_snapshots + rng_below(&run->random, 40),
                   .positions = frame->positions},
        .options = {.size = sizeof frame->options}};
    CHECK_OK(run,
             rng_below(&run->random, 2)
                 ? softbit_array_linear(frame->positions, antennas, trial % 7 == 6 ? 0.9F : 0.4F)
                 : softbit_array_circular(frame->positions, antennas, 0.06F * (float)antennas));
}

static void send_frame(check_run *run, trial_frame *frame, bool known, double least_db) {
    const float phase = between(run, -3, 3), variance = powf(10, between(run, least_db, 40) / -10);
    CHECK_OK(run, doa_sender_start(&frame->sender, &run->buffers, run->backend, &frame->config));
    CHECK_OK(run,
             doa_send_random(&frame->sender, &run->random, between(run, -1, 1), phase, variance));
    if (known) {
        frame->options.gain = 1;
        frame->options.phase = phase;
        frame->options.noise_variance = variance;
    }
}

/* In per cent, between two angles at which the reference's likelihood differs widely. */
static void compare_likelihoods(check_run *run, doa_finder finders[2], double angle) {
    double nats[2][2], information[2];
    for (int engine = 0; engine < 2; engine++) {
        CHECK_OK(run, doa_finder_probe(&finders[engine], &nats[engine][0], NULL, angle));
        CHECK_OK(run, doa_finder_probe(&finders[engine], &nats[engine][1], &information[engine],
                                       (float)(angle + 0.5)));
    }
    const double got = nats[0][0] - nats[0][1], want = nats[1][0] - nats[1][1];
    check_error(run, 100 * (got - want) / (fabs(want) + 10));
    check_error(run, 10 * (information[0] / information[1] - 1));
}

/* The noise is what the beam's peak leaves of the frame's power, so the peak's error counts in
 * full however little noise there is. As a fraction of the peak, that error is 3e-6 from the
 * parabola through the finest grid, and 2e-6 from the phasors and sums in float. Rounding samples
 * below 5 to 16 bits moves the noise's deviation by up to 1.5e-4. */
static double noise_error_bound(const trial_frame *frame) {
    const double antennas = frame->config.antennas, noise = frame->want.noise_variance;
    const double peak = antennas * frame->want.gain * frame->want.gain + noise;
    return 5e-6 * peak / (antennas - 1) + 2 * 1.5e-4 * sqrt(noise);
}

/* Records the angle's error in standard deviations, and each other result's on a like scale. */
static void receive_on_both(check_run *run, trial_frame *frame, uint8_t *got, uint8_t *want) {
    const softbit_cf32 *snapshots = frame->sender.snapshots;
    doa_finder finders[2] = {
        {.antennas = frame->config.antennas, .count = frame->config.max_snapshots}};
    if (CHECK_OBJECT(run, softbit_doa_receiver, &finders[0].fixed, &frame->config) &&
        CHECK_OK(run, doa_finder_open(&finders[1], &frame->config, true))) {
        CHECK_OK(run, doa_find(&finders[0], got, &frame->got, snapshots, frame->priors,
                               &frame->options));
        CHECK_OK(run, doa_find(&finders[1], want, &frame->want, snapshots, frame->priors,
                               &frame->options));
        check_error(run, (frame->got.angle - frame->want.angle) / sqrtf(frame->want.variance));
        check_error(run, frame->got.variance / frame->want.variance - 1);
        check_error(run, 10 * (frame->got.gain / frame->want.gain - 1));
        CHECK(run, fabsf(frame->got.noise_variance - frame->want.noise_variance) <=
                       noise_error_bound(frame));
        check_error(run, remainder(frame->got.phase - frame->want.phase, 2 * acos(-1)));
        CHECK(run, frame->got.ambiguous == frame->want.ambiguous);
        check_error(run, 10 * (frame->got.alternative - frame->want.alternative));
        if (frame->options.gain > 0 && !frame->config.code)
            compare_likelihoods(run, finders, frame->want.angle);
    }
    doa_finder_close(&finders[1]);
}

/* Without priors, with certain ones, and with ones of every strength. */
static void estimates_conform(check_run *run) {
    for (size_t trial = 0; trial < 45; trial++) {
        trial_frame frame;
        const size_t knowledge = trial % 3;
        draw_link(run, &frame, trial, 30);
        send_frame(run, &frame, knowledge == 0 || trial % 5 > 2 || trial % 2 == 0, 5);
        for (size_t i = 0; knowledge == 2 && i < frame.sender.slots; i++)
            frame.sender.certain[i] /= 1 << rng_below(&run->random, 16);
        frame.priors = knowledge > 0 ? frame.sender.certain : NULL;
        frame.options.estimator =
            knowledge > 0 ? SOFTBIT_DOA_DATA_AIDED : SOFTBIT_DOA_NON_DATA_AIDED;
        receive_on_both(run, &frame, NULL, NULL);
        check_end_case(run);
    }
}

static void receiver_conforms(check_run *run) {
    for (size_t trial = 0; trial < 6; trial++) {
        trial_frame frame;
        draw_link(run, &frame, trial % 3, 60);
        const size_t slots = (size_t)frame.config.max_snapshots * frame.config.modulation;
        CHECK_OK(run, doa_frame_code(&frame.code, &run->buffers, slots, 0.5, trial));
        frame.config.code = &frame.code;
        frame.options.iterations = 3;
        frame.options.algorithm = trial % 4 == 3 ? SOFTBIT_LOGMAP : SOFTBIT_SCALED;
        send_frame(run, &frame, trial % 2 == 1, 18);
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes_for_bits(frame.code.k));
        uint8_t *want = CHECK_BUFFER(run, uint8_t, bytes_for_bits(frame.code.k));
        receive_on_both(run, &frame, got, want);
        CHECK(run, frame.got.locked && frame.want.locked);
        CHECK(run, memcmp(got, want, bytes_for_bits(frame.code.k)) == 0);
        CHECK(run, memcmp(got, frame.sender.block, frame.code.k / 8) == 0);
        check_end_case(run);
    }
}

const check doa_checks[] = {
    {"array-steer", 1, steering_conforms},
    {"array-beamform", 1, beamforming_conforms},
    {"doa-estimate", 0.2, estimates_conform},
    {"doa-receiver", 0.2, receiver_conforms},
    {0},
};
