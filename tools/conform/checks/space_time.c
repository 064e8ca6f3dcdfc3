#include <math.h>
#include <stdlib.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/space_time_frame.h"

/* Each is hard enough that cancellation matters. */
static const space_time_setting settings[] = {
    {{16, 16, .snr_db = 6}, SOFTBIT_QPSK, 1, 23},
    {{4, 4, .snr_db = 13}, SOFTBIT_QAM16, 3, 17},
    {{5, 6, .snr_db = 7}, SOFTBIT_QPSK, 2, 31},
    {{9, 11, .snr_db = 2}, SOFTBIT_BPSK, 6, 11},
};

/* The error is in Q12 steps. */
static void transmitter_conforms(check_run *run) {
    for (size_t which = 0; which < COUNT_OF(settings); which++) {
        space_time_frame frame;
        softbit_space_time_transmitter *transmitter;
        size_t bytes;
        if (!CHECK_OK(run, space_time_draw(&frame, &run->buffers, &run->random, settings[which],
                                           run->isa)) ||
            !CHECK_OK(run,
                      softbit_space_time_transmitter_size(&bytes, &frame.code, &frame.config)) ||
            !CHECK_OK(run, softbit_space_time_transmitter_init(&transmitter,
                                                               CHECK_BUFFER(run, uint8_t, bytes),
                                                               bytes, &frame.code, &frame.config)))
            return;
        const mimo_values want = frame.samples.sent, got = frame.samples.estimates;
        CHECK_OK(run, softbit_space_time_transmit_ci16(transmitter, got.q12, frame.sent));
        CHECK_OK(run, softbit_space_time_transmit_cf32(transmitter, got.floats, frame.sent));
        for (size_t i = 0; i < frame.samples.count * frame.samples.vectors * frame.config.streams;
             i++) {
            CHECK(run, got.q12[i].re == want.q12[i].re && got.q12[i].im == want.q12[i].im);
            check_error(run, SOFTBIT_SYMBOL_ONE * (got.floats[i].re - want.floats[i].re));
            check_error(run, SOFTBIT_SYMBOL_ONE * (got.floats[i].im - want.floats[i].im));
        }
        check_end_case(run);
    }
}

/* The mean difference between the probabilities that two sets of LLRs give each bit. */
static double distance(const softbit_llr *got, const double *nats, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(tanh(got[i] / 2.0 / SOFTBIT_LLR_PER_NAT) - tanh(nats[i] / 2)) / 2;
    return sum / (double)count;
}

/* Returns the larger distance of the two formats. */
static double receive_both_ways(check_run *run, space_time_setting setting,
                                const softbit_space_time_options *options) {
    space_time_frame frame;
    if (!CHECK_OK(run, space_time_draw(&frame, &run->buffers, &run->random, setting, run->isa)))
        return 0;
    double largest = 0;
    const size_t k = frame.code.k;
    double *want = CHECK_BUFFER(run, double, k);
    softbit_llr *got = CHECK_BUFFER(run, softbit_llr, k);
    CHECK_OK(run, space_time_run_reference(&frame, want, NULL, options));
    for (int q12 = 0; q12 < 2; q12++) {
        CHECK_OK(run, space_time_run(&frame, q12, got, NULL, options));
        largest = fmax(largest, distance(got, want, k));
    }
    for (size_t i = 0; i < k; i++)
        CHECK(run, got[i] == 0 || get_bit(frame.decided, i) == (got[i] < 0));
    check_output(run, got, k * sizeof *got);
    return largest;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Near its threshold a turbo decoder magnifies any difference, such as its windows make. So the
 * error is the median over the frames. */
static void receiver_conforms(check_run *run, softbit_algorithm algorithm,
                              softbit_canceller canceller) {
    enum { FRAMES = 2 * COUNT_OF(settings) };
    const softbit_space_time_options options = {.size = sizeof options,
                                                .algorithm = algorithm,
                                                .iterations = 2,
                                                .cancellations = 1,
                                                .canceller = canceller};
    double distances[FRAMES];
    for (size_t frame = 0; frame < FRAMES; frame++) {
        space_time_setting setting = settings[frame % COUNT_OF(settings)];
        setting.channel.snr_db += algorithm == SOFTBIT_LOGMAP ? 0 : 0.75;
        distances[frame] = receive_both_ways(run, setting, &options);
        check_end_case(run);
    }
    qsort(distances, FRAMES, sizeof *distances, ascending);
    check_error(run, distances[(FRAMES - 1) / 2]);
}

static void logmap_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_FIXED_FILTER);
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_NEW_FILTER);
}

static void scaled_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_SCALED, SOFTBIT_CANCEL_FIXED_FILTER);
    receiver_conforms(run, SOFTBIT_SCALED, SOFTBIT_CANCEL_NEW_FILTER);
}

/* A measured variance can come out near 0, and its LLRs then reach the kernel's limits. */
static void sample_variance_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_SAMPLE_VARIANCE);
}

const check space_time_checks[] = {
    {"space-time-transmit", 0.5, transmitter_conforms},
    {"space-time-logmap", 0.005, logmap_conforms},
    {"space-time-scaled", 0.005, scaled_conforms},
    {"space-time-sample-variance", 0.04, sample_variance_conforms},
    {0},
};
