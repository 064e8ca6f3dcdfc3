#include <softbit/ref/array.h>
#include <softbit/ref/doa.h>

#include "bench/case.h"
#include "links/stimuli/doa_frame.h"

/* A case's parameter. Without any, it is the paper's link: 16-QAM at rate 1/2 and 2 dB. */
enum { LOGMAP = 1 << 0, ESTIMATED = 1 << 1, BLIND = 1 << 2, FLOATS = 1 << 3 };
enum { ANTENNAS = 4, SNAPSHOTS = 206, SAMPLES = ANTENNAS * SNAPSHOTS };

typedef struct {
    softbit_position positions[ANTENNAS];
    softbit_doa_options options;
    softbit_doa_receiver *receiver;
    softbit_doa_receiver_config config;
    softbit_turbo_code code;
    uint8_t bits[SNAPSHOTS];
    softbit_ci16 ci16[SAMPLES], beam_ci16[SNAPSHOTS];
    softbit_cf32 *cf32, weights[ANTENNAS], beam_cf32[SNAPSHOTS];
    softbit_cf64 exact[SAMPLES], exact_weights[ANTENNAS], exact_beam[SNAPSHOTS];
} array_link;

static const float angle = 0.35F, variance = 0.63F;

static softbit_status prepare(bench_run *run) {
    array_link *data = run->data = BENCH_BUFFER(run, array_link, 1);
    const size_t flags = run->parameter;
    run->items = SNAPSHOTS;
    TRY(softbit_array_linear(data->positions, ANTENNAS, 0.5F));
    TRY(doa_frame_code(&data->code, &run->buffers, (size_t)SNAPSHOTS * SOFTBIT_QAM16, 0.5, 1));
    data->config = (softbit_doa_receiver_config){.size = sizeof data->config,
                                                 .isa = run->isa,
                                                 .modulation = SOFTBIT_QAM16,
                                                 .antennas = ANTENNAS,
                                                 .max_snapshots = SNAPSHOTS,
                                                 .positions = data->positions,
                                                 .code = flags & BLIND ? NULL : &data->code};
    data->options =
        (softbit_doa_options){.size = sizeof data->options,
                              .algorithm = flags & LOGMAP ? SOFTBIT_LOGMAP : SOFTBIT_SCALED,
                              .noise_variance = flags & ESTIMATED ? 0 : variance,
                              .gain = flags & ESTIMATED ? 0 : 1};
    doa_sender sender;
    TRY(doa_sender_start(&sender, &run->buffers, run->backend, &data->config));
    TRY(doa_send_random(&sender, &run->random, angle, flags & ESTIMATED ? 2 : 0, variance));
    data->cf32 = sender.snapshots;
    for (size_t i = 0; i < SAMPLES; i++) {
        const softbit_cf32 y = data->cf32[i];
        data->exact[i] = (softbit_cf64){y.re, y.im};
        data->ci16[i] = (softbit_ci16){(int16_t)(y.re * SOFTBIT_SYMBOL_ONE),
                                       (int16_t)(y.im * SOFTBIT_SYMBOL_ONE)};
    }
    TRY(softbit_array_steer(run->backend, data->weights, data->positions, ANTENNAS, angle));
    TRY(softbit_ref_array_steer(data->exact_weights, data->positions, ANTENNAS, angle));

    BENCH_OBJECT(run, softbit_doa_receiver, data->receiver, &data->config);
    return SOFTBIT_OK;
}

static softbit_status receive(bench_run *run) {
    array_link *data = run->data;
    softbit_doa_result result;
    return softbit_doa_receive_ci16(data->receiver, data->config.code ? data->bits : NULL, &result,
                                    data->ci16, NULL, ANTENNAS, SNAPSHOTS, &data->options);
}

/* A case cannot keep a reference's object, so the time includes making one: under 2% of it. */
static softbit_status ref_receive(bench_run *run) {
    array_link *data = run->data;
    softbit_ref_doa_receiver *receiver;
    softbit_doa_result result;
    TRY(softbit_ref_doa_receiver_create(&receiver, &data->config));
    const softbit_status status =
        softbit_ref_doa_receive(receiver, data->config.code ? data->bits : NULL, &result,
                                data->exact, NULL, ANTENNAS, SNAPSHOTS, &data->options);
    softbit_ref_doa_receiver_destroy(receiver);
    return status;
}

static softbit_status beamform(bench_run *run) {
    array_link *data = run->data;
    return run->parameter & FLOATS
               ? softbit_array_beamform_cf32(run->backend, data->beam_cf32, data->cf32,
                                             data->weights, ANTENNAS, SNAPSHOTS)
               : softbit_array_beamform_ci16(run->backend, data->beam_ci16, data->ci16,
                                             data->weights, ANTENNAS, SNAPSHOTS);
}

static softbit_status ref_beamform(bench_run *run) {
    array_link *data = run->data;
    return softbit_ref_array_beamform(data->exact_beam, data->exact, data->exact_weights, ANTENNAS,
                                      SNAPSHOTS);
}

typedef struct {
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_cf32 response[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_cf64 exact[SOFTBIT_ARRAY_MAX_ANTENNAS];
} circle;

static softbit_status prepare_circle(bench_run *run) {
    circle *data = run->data = BENCH_BUFFER(run, circle, 1);
    run->items = (double)run->parameter;
    return softbit_array_circular(data->positions, run->parameter, 5);
}

static softbit_status steer(bench_run *run) {
    circle *data = run->data;
    return softbit_array_steer(run->backend, data->response, data->positions, run->parameter,
                               angle);
}

static softbit_status ref_steer(bench_run *run) {
    circle *data = run->data;
    return softbit_ref_array_steer(data->exact, data->positions, run->parameter, angle);
}

#define RECEIVE(name, flags)                                                                       \
    { "doa", name, "snapshots", flags, prepare, receive, ref_receive }

const bench_case doa_cases[] = {
    {"array-steer", "64-antennas", "antennas", 64, prepare_circle, steer, ref_steer},
    {"array-beamform", "4-antennas", "snapshots", 0, prepare, beamform, ref_beamform},
    {"array-beamform", "4-antennas-cf32", "snapshots", FLOATS, prepare, beamform, ref_beamform},
    RECEIVE("non-data-aided", BLIND),
    RECEIVE("code-aided", 0),
    RECEIVE("code-aided-logmap", LOGMAP),
    RECEIVE("code-aided-estimated-channel", ESTIMATED),
    {0},
};
