#include <stdlib.h>
#include <string.h>

#include "doa_link.h"

static double angle_between(double a, double b) { return remainder(a - b, 2 * PI); }

Test(doa, estimates_the_gain_phase_and_noise_and_knows_its_own_variance) {
    enum { FRAMES = 1000 };
    const double variance = 0.5;
    doa_link link;
    link_describe(&link);
    link.config.antennas = 5;
    ASSERT_OK(softbit_array_circular(link.positions, 5, 0.4F));
    link_open(&link, 0.5, false);
    double deviations = 0, gain = 0, noise = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        const double angle = PI * (2.0 * frame / FRAMES - 1), phase = frame;
        const softbit_doa_result found = link_run(&link, angle, phase, variance);
        cr_assert(found.locked && !found.ambiguous && link_decoded(&link), "frame %d", frame);
        cr_assert(fabs(angle_between(found.phase, phase)) < 0.1 && fabsf(found.angle) <= (float)PI);
        deviations += pow(angle_between(found.angle, angle), 2) / found.variance / FRAMES;
        gain += found.gain / FRAMES;
        noise += found.noise_variance / FRAMES;
    }
    cr_assert_float_eq(deviations, 1, 0.15);
    cr_assert_float_eq(gain, 1, 0.005);
    cr_assert_float_eq(noise, variance, 0.005);
    link_close(&link);
}

/* QPSK's half turn is all but a codeword, and must not be taken for the frame. */
Test(doa, decodes_every_order_at_any_phase_with_or_without_noise) {
    for (int bits = 2; bits <= SOFTBIT_MAX_BITS_PER_SYMBOL; bits += 2) {
        doa_link link;
        link_describe(&link);
        link.config.modulation = (softbit_modulation)bits;
        link_open(&link, 0.5, false);
        for (int frame = 0; frame < 24; frame++) {
            link.options.estimator = (softbit_doa_estimator)(frame % 3);
            const double variance = frame % 2 ? 0 : ldexp(4, -bits);
            const softbit_doa_result found = link_run(&link, -0.7, frame, variance);
            cr_assert(found.locked && link_decoded(&link), "%d bits, frame %d", bits, frame);
            cr_assert_lt(fabs(found.angle + 0.7), 4 * sqrtf(found.variance));
        }
        link_close(&link);
    }
}

Test(doa, a_few_pilots_settle_the_phase) {
    doa_link link;
    link_describe(&link);
    link.options.estimator = SOFTBIT_DOA_DATA_AIDED;
    link_open(&link, 0, false);
    for (int frame = 0; frame < 20; frame++) {
        ASSERT_OK(doa_send_random(&link.sender, &link.random, 0.3, frame, 0.1));
        memset(link.sender.certain + 32, 0, (link.sender.slots - 32) * sizeof(softbit_llr));
        cr_assert_lt(fabs(angle_between(link_receive(&link).phase, frame)), 0.1);
    }
    link_close(&link);
}

Test(doa, stops_early_when_asked) {
    doa_link link;
    link_describe(&link);
    link.options = (softbit_doa_options){sizeof link.options, .iterations = 16, .gain = 1};
    link_open(&link, 0.5, false);
    cr_assert_eq(link_run(&link, 0, 0, 0.2).iterations, 16);
    link.options.stop = SOFTBIT_STOP_AGREEMENT;
    const softbit_doa_result found = link_receive(&link);
    cr_assert(found.stopped && found.iterations <= 4 && found.locked && link_decoded(&link));
    link_close(&link);
}

static softbit_doa_result find_with_line(float spacing, float first, float last, double angle,
                                         double variance, bool reference) {
    doa_link link;
    link_describe(&link);
    ASSERT_OK(softbit_array_linear(link.positions, 4, spacing));
    link.config.first_angle = first;
    link.config.last_angle = last;
    link_open(&link, 0, reference);
    const softbit_doa_result found = link_run(&link, angle, 1, variance);
    link_close(&link);
    return found;
}

Test(doa, reports_a_grating_lobe_or_a_mirror_image_as_ambiguous) {
    for (int trial = 0; trial < 4; trial++) {
        const bool reference = trial & 1;
        const double variance = trial & 2 ? 0.1 : 0, angle = 0.3;
        softbit_doa_result found = find_with_line(1, 0, 0, angle, variance, reference);
        cr_assert(found.ambiguous && fabs(found.angle - angle) < 0.01);
        cr_assert_float_eq(found.alternative, asin(sin(angle) - 1), 0.01);

        found = find_with_line(1, 0, 1, angle, variance, reference);
        cr_assert(!found.ambiguous && found.alternative == found.angle);
        cr_assert(!find_with_line(0.5F, 0, 0, angle, variance, reference).ambiguous);

        found = find_with_line(0.5F, (float)-PI, (float)PI, angle, variance, reference);
        cr_assert(found.ambiguous && fabs(found.alternative - (PI - angle)) < 0.01);
        cr_assert(find_with_line(0.5F, 0, 0, PI / 2, variance, reference).ambiguous);
    }
}

Test(doa, a_line_at_any_slant_searches_the_half_that_it_faces) {
    for (int degrees = -60; degrees <= 90; degrees += 30) {
        const double facing = degrees * PI / 180;
        doa_link link;
        link_describe(&link);
        for (int i = 0; i < 4; i++)
            link.positions[i] = (softbit_position){(float)(3 - 0.4 * i * cos(facing)),
                                                   (float)(0.4 * i * sin(facing) - 7)};
        link_open(&link, 0, false);
        const softbit_doa_result found = link_run(&link, facing - 1, 0, 0.01);
        cr_assert_float_eq(found.first_angle, facing - PI / 2, 1e-5);
        cr_assert(!found.ambiguous && fabs(found.angle - (facing - 1)) < 0.01);
        link_close(&link);
    }
}

Test(doa, silence_and_noise_have_no_direction_and_never_lock) {
    for (int reference = 0; reference < 2; reference++) {
        doa_link link;
        link_describe(&link);
        link_open(&link, 0.5, reference);
        for (int frame = 0; frame < (reference ? 2 : 100); frame++) {
            float *parts = (float *)link.sender.snapshots;
            for (size_t i = 0; i < (size_t)2 * 4 * SNAPSHOTS; i++)
                parts[i] = frame == 0 ? 0 : (float)rng_gaussian(&link.random);
            const softbit_doa_result found = link_receive(&link);
            cr_assert(found.ambiguous && !found.locked, "frame %d", frame);
            cr_assert(isfinite(found.angle + found.gain + found.phase) && found.variance > 0);
        }
        link_close(&link);
    }
}

Test(doa, the_scale_of_floats_does_not_matter) {
    doa_link link;
    link_describe(&link);
    link_open(&link, 0.5, false);
    const softbit_doa_result plain = link_run(&link, 0.5, 2, 0.3);
    float *parts = (float *)link.sender.snapshots;
    for (int step = 0, scale = 0; step < 2; step++) {
        const int shift = step == 0 ? -40 : 70;
        scale += shift;
        for (size_t i = 0; i < (size_t)2 * 4 * SNAPSHOTS; i++)
            parts[i] = ldexpf(parts[i], shift);
        const softbit_doa_result found = link_receive(&link);
        cr_assert(link_decoded(&link) && fabsf(found.angle - plain.angle) < 1e-6);
        cr_assert_float_eq(ldexpf(found.gain, -scale), plain.gain, 1e-5);
    }
    link_close(&link);
}

typedef struct {
    softbit_doa_result result;
    uint8_t bits[SNAPSHOTS];
} outcome;

static void receive_ci16(outcome *got, softbit_doa_receiver *receiver, const softbit_ci16 *frame,
                         size_t count, const softbit_doa_options *options) {
    memset(got, 0, sizeof *got);
    ASSERT_OK(softbit_doa_receive_ci16(receiver, got->bits, &got->result, frame, NULL, 4, count,
                                       options));
    cr_assert(isfinite(got->result.angle + got->result.gain + got->result.noise_variance));
}

static bool same_outcome(const outcome *a, const outcome *b) {
    const softbit_doa_result *x = &a->result, *y = &b->result;
    return x->angle == y->angle && x->variance == y->variance && x->gain == y->gain &&
           x->phase == y->phase && x->noise_variance == y->noise_variance &&
           x->iterations == y->iterations && memcmp(a->bits, b->bits, sizeof a->bits) == 0;
}

/* The frames are a signal, extreme values, and -32768 throughout; the last two are longer. */
Test(doa, int16_gives_the_same_bits_everywhere_whatever_came_before) {
    enum { LONGER = SNAPSHOTS + 35, KINDS = 3 };
    static softbit_ci16 frames[KINDS][4 * LONGER];
    doa_link link;
    link_describe(&link);
    link_open(&link, 0.5, false);
    const softbit_doa_result from_floats = link_run(&link, 0.5, 2, 0.5);
    for (size_t i = 0; i < (size_t)4 * SNAPSHOTS; i++)
        frames[0][i] = (softbit_ci16){(int16_t)lrintf(link.sender.snapshots[i].re * 4096),
                                      (int16_t)lrintf(link.sender.snapshots[i].im * 4096)};
    rng_extremes(&link.random, (int16_t *)frames[1], 2 * COUNT_OF(frames[1]));
    for (size_t i = 0; i < COUNT_OF(frames[2]); i++)
        frames[2][i] = (softbit_ci16){INT16_MIN, INT16_MIN};

    outcome first[KINDS], got;
    bool have_first = false;
    link.config.max_snapshots = LONGER;
    FOR_EACH_BACKEND (backend) {
        size_t bytes;
        softbit_doa_receiver *receiver;
        link.config.isa = softbit_backend_isa(backend);
        ASSERT_OK(softbit_doa_receiver_size(&bytes, &link.config));
        void *memory = memset(pool_take(&link.buffers, bytes, 3), have_first ? 0xA5 : 0, bytes);
        ASSERT_OK(softbit_doa_receiver_init(&receiver, memory, bytes, &link.config));
        for (int turn = 0; turn < 2 * KINDS; turn++) {
            const int kind = turn % KINDS;
            receive_ci16(&got, receiver, frames[kind], kind ? LONGER : SNAPSHOTS, NULL);
            if (!have_first && turn < KINDS)
                first[kind] = got;
            cr_assert(same_outcome(&got, &first[kind]), "turn %d", turn);
        }
        have_first = true;
    }
    cr_assert(have_first && fabsf(first[0].result.angle - from_floats.angle) < 1e-4);
    cr_assert(fabsf(first[0].result.gain - from_floats.gain) < 1e-3 && first[0].result.locked);
    cr_assert_lt(fabsf(first[2].result.angle), 1e-4);
    link_close(&link);
}

Test(doa, a_wildly_wrong_gain_or_noise_level_gives_finite_results) {
    static const float sizes[] = {1e-38F, 1e-9F, 1, 1e12F};
    doa_link link;
    link_describe(&link);
    link_open(&link, 0.5, false);
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(sizes); i++) {
        link.options.gain = sizes[i % COUNT_OF(sizes)];
        link.options.noise_variance = sizes[i / COUNT_OF(sizes)];
        const softbit_doa_result found = link_run(&link, 0.5, 0, 0.1);
        cr_assert(fabs(found.angle - 0.5) < 0.2 && found.variance >= 0, "%zu: %g", i, found.angle);
    }
    link_close(&link);
}

static void require_refusal(const softbit_doa_receiver_config *config, softbit_status status) {
    doa_finder finder;
    for (int reference = 0; reference < 2; reference++) {
        ASSERT_STATUS(doa_finder_open(&finder, config, reference), status);
        doa_finder_close(&finder);
    }
}

#define REFUSES(change, status)                                                                    \
    do {                                                                                           \
        link_describe(&link);                                                                      \
        change;                                                                                    \
        require_refusal(&link.config, status);                                                     \
    } while (0)

Test(doa, a_bad_array_is_refused_by_name) {
    const softbit_turbo_code too_long = {sizeof too_long, SOFTBIT_TURBO_LTE, .k = 512};
    doa_link link;
    REFUSES(link.config.antennas = 1, SOFTBIT_ERR_ONE_ANTENNA);
    REFUSES(link.config.antennas = 65, SOFTBIT_ERR_TOO_LARGE);
    REFUSES(link.positions[3] = link.positions[1], SOFTBIT_ERR_COINCIDENT_ANTENNAS);
    REFUSES(link.positions[2].y = NAN, SOFTBIT_ERR_ANTENNA_POSITION);
    REFUSES(link.positions[2].x = 257, SOFTBIT_ERR_ANTENNA_POSITION);
    REFUSES(link.config.positions = NULL, SOFTBIT_ERR_NULL);
    REFUSES(link.config.modulation = SOFTBIT_BPSK, SOFTBIT_ERR_MODULATION);
    REFUSES(link.config.last_angle = -1, SOFTBIT_ERR_RANGE);
    REFUSES(link.config.max_snapshots = 0, SOFTBIT_ERR_FRAME_SIZE);
    REFUSES(link.config.code = &too_long, SOFTBIT_ERR_FRAME_SIZE);
}

Test(doa, a_bad_frame_is_refused_by_name) {
    doa_link link;
    link_describe(&link);
    link_open(&link, 0.5, false);
    link_run(&link, 0, 0, 1);
    softbit_doa_result result;
    softbit_cf32 *y = link.sender.snapshots;
#define RECEIVE(channels, count, priors, ...)                                                      \
    softbit_doa_receive_cf32(link.finder.fixed, NULL, &result, y, priors, channels, count,         \
                             &(softbit_doa_options){sizeof(softbit_doa_options), __VA_ARGS__})
    ASSERT_STATUS(RECEIVE(3, SNAPSHOTS, NULL, .gain = 0), SOFTBIT_ERR_CHANNEL_COUNT);
    ASSERT_STATUS(doa_finder_probe(&link.finder, NULL, NULL, 0), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS - 1, NULL, .gain = 0), SOFTBIT_ERR_FRAME_SIZE);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS + 1, NULL, .gain = 0), SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, NULL, .gain = NAN), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, NULL, .noise_variance = -1), SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, NULL, .estimator = SOFTBIT_DOA_DATA_AIDED),
                  SOFTBIT_ERR_NULL);
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, link.sender.certain, .gain = 0), SOFTBIT_ERR_RANGE);
    y[4 * SNAPSHOTS - 1].im = INFINITY;
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, NULL, .gain = 0), SOFTBIT_ERR_RANGE);
    y[0].re = NAN;
    ASSERT_STATUS(RECEIVE(4, SNAPSHOTS, NULL, .gain = 0), SOFTBIT_ERR_NAN);
    link_close(&link);
}

Test(doa, the_workspace_stays_within_its_compile_time_bound) {
    static const uint32_t counts[] = {14, 17, 206, SOFTBIT_DOA_MAX_SNAPSHOTS};
    const softbit_turbo_code code = {sizeof code, SOFTBIT_TURBO_LTE, .k = 40};
    size_t decoder_bytes, bytes;
    ASSERT_OK(softbit_turbo_decoder_size(&decoder_bytes, &code, NULL));
    doa_link link;
    link_describe(&link);
    link.config.modulation = SOFTBIT_QAM1024;
    link.config.code = &code;
    ASSERT_OK(softbit_array_linear(link.positions, SOFTBIT_ARRAY_MAX_ANTENNAS, 0.5F));
    for (uint32_t antennas = 2; antennas <= SOFTBIT_ARRAY_MAX_ANTENNAS; antennas++)
        for (size_t i = 0; i < COUNT_OF(counts); i++) {
            link.config.antennas = antennas;
            link.config.max_snapshots = counts[i];
            ASSERT_OK(softbit_doa_receiver_size(&bytes, &link.config));
            cr_assert_leq(bytes, SOFTBIT_DOA_RECEIVER_BYTES(decoder_bytes, antennas, counts[i]),
                          "%u antennas, %u snapshots: %zu", antennas, counts[i], bytes);
        }
}
