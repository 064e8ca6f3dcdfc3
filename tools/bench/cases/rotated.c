#include "bench/case.h"
#include "links/stimuli/rotated_frames.h"

enum { FRAMES = 32 };

typedef struct {
    uint32_t k, blocks;
    softbit_modulation modulation;
    softbit_equaliser equaliser;
    softbit_algorithm algorithm;
    uint32_t frames;      /* in a call */
    float noise_variance; /* for a frame error rate of a few per cent */
    uint32_t metric_bits;
} setting;

static const setting settings[] = {
    {148, 3, SOFTBIT_QPSK, SOFTBIT_EQUALISER_DFE, SOFTBIT_LOGMAP, FRAMES, 0.1F, 16},
    {148, 3, SOFTBIT_QPSK, SOFTBIT_EQUALISER_DFE, SOFTBIT_SCALED, FRAMES, 0.1F, 16},
    {148, 3, SOFTBIT_QPSK, SOFTBIT_EQUALISER_DFE, SOFTBIT_LOGMAP, 1, 0.1F, 16},
    {148, 3, SOFTBIT_QPSK, SOFTBIT_EQUALISER_EXACT, SOFTBIT_LOGMAP, FRAMES, 0.1F, 16},
    {238, 6, SOFTBIT_BPSK_REAL, SOFTBIT_EQUALISER_WIDELY_LINEAR, SOFTBIT_LOGMAP, FRAMES, 0.4F, 16},
    {318, 8, SOFTBIT_QPSK, SOFTBIT_EQUALISER_DFE, SOFTBIT_LOGMAP, FRAMES, 0.2F, 16},
    {298, 3, SOFTBIT_QAM16, SOFTBIT_EQUALISER_DFE, SOFTBIT_LOGMAP, FRAMES, 0.02F, 16},
    {148, 3, SOFTBIT_QPSK, SOFTBIT_EQUALISER_DFE, SOFTBIT_SCALED, 2 * FRAMES, 0.1F, 8},
};

typedef struct {
    rotated_frames frames;
    softbit_rotated_receiver_config config;
    softbit_rotated_options options;
    softbit_rotated_transmitter *transmitter;
    softbit_rotated_receiver *receiver;
    uint8_t *decided;
    size_t turn; /* the reference takes the frames one at a time */
} link;

static softbit_status draw(bench_run *run, size_t frames) {
    const setting *set = &settings[run->parameter];
    const softbit_rotated_code code = {sizeof code, set->k, set->blocks,
                                       .modulation = set->modulation};
    link *data = run->data = BENCH_BUFFER(run, link, 1);
    *data = (link){.config = {sizeof data->config, run->isa, set->equaliser, set->metric_bits},
                   .options = {sizeof data->options, .algorithm = set->algorithm}};
    run->items = (double)set->k * (double)(run->reference ? 1 : frames);
    return rotated_frames_draw(&data->frames, &run->buffers, &run->random, &code, frames);
}

static softbit_status prepare_receiver(bench_run *run) {
    const setting *set = &settings[run->parameter];
    const size_t frames = max_size(set->frames, FRAMES);
    TRY(draw(run, frames));
    link *data = run->data;
    TRY(rotated_frames_send(&data->frames, &run->random, set->noise_variance));
    data->decided = BENCH_BUFFER(run, uint8_t, frames * data->frames.bytes);
    BENCH_OBJECT(run, softbit_rotated_receiver, data->receiver, &data->frames.code, &data->config);
    return SOFTBIT_OK;
}

/* A lone frame's time depends on its fading, so that case too takes all the frames. */
static softbit_status receive(bench_run *run) {
    const setting *set = &settings[run->parameter];
    const link *data = run->data;
    const rotated_frames *frames = &data->frames;
    for (size_t first = 0; first < frames->count; first += set->frames)
        TRY(softbit_rotated_receive_ci16(data->receiver, data->decided, NULL,
                                         frames->received.q12 + first * frames->samples,
                                         frames->gains.q12 + first * set->blocks, set->frames,
                                         set->noise_variance, &data->options));
    return SOFTBIT_OK;
}

static softbit_status receive_ideally(bench_run *run) {
    link *data = run->data;
    const rotated_frames *frames = &data->frames;
    const size_t frame = data->turn++ % frames->count;
    return softbit_ref_rotated_receive(
        data->decided, NULL, frames->received.doubles + frame * frames->samples,
        frames->gains.doubles + frame * frames->code.blocks, &frames->code,
        settings[run->parameter].noise_variance, &data->config, &data->options);
}

static softbit_status prepare_transmitter(bench_run *run) {
    TRY(draw(run, 1));
    link *data = run->data;
    const softbit_rotated_transmitter_config config = {sizeof config, run->isa};
    BENCH_OBJECT(run, softbit_rotated_transmitter, data->transmitter, &data->frames.code, &config);
    return SOFTBIT_OK;
}

static softbit_status transmit(bench_run *run) {
    const link *data = run->data;
    return softbit_rotated_transmit_ci16(data->transmitter, data->frames.received.q12,
                                         data->frames.bits);
}

static softbit_status transmit_ideally(bench_run *run) {
    const rotated_frames *frames = &((const link *)run->data)->frames;
    return softbit_ref_rotated_transmit(frames->received.doubles, frames->bits, &frames->code);
}

const bench_case rotated_cases[] = {
    {"rotated-receive", "b3-logmap", "bits", 0, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b3-scaled", "bits", 1, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b3-8bit", "bits", 7, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b3-one-frame", "bits", 2, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b3-exact", "bits", 3, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b6-widely-linear", "bits", 4, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b8-logmap", "bits", 5, prepare_receiver, receive, receive_ideally},
    {"rotated-receive", "b3-16qam", "bits", 6, prepare_receiver, receive, receive_ideally},
    {"rotated-transmit", "b8", "bits", 5, prepare_transmitter, transmit, transmit_ideally},
    {0},
};
