#include <math.h>
#include <softbit/ref/joint_source.h>

#include "bench/case.h"
#include "links/stimuli/source_codes.h"

enum { K = 4096, SAMPLES = SOFTBIT_JOINT_SOURCE_SAMPLES(K, SOFTBIT_QAM16) };

/* So noisy that every decoder runs all its iterations. */
static const float variance = 0.75F;

typedef struct {
    softbit_joint_source_config config;
    softbit_joint_source_options options;
    softbit_joint_source_receiver *receiver;
    softbit_ci16 samples[SAMPLES];
    softbit_cf64 exact_samples[SAMPLES];
    uint8_t bits[K / 8];
} block;

static double noisy(bench_run *run, int16_t *part) {
    *part = rng_noisy(&run->random, *part, SOFTBIT_SYMBOL_ONE * sqrt(variance / 2.0));
    return (double)*part / SOFTBIT_SYMBOL_ONE;
}

/* The parameter is the scheme. */
static softbit_status prepare(bench_run *run) {
    block *data = run->data = BENCH_BUFFER(run, block, 1);
    const bool joint = run->parameter >= 3;
    run->items = K;
    data->config =
        (softbit_joint_source_config){.size = sizeof data->config,
                                      .isa = run->isa,
                                      .mapping = (softbit_bit_mapping)(1 - run->parameter % 2),
                                      .source = joint ? reversible_code : (softbit_source_code){0}};
    data->options = (softbit_joint_source_options){sizeof data->options,
                                                   joint ? SOFTBIT_SCALED : SOFTBIT_MAXLOG, 12};
    BENCH_OBJECT(run, softbit_joint_source_receiver, data->receiver, &data->config);
    TRY(random_words(&run->random, data->bits, K, &reversible_code));
    softbit_joint_source_transmitter *transmitter;
    BENCH_OBJECT(run, softbit_joint_source_transmitter, transmitter, &data->config);
    TRY(softbit_joint_source_transmit_ci16(transmitter, data->samples, data->bits));
    for (size_t i = 0; i < SAMPLES; i++) {
        data->exact_samples[i].re = noisy(run, &data->samples[i].re);
        data->exact_samples[i].im = noisy(run, &data->samples[i].im);
    }
    return SOFTBIT_OK;
}

static softbit_status receive(bench_run *run) {
    block *data = run->data;
    return softbit_joint_source_receive_ci16(data->receiver, data->bits, NULL, NULL, data->samples,
                                             variance, &data->options);
}

static softbit_status receive_reference(bench_run *run) {
    block *data = run->data;
    softbit_ref_joint_source_receiver *receiver;
    TRY(softbit_ref_joint_source_receiver_create(&receiver, &data->config));
    const softbit_status status = softbit_ref_joint_source_receive(
        receiver, data->bits, NULL, NULL, data->exact_samples, variance, &data->options);
    softbit_ref_joint_source_receiver_destroy(receiver);
    return status;
}

const bench_case joint_source_cases[] = {
    {"joint-source-receive", "scheme-1", "bits", 1, prepare, receive, receive_reference},
    {"joint-source-receive", "scheme-4", "bits", 4, prepare, receive, receive_reference},
    {0},
};
