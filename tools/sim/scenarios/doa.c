#include <math.h>
#include <softbit/ref/array.h>
#include <string.h>

#include "base/common.h"
#include "links/receivers/doa.h"
#include "links/turbo_description.h"
#include "sim/channel.h"
#include "sim/recording.h"

typedef enum { REFERENCE_ORIGIN, REFERENCE_CENTRE } phase_reference;
typedef enum { CHANNEL_KNOWN, CHANNEL_ESTIMATED } channel_knowledge;

typedef struct {
    doa_link radio;
    double degrees;
    phase_reference reference;
    channel_knowledge channel;
    channel_settings noise;

    sim_figure figures[5];
} settings;

static const choice reference_choices[] = {
    {"origin", REFERENCE_ORIGIN}, {"centre", REFERENCE_CENTRE}, {"first", REFERENCE_ORIGIN}, {0}};
static const choice channel_choices[] = {
    {"known", CHANNEL_KNOWN}, {"estimated", CHANNEL_ESTIMATED}, {0}};

static const option options[] = {
    OPTION(settings, degrees, "angle", "DEGREES", "the source's, from broadside", .min = -180,
           .max = 180),
    OPTION(settings, channel, "channel", "NAME",
           "whether the receiver is told the gain, the phase and the noise level",
           .choices = channel_choices),
    OPTION(settings, reference, "reference", "PLACE",
           "where it knows the phase; a line has its first antenna at the origin",
           .choices = reference_choices),
    {0},
};

enum { SQUARED_ERROR, ONE, INFORMATION, FOURTH_POWER };

typedef struct {
    doa_sender sender;
    link_receiver receiver;
    channel_noise noise;
    softbit_cf32 *samples;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const frame_layout *layout = &set->radio.base.layout;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->samples = SIM_BUFFER(worker, softbit_cf32, layout_instants(layout) * layout->channels);
    work->noise = channel_noise_in(worker, &set->noise, layout_instants(layout), layout->channels);
    TRY(link_receiver_open(&work->receiver, &set->radio.base, &worker->buffers, link->reference,
                           false));
    TRY(doa_sender_start(&work->sender, &worker->buffers, link->backend, &set->radio.config));
    ((doa_state *)work->receiver.state)->known_bits = work->sender.certain;
    return SOFTBIT_OK;
}

static void stop_worker(sim_worker *worker) {
    link_receiver_close(&((workspace *)worker->data)->receiver);
}

/* The sender's snapshots lie antenna by antenna, and white noise is drawn in that order. */
static softbit_status send(workspace *work, const settings *set, const sim_batch *batch) {
    const frame_layout *layout = &set->radio.base.layout;
    const size_t antennas = layout->channels, pilots = layout->pilots, count = layout->vectors;
    doa_sender *sender = &work->sender;
    uint32_t turn;
    sim_bits(batch->random, sender->block, set->radio.base.k);
    sim_bits(batch->random, sender->sent, sender->slots);
    sim_words(batch->random, &turn, 1);
    const double angle = set->degrees * DEGREE, variance = sim_ratio(-batch->db);
    const double phase = set->channel == CHANNEL_KNOWN ? 0 : ldexp(turn, -32) * 360 * DEGREE;
    const bool plain = pilots == 0 && !set->noise.colour;
    TRY(doa_send(sender, angle, phase));
    if (plain)
        sim_add_complex_gaussians(batch->random, sender->snapshots, antennas * count, variance);

    softbit_cf64 response[SOFTBIT_ARRAY_MAX_ANTENNAS];
    TRY(softbit_ref_array_steer(response, set->radio.config.positions, antennas, angle));
    for (size_t i = 0; i < antennas; i++) {
        const softbit_cf64 gain = c_mul(response[i], c_polar(1, phase));
        for (size_t p = 0; p < pilots; p++)
            work->samples[p * antennas + i] =
                c_narrow(c_mul(gain, c_wide(layout->pilot_symbols[p])));
        for (size_t k = 0; k < count; k++)
            work->samples[(pilots + k) * antennas + i] = sender->snapshots[i * count + k];
    }
    if (!plain)
        channel_add_noise(&work->noise, batch->random, work->samples, variance);
    return SOFTBIT_OK;
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    doa_state *state = work->receiver.state;
    const double angle = set->degrees * DEGREE;
    const bool known = set->channel == CHANNEL_KNOWN;
    TRY(send(work, set, batch));
    const link_frame frame =
        set->radio.base.layout.pilots
            ? link_frame_of_pilots(&work->receiver, work->samples, NAN)
            : (link_frame){work->samples, NULL, known ? sim_ratio(-batch->db) : NAN, !known};
    TRY(link_receive(&work->receiver, &frame));
    double *measures = batch->outcomes->measures;
    batch->outcomes->bit_errors =
        sim_bit_errors(work->sender.block, work->receiver.bits, worker->link->bits);
    measures[SQUARED_ERROR] = pow(remainder(state->result.angle - angle, 360 * DEGREE), 2);
    measures[ONE] = 1;
    sim_square_measures(worker->link, batch->outcomes);
    if (set->radio.options.estimator != SOFTBIT_DOA_CODE_AIDED)
        return SOFTBIT_OK;
    return doa_finder_probe(&state->finder, NULL, &measures[INFORMATION], angle);
}

static void save_positions(const softbit_doa_receiver_config *array, const invocation *call,
                           const char *name) {
    const char *suffix = strstr(name, ".sigmf");
    const int length = (int)(suffix ? (size_t)(suffix - name) : strlen(name));
    phrase path = {""};
    phrase_add(&path, "%.*s.positions.txt", length, name);
    FILE *file = output_stream(output_open(call, path.text));
    for (size_t i = 0; i < array->antennas; i++)
        fprintf(file, "%.9g %.9g\n", array->positions[i].x, array->positions[i].y);
}

/* The recording tells its receiver what this one was told, apart from the bits. */
static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)index;
    const settings *set = worker->link->data;
    const softbit_doa_receiver_config *array = &set->radio.config;
    const workspace *work = worker->data;
    const bool known = set->channel == CHANNEL_KNOWN;
    json_t *places = json_array();
    for (size_t i = 0; i < array->antennas; i++)
        json_array_append_new(places, json_pack("[ff]", (double)array->positions[i].x,
                                                (double)array->positions[i].y));
    json_t *fields = json_pack("{sf sf so}", "softbit:rate", rate_of(set->radio.rate),
                               "softbit:true_angle_deg", set->degrees, "softbit:positions", places);
    if (known)
        json_object_update_new(fields,
                               json_pack("{sf sf}", "softbit:gain", 1.0, "softbit:phase_deg", 0.0));
    if (set->radio.options.estimator == SOFTBIT_DOA_DATA_AIDED)
        json_object_set_new(fields, "softbit:estimator", json_null());
    sim_save_recording(&set->radio.base, path,
                       (sim_recording){work->samples, work->sender.block, NULL,
                                       known ? sim_ratio(-db) : NAN, fields});
    save_positions(array, call, path);
}

static double bound_of(const sim_link *link, double db, softbit_doa_estimator estimator) {
    const settings *set = link->data;
    softbit_doa_options told = set->radio.options;
    double variance = NAN;
    told.estimator = estimator;
    told.gain = set->channel == CHANNEL_KNOWN ? 1 : 0;
    softbit_ref_doa_bound(&variance, &set->radio.config, set->degrees * DEGREE, sim_ratio(db),
                          &told);
    return variance;
}

static double blind_bound(const sim_link *link, double db) {
    return bound_of(link, db, SOFTBIT_DOA_NON_DATA_AIDED);
}

static double data_aided_bound(const sim_link *link, double db) {
    return bound_of(link, db, SOFTBIT_DOA_DATA_AIDED);
}

static void choose_figures(settings *set) {
    const sim_figure blind = {"crlb_nda", "non-data-aided bound", SIM_EXACT, .exact = blind_bound};
    const sim_figure aided = {"crlb_da", "data-aided bound", SIM_EXACT, .exact = data_aided_bound};
    const sim_figure coded = {.kind = SIM_RATIO, .measure = ONE, .divisor = INFORMATION};
    const softbit_doa_estimator estimator = set->radio.options.estimator;
    sim_figure *figures = set->figures;
    figures[0] = (sim_figure){"mse",
                              "mean squared error (rad²)",
                              SIM_MEAN,
                              .measure = SQUARED_ERROR,
                              .headline = true,
                              .squares = FOURTH_POWER};
    figures[1] = estimator == SOFTBIT_DOA_CODE_AIDED   ? coded
                 : estimator == SOFTBIT_DOA_DATA_AIDED ? aided
                                                       : blind;
    figures[1].key = "crlb";
    figures[1].label = "its Cramér-Rao bound";
    if (estimator == SOFTBIT_DOA_CODE_AIDED) {
        figures[2] = blind;
        figures[3] = aided;
    }
    for (sim_figure *bound = figures + 1; bound->key; bound++)
        bound->beside = "mse";
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    doa_link *radio = &set->radio;
    radio->centred = set->reference == REFERENCE_CENTRE;
    link_complete(&radio->base, (link_source){call, .buffers = &link->buffers});
    channel_prepare(&set->noise, link, call, radio->config.max_snapshots);
    require_in_sight(&radio->array, set->degrees);
    if (radio->base.layout.pilots) {
        if (option_given(call, "channel") && set->channel == CHANNEL_KNOWN)
            fail("--channel: found known, expected estimated with --pilots");
        set->channel = CHANNEL_ESTIMATED;
    }
    choose_figures(set);
    link->bits = radio->base.k;
    link->figures = set->figures;
    link->sender_kernels = "umts-turbo-encode map";
    link->receiver_kernels = "doa-receiver turbo";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.radio = doa_defaults(), .degrees = 20};
    return sim_run(
        call, &(sim_scenario){
                  .options = GROUPS(LINK_GROUPS(&set.radio.base), {options, &set},
                                    {array_options, &set.radio.array}, {noise_options, &set.noise}),
                  .settings = &set,
                  .snr = true,
                  .points = "-4:1:6",
                  .frames = 2000,
                  .prepare = prepare,
                  .save = save,
              });
}

const command doa_scenario = {
    .name = "doa",
    .summary = "direction finding inside the turbo loop, beside its bounds",
    .details =
        "The SNR is that at one antenna. mse is the angle's mean squared error, and crlb the "
        "estimator's Cramer-Rao bound, in rad^2. " SIM_SAVE_HELP
        " It also writes NAME.positions.txt, for softbit doa.",
    .example = "softbit sim doa --algorithm logmap --snr -4:1:6 --plot doa.svg\n"
               "softbit sim doa --array circular --antennas 5 --channel estimated --angle 135\n"
               "softbit sim doa --snr 3 --replay 0 --save frame",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    .run = run,
};
