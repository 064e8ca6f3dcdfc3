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
    size_t bytes = 0;
    CHECK_OK(run, softbit_coloured_noise_receiver_size(&bytes, &config));
    uint8_t *memory = CHECK_BUFFER(run, uint8_t, bytes);
    memset(memory, (int)rng_below(&run->random, 256), bytes);
    softbit_coloured_noise_receiver *receiver = NULL;
    CHECK_OK(run, softbit_coloured_noise_receiver_init(&receiver, memory, bytes, &config));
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

/* One iteration, through both constituents, in one window. The error is the RMS over a frame, of
 * posteriors that are cut off well before the limit on extrinsics shows. */
static void compare_iteration(check_run *run, uint32_t turn, softbit_algorithm algorithm) {
    const coloured_frame frame = draw_frame(run, turn, 48, 3 + 5.0 * (turn % ORDERS));
    const size_t k = frame.config.k;
    const softbit_turbo_options options = {sizeof options, algorithm, .iterations = 1};
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
    softbit_llr *got = CHECK_BUFFER(run, softbit_llr, k);
    double *want = CHECK_BUFFER(run, double, k);
    CHECK_OK(run, softbit_ref_coloured_noise_receive(bits, want, NULL, frame.cf64, &frame.model,
                                                     &frame.config, &options));
    CHECK_OK(run, softbit_coloured_noise_receive_ci16(make_receiver(run, frame.config), bits, got,
                                                      NULL, frame.ci16, &frame.model, &options));
    const double most = 16 * SOFTBIT_LLR_PER_NAT;
    double squares = 0;
    for (size_t i = 0; i < k; i++) {
        const double error = fmax(-most, fmin(most, got[i])) -
                             fmax(-most, fmin(most, want[i] * SOFTBIT_LLR_PER_NAT));
        squares += error * error;
    }
    check_error(run, sqrt(squares / (double)k));
    for (size_t i = 0; i < 8 * bytes_for_bits(k); i++)
        CHECK(run, get_bit(bits, i) == (i < k && got[i] < 0));
    check_end_case(run);
}

static void maxlog_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 30; turn++)
        compare_iteration(run, turn, turn < 15 ? SOFTBIT_MAXLOG : SOFTBIT_SCALED);
}

static void logmap_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 15; turn++)
        compare_iteration(run, turn, SOFTBIT_LOGMAP);
}

/* Whole frames, some at full scale or free of noise. */
static void bits_are_the_same(check_run *run) {
    check_fix_inputs(run);
    for (uint32_t turn = 0; turn < 15; turn++) {
        const coloured_frame frame = draw_frame(run, turn, 700, turn % 4 ? 4 : INFINITY);
        const size_t k = frame.config.k;
        if (turn % 8 == 4)
            rng_extremes(&run->random, &frame.ci16->re, 2 * frame.count);
        const softbit_turbo_options options = {
            sizeof options, (softbit_algorithm)rng_below(&run->random, 3), .iterations = 2};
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

const check coloured_noise_checks[] = {
    {"coloured-noise-encode", 0, encoder_conforms},
    /* In taps, and as a share of the variance: float's rounding, which Levinson's recursion grows.
     */
    {"coloured-noise-estimate", 1e-4, estimate_conforms},
    /* In eighths of a nat. Each step rounds two LLRs and its branch's constant to a sixteenth of a
     * nat, and the constant's error adds up over the steps in which two paths differ. */
    {"coloured-noise-maxlog", 8, maxlog_conforms},
    {"coloured-noise-logmap", 12, logmap_conforms},
    {"coloured-noise-same", 0, bits_are_the_same},
    {0},
};
