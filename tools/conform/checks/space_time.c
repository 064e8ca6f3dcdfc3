#include <math.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/space_time_frame.h"

/* Each is too noisy to decode in one pass, so that all that is fed back matters. */
static const space_time_setting settings[] = {
    {{16, 16, .snr_db = 2}, SOFTBIT_QPSK, 1, 23},
    {{4, 4, .snr_db = 9}, SOFTBIT_QAM16, 3, 37},
    {{5, 6, .snr_db = 3}, SOFTBIT_QPSK, 2, 31},
    {{9, 11, .snr_db = -2}, SOFTBIT_BPSK, 6, 11},
};

/* The error is in Q12 steps. */
static void transmitter_conforms(check_run *run) {
    for (size_t which = 0; which < COUNT_OF(settings); which++) {
        space_time_frame frame;
        softbit_space_time_transmitter *transmitter;
        if (!CHECK_OK(run, space_time_draw(&frame, &run->buffers, &run->random, settings[which],
                                           run->isa)) ||
            !CHECK_OBJECT(run, softbit_space_time_transmitter, &transmitter, &frame.code,
                          &frame.config))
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

/* Soft symbols take the place of those sent. Returns each block's and stream's mean variance. */
static float *feed_back(check_run *run, const mimo_problems *p, const softbit_llr *extrinsic,
                        const softbit_constellation *set) {
    const size_t streams = p->setting.streams, block = p->vectors * streams;
    float *means = CHECK_BUFFER(run, float, p->count *streams);
    memset(means, 0, p->count * streams * sizeof *means);
    CHECK_OK(run, softbit_soft_map_cf32(run->backend, p->sent.floats, p->variances.floats,
                                        extrinsic, p->count * block, set));
    for (size_t i = 0; i < p->count * block; i++)
        means[i / block * streams + i % streams] += p->variances.floats[i] / (float)p->vectors;
    return means;
}

/* Both passes, put together from kernels that have checks of their own. Against the reference, the
 * turbo decoder's windows would hide a small fault in what is fed back. */
static void run_by_hand(check_run *run, const space_time_frame *frame, double *soft,
                        const softbit_space_time_options *options) {
    const mimo_problems *p = &frame->samples;
    const softbit_constellation set = {.modulation = frame->config.modulation};
    const size_t symbols = p->count * p->vectors * p->setting.streams;
    const size_t length = symbols * softbit_bits_per_symbol(&set);
    const softbit_turbo_options turbo = {sizeof turbo, SOFTBIT_SCALED, options->iterations,
                                         .scale_q15 = options->scale_q15};
    softbit_mmse *mmse = mimo_detector(&run->buffers, p, run->isa);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, length);
    const float *variances = NULL;
    softbit_turbo_decoder *decoder = NULL;
    (void)CHECK_OBJECT(run, softbit_turbo_decoder, &decoder, &frame->code, NULL);
    for (int fed = 0; fed < 2; fed++) {
        const softbit_demap_options demap = {sizeof demap, .variances = p->variances.floats,
                                             .priors = fed ? llr : NULL};
        CHECK_OK(run, fed && options->canceller == SOFTBIT_CANCEL_FIXED_FILTER
                          ? softbit_mmse_restate(mmse, variances)
                          : softbit_mmse_prepare_cf32(mmse, p->channels.floats, variances, p->count,
                                                      p->noise_variance));
        CHECK_OK(run, softbit_mmse_apply_cf32(mmse, p->estimates.floats, p->variances.floats,
                                              p->received.floats, fed ? p->sent.floats : NULL,
                                              p->vectors));
        CHECK_OK(run, softbit_demap_cf32(run->backend, llr, p->estimates.floats, symbols, &set, 0,
                                         &demap));
        CHECK_OK(run, softbit_turbo_decode(decoder, frame->decided, NULL, NULL, llr, &turbo));
        CHECK_OK(run, softbit_turbo_read_codeword(decoder, NULL, llr));
        for (size_t i = 0; i < length; i++)
            llr[i] = (softbit_llr)floor(llr[i] * (options->scale_q15 / 32768.0) + 0.5);
        variances = feed_back(run, p, llr, &set);
    }
    CHECK_OK(run, softbit_turbo_read(decoder, NULL, llr, NULL));
    CHECK_OK(run, softbit_ref_llr_to_nats(soft, llr, frame->code.k));
}

/* The error is one frame's mean difference in the probability of a bit. */
static void receiver_conforms(check_run *run, softbit_algorithm algorithm,
                              softbit_canceller canceller) {
    const softbit_space_time_options options = {.size = sizeof options,
                                                .algorithm = algorithm,
                                                .iterations = algorithm == SOFTBIT_SCALED ? 2 : 1,
                                                .cancellations = 1,
                                                .canceller = canceller,
                                                .scale_q15 =
                                                    algorithm == SOFTBIT_SCALED ? 24576 : 0};
    for (size_t which = 0; which < COUNT_OF(settings); which++) {
        space_time_frame frame;
        if (!CHECK_OK(run, space_time_draw(&frame, &run->buffers, &run->random, settings[which],
                                           run->isa)))
            return;
        const size_t k = frame.code.k;
        double *want = CHECK_BUFFER(run, double, k);
        softbit_llr *got = CHECK_BUFFER(run, softbit_llr, k);
        if (algorithm == SOFTBIT_SCALED)
            run_by_hand(run, &frame, want, &options);
        else
            CHECK_OK(run, space_time_run_reference(&frame, want, NULL, &options));
        for (int q12 = 0; q12 < 2; q12++) {
            CHECK_OK(run, space_time_run(&frame, q12, got, NULL, &options));
            double sum = 0;
            for (size_t i = 0; i < k; i++) {
                sum += fabs(tanh(got[i] / 2.0 / SOFTBIT_LLR_PER_NAT) - tanh(want[i] / 2)) / 2;
                CHECK(run, got[i] == 0 || get_bit(frame.decided, i) == (got[i] < 0));
            }
            if (algorithm == SOFTBIT_LOGMAP || !q12) /* by hand, there are only floats */
                check_error(run, sum / (double)k);
        }
        check_output(run, got, k * sizeof *got);
        check_end_case(run);
    }
}

static void logmap_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_FIXED_FILTER);
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_NEW_FILTER);
}

static void scaled_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_SCALED, SOFTBIT_CANCEL_FIXED_FILTER);
    receiver_conforms(run, SOFTBIT_SCALED, SOFTBIT_CANCEL_NEW_FILTER);
}

static void sample_variance_conforms(check_run *run) {
    receiver_conforms(run, SOFTBIT_LOGMAP, SOFTBIT_CANCEL_SAMPLE_VARIANCE);
    CHECK(run, check_rms_error(run) < 0.04);
}

const check space_time_checks[] = {
    {"space-time-transmit", 0.5, transmitter_conforms},
    /* The turbo decoder's windows and correction move an LLR by 0.15 nats on average, and so a
     * probability by 0.02. Half as much again allows for the spread between frames. */
    {"space-time-logmap", 0.03, logmap_conforms},
    /* Sums in another order can tip the rounding of an LLR, but seldom do. */
    {"space-time-scaled", 0.002, scaled_conforms},
    /* A measured variance can come out near 0, which magnifies a frame's difference. */
    {"space-time-sample-variance", 0.08, sample_variance_conforms},
    {0},
};
