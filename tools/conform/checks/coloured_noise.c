#include <math.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/coloured_frames.h"

enum { ORDERS = SOFTBIT_NOISE_MAX_ORDER + 1 };

/* Each order with each modulation in turn. The model's order is any. `peak` is the signal's
 * strength after filtering, in nats. */
static coloured_frame draw_frame(check_run *run, uint32_t turn, uint32_t most_k, double peak) {
    static const softbit_modulation modulations[] = {SOFTBIT_BPSK_REAL, SOFTBIT_QPSK, SOFTBIT_BPSK};
    softbit_coloured_noise_config config = {
        .isa = run->isa, .order = turn % ORDERS, .modulation = modulations[turn % 3]};
    config.k = SOFTBIT_COLOURED_NOISE_MIN_K + rng_below(&run->random, most_k >> config.order);
    softbit_noise_model model = random_noise_model(
        &run->random, rng_below(&run->random, 4) ? config.order : turn / 3 % ORDERS, 0.7, turn % 2);
    model.noise_variance = variance_for_peak(&model, peak);
    return random_coloured_frame(&run->buffers, &run->random, config, model);
}

static softbit_coloured_noise_receiver *make_receiver(check_run *run,
                                                      softbit_coloured_noise_config config) {
    softbit_coloured_noise_receiver *receiver = NULL;
    (void)CHECK_OBJECT(run, softbit_coloured_noise_receiver, &receiver, &config);
    return receiver;
}

/* The samples where a read past their end shows. */
static void *guarded(check_run *run, const void *samples, size_t bytes, size_t alignment) {
    return memcpy(check_buffer(run, bytes, alignment), samples, bytes);
}

static void encoder_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 30; turn++) {
        const coloured_frame frame = draw_frame(run, turn, 100, 1);
        const size_t bytes =
            bytes_for_bits(SOFTBIT_COLOURED_NOISE_CODE_BITS((size_t)frame.config.k));
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes), *want = CHECK_BUFFER(run, uint8_t, bytes);
        CHECK_OK(run, softbit_coloured_noise_encode(got, frame.bits, &frame.config));
        CHECK_OK(run, softbit_ref_coloured_noise_encode(want, frame.bits, &frame.config));
        CHECK(run, memcmp(got, want, bytes) == 0);
        check_end_case(run);
    }
}

/* This covers the design of a predictor as well. */
static void estimate_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 30; turn++) {
        const coloured_frame frame = draw_frame(run, turn, 400, 8);
        softbit_coloured_noise_receiver *receiver = make_receiver(run, frame.config);
        softbit_noise_model got[2], want;
        CHECK_OK(run,
                 softbit_coloured_noise_estimate_ci16(
                     receiver, got,
                     guarded(run, frame.ci16, frame.count * sizeof *frame.ci16, sizeof(int16_t))));
        CHECK_OK(run,
                 softbit_coloured_noise_estimate_cf32(
                     receiver, got + 1,
                     guarded(run, frame.cf32, frame.count * sizeof *frame.cf32, sizeof(float))));
        CHECK_OK(run, softbit_ref_coloured_noise_estimate(&want, frame.cf64, &frame.config));
        for (size_t i = 0; i < 2; i++) {
            CHECK(run, got[i].order == frame.config.order);
            check_output(run, got[i].taps, got[i].order * sizeof *got[i].taps);
            check_error(run, got[i].noise_variance / want.noise_variance - 1);
            for (size_t l = 0; l < SOFTBIT_NOISE_MAX_ORDER; l++)
                check_error(run, hypotf(got[i].taps[l].re - want.taps[l].re,
                                        got[i].taps[l].im - want.taps[l].im));
        }
        check_end_case(run);
    }
}

/* For a frame short enough to be one window. Past 16 nats, the limit on extrinsics would show. */
static void compare(check_run *run, const coloured_frame *frame, softbit_algorithm algorithm,
                    uint32_t iterations) {
    const size_t k = frame->config.k;
    const softbit_turbo_options options = {sizeof options, algorithm, .iterations = iterations};
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
    softbit_llr *got = CHECK_BUFFER(run, softbit_llr, k);
    double *want = CHECK_BUFFER(run, double, k);
    CHECK_OK(run, softbit_ref_coloured_noise_receive(bits, want, NULL, frame->cf64, &frame->model,
                                                     &frame->config, &options));
    CHECK_OK(run, softbit_coloured_noise_receive_cf32(make_receiver(run, frame->config), bits, got,
                                                      NULL, frame->cf32, &frame->model, &options));
    check_limited_llrs(run, got, want, k, 16);
    CHECK(run, are_signs_of(bits, got, k, 1));
    check_end_case(run);
}

/* Makes every LLR and cost a whole number of working units, so that the kernel rounds nothing but
 * its output: up to three taps of size 1/4, or for 8 bits one of 1/2; a prediction error of
 * variance 2; and samples on a grid. These are no codeword, so no extrinsic grows to its limit. */
static void make_exact(check_run *run, coloured_frame *frame) {
    const bool narrow = frame->config.metric_bits == 8;
    const float size = narrow ? 0.5F : 0.25F;
    const softbit_cf32 taps[] = {{size, 0}, {-size, 0}, {0, size}, {0, -size}};
    const size_t order = frame->config.order, used = min_size(order, narrow ? 1 : 3);
    frame->model = (softbit_noise_model){sizeof frame->model, .order = frame->config.order};
    for (size_t l = order - used; l < order; l++)
        frame->model.taps[l] = taps[rng_below(&run->random, COUNT_OF(taps))];
    frame->model.noise_variance =
        variance_for_peak(&frame->model, 2 * pow(1 + (double)used * size, 2));
    const double grid = frame->config.modulation == SOFTBIT_BPSK_REAL ? 0.5 : sqrt(0.5);
    for (size_t i = 0; i < frame->count; i++) {
        const int both = (int)rng_below(&run->random, 9), re = both / 3 - 1, im = both % 3 - 1;
        frame->cf64[i] = (softbit_cf64){grid * re, grid * im};
        frame->cf32[i] = (softbit_cf32){(float)(grid * re), (float)(grid * im)};
    }
}

static void maxlog_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 15; turn++) {
        coloured_frame frame = draw_frame(run, turn, 48, 1);
        make_exact(run, &frame);
        compare(run, &frame, SOFTBIT_MAXLOG, 3);
    }
}

/* Long frames are cut into windows, as the reference's are not. 16-bit metrics have the same ones,
 * so where nothing is rounded and nothing saturates they give the same LLRs. */
static void compare_widths(check_run *run, coloured_frame frame) {
    const size_t k = frame.config.k;
    const softbit_turbo_options options = {sizeof options, SOFTBIT_MAXLOG, .iterations = 1};
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
    softbit_llr *soft[2];
    for (size_t wide = 0; wide < 2; wide++) {
        frame.config.metric_bits = wide ? 16 : 8;
        soft[wide] = CHECK_BUFFER(run, softbit_llr, k);
        CHECK_OK(run, softbit_coloured_noise_receive_cf32(make_receiver(run, frame.config), bits,
                                                          soft[wide], NULL, frame.cf32,
                                                          &frame.model, &options));
    }
    CHECK(run, memcmp(soft[0], soft[1], k * sizeof **soft) == 0);
    check_end_case(run);
}

static void narrow_maxlog_conforms(check_run *run) {
    check_fix_inputs(run); /* rare samples would take an input past a byte */
    for (uint32_t turn = 0; turn < 30; turn++) {
        const bool one_window = turn < 15;
        coloured_frame frame = draw_frame(run, turn, one_window ? 48 : 2400, 1);
        frame.config.metric_bits = 8;
        make_exact(run, &frame);
        if (one_window)
            compare(run, &frame, SOFTBIT_MAXLOG, 1);
        else
            compare_widths(run, frame);
    }
}

static void noisy_frames_conform(check_run *run, softbit_algorithm algorithm) {
    for (uint32_t turn = 0; turn < 15; turn++) {
        const coloured_frame frame = draw_frame(run, turn, 48, 5 + 4.0 * (turn % ORDERS));
        compare(run, &frame, algorithm, 2);
    }
    CHECK(run, check_rms_error(run) < 4);
}

static void scaled_conforms(check_run *run) { noisy_frames_conform(run, SOFTBIT_SCALED); }
static void logmap_conforms(check_run *run) { noisy_frames_conform(run, SOFTBIT_LOGMAP); }

/* Whole frames, some at full scale or free of noise. */
static void bits_are_the_same(check_run *run, uint32_t metric_bits) {
    check_fix_inputs(run);
    for (uint32_t turn = 0; turn < 15; turn++) {
        coloured_frame frame = draw_frame(run, turn, 700, turn % 4 ? 4 : INFINITY);
        frame.config.metric_bits = metric_bits;
        const size_t k = frame.config.k;
        if (turn % 8 == 4)
            rng_extremes(&run->random, &frame.ci16->re, 2 * frame.count);
        const softbit_turbo_options options = {
            sizeof options, (softbit_algorithm)rng_below(&run->random, metric_bits == 8 ? 2 : 3),
            .iterations = 2};
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
        softbit_llr *soft = CHECK_BUFFER(run, softbit_llr, k);
        softbit_coloured_noise_receiver *receiver = make_receiver(run, frame.config);
        const softbit_noise_model *model = turn % 2 ? NULL : &frame.model;
        CHECK_OK(run, softbit_coloured_noise_receive_cf32(receiver, bits, soft, NULL, frame.cf32,
                                                          model, &options));
        check_output(run, soft, k * sizeof *soft);
        CHECK_OK(run, softbit_coloured_noise_receive_ci16(receiver, bits, soft, NULL, frame.ci16,
                                                          model, &options));
        check_output(run, soft, k * sizeof *soft);
        CHECK(run, turn % 8 > 0 || memcmp(bits, frame.bits, bytes_for_bits(k)) == 0);
        check_end_case(run);
    }
}

static void wide_bits_are_the_same(check_run *run) { bits_are_the_same(run, 16); }
static void narrow_bits_are_the_same(check_run *run) { bits_are_the_same(run, 8); }

const check coloured_noise_checks[] = {
    {"coloured-noise-encode", 0, encoder_conforms},
    /* In taps, and as a share of the variance: float's rounding, which Levinson's recursion grows.
     */
    {"coloured-noise-estimate", 1e-4, estimate_conforms},
    /* In eighths of a nat: the rounding of the output alone, and float's of the model. */
    {"coloured-noise-maxlog", 0.501, maxlog_conforms},
    /* A branch's constant is rounded by up to 1/4 of an eighth, the same way at every step. Over
     * some 8 steps in which two paths differ, and 4 passes, that makes 8. A short frame's feedback
     * can double it, and Log-MAP adds the error of trellis-logmap. */
    {"coloured-noise-scaled", 16, scaled_conforms},
    {"coloured-noise-logmap", 16 + 8, logmap_conforms},
    {"coloured-noise-same", 0, wide_bits_are_the_same},
    /* Float's rounding of the model alone. */
    {"coloured-noise-8bit-maxlog", 0.001, narrow_maxlog_conforms},
    {"coloured-noise-8bit-same", 0, narrow_bits_are_the_same},
    {0},
};
