#include <math.h>
#include <string.h>

#include "base/common.h"
#include "io/sigmf/sigmf.h"
#include "links/doa_setup.h"
#include "links/modulations.h"
#include "links/stimuli/doa_finder.h"
#include "sim/rate.h"
#include "sim/scenario.h"

typedef enum { REFERENCE_ORIGIN, REFERENCE_CENTRE } phase_reference;
typedef enum { CHANNEL_KNOWN, CHANNEL_ESTIMATED } channel_knowledge;

typedef struct {
    softbit_doa_receiver_config link;
    softbit_doa_options receiving;
    array_settings array;
    const char *rate;
    double degrees;
    uint32_t interleaver_seed;
    phase_reference reference;
    channel_knowledge channel;

    softbit_turbo_code code;
    sim_figure figures[5];
} settings;

static const choice reference_choices[] = {
    {"origin", REFERENCE_ORIGIN}, {"centre", REFERENCE_CENTRE}, {"first", REFERENCE_ORIGIN}, {0}};
static const choice channel_choices[] = {
    {"known", CHANNEL_KNOWN}, {"estimated", CHANNEL_ESTIMATED}, {0}};

static const option options[] = {
    OPTION(settings, link.modulation, "modulation", "M", "the constellation",
           .choices = SQUARE_MODULATIONS),
    OPTION(settings, rate, "rate", "R", "the code rate, from 1/3 up"),
    OPTION(settings, link.antennas, "antennas", "N", "their number", .min = 1,
           .max = SOFTBIT_ARRAY_MAX_ANTENNAS),
    OPTION(settings, receiving.estimator, "estimator", "NAME",
           "non-data-aided, code-aided or data-aided", .choices = estimator_choices),
    OPTION(settings, degrees, "angle", "DEGREES", "the source's, from broadside", .min = -180,
           .max = 180),
    OPTION(settings, link.max_snapshots, "snapshots", "N", "in a frame", .min = 1,
           .max = SOFTBIT_DOA_MAX_SNAPSHOTS),
    OPTION(settings, channel, "channel", "NAME",
           "whether the receiver is told the gain, the phase and the noise level",
           .choices = channel_choices),
    OPTION(settings, reference, "reference", "PLACE",
           "where it knows the phase; a line has its first antenna at the origin",
           .choices = reference_choices),
    OPTION(settings, interleaver_seed, "interleaver-seed", "N", "picks the two interleavers"),
    {0},
};

enum { SQUARED_ERROR, ONE, INFORMATION, FOURTH_POWER };

typedef struct {
    doa_sender sender;
    doa_finder finder;
    uint8_t *decided;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->decided = SIM_BUFFER(worker, uint8_t, bytes_for_bits(link->bits));
    TRY(doa_finder_open(&work->finder, &set->link, link->reference));
    return doa_sender_start(&work->sender, &worker->buffers, link->backend, &set->link);
}

static void stop_worker(sim_worker *worker) {
    doa_finder_close(&((workspace *)worker->data)->finder);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    doa_sender *sender = &work->sender;
    const double angle = set->degrees * DEGREE, variance = sim_ratio(-batch->db);
    const bool known = set->channel == CHANNEL_KNOWN;
    uint32_t turn;
    sim_bits(batch->random, sender->block, worker->link->bits);
    sim_bits(batch->random, sender->sent, sender->slots);
    sim_words(batch->random, &turn, 1);
    TRY(doa_send(sender, angle, known ? 0 : ldexp(turn, -32) * 360 * DEGREE));
    sim_add_complex_gaussians(batch->random, sender->snapshots,
                              work->finder.antennas * work->finder.count, variance);

    softbit_doa_options told = set->receiving;
    softbit_doa_result result;
    told.noise_variance = known ? (float)variance : 0;
    TRY(doa_find(&work->finder, work->decided, &result, sender->snapshots,
                 told.estimator == SOFTBIT_DOA_DATA_AIDED ? sender->certain : NULL, &told));
    double *measures = batch->outcomes->measures;
    batch->outcomes->bit_errors = sim_bit_errors(sender->block, work->decided, worker->link->bits);
    measures[SQUARED_ERROR] = pow(remainder(result.angle - angle, 360 * DEGREE), 2);
    measures[ONE] = 1;
    sim_square_measures(worker->link, batch->outcomes);
    if (told.estimator != SOFTBIT_DOA_CODE_AIDED)
        return SOFTBIT_OK;
    return doa_finder_probe(&work->finder, NULL, &measures[INFORMATION], angle);
}

static void save_positions(const settings *set, const invocation *call, const char *name) {
    const char *suffix = strstr(name, ".sigmf");
    const int length = (int)(suffix ? (size_t)(suffix - name) : strlen(name));
    phrase path = {""};
    phrase_add(&path, "%.*s.positions.txt", length, name);
    FILE *file = output_stream(output_open(call, path.text));
    for (size_t i = 0; i < set->link.antennas; i++)
        fprintf(file, "%.9g %.9g\n", set->link.positions[i].x, set->link.positions[i].y);
}

/* The recording tells `softbit doa` what this receiver was told. */
static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)index;
    const settings *set = worker->link->data;
    const workspace *work = worker->data;
    json_t *fields = json_pack(
        "{ss sf sI sf}", "softbit:modulation", softbit_modulation_name(set->link.modulation),
        "softbit:rate", rate_of(set->rate), "softbit:interleaver_seed",
        (json_int_t)set->interleaver_seed, "softbit:true_angle_deg", set->degrees);
    if (set->channel == CHANNEL_KNOWN)
        json_object_update_new(fields,
                               json_pack("{sf sf sf}", "softbit:gain", 1.0, "softbit:phase_deg",
                                         0.0, "softbit:noise_variance", sim_ratio(-db)));
    output *data = sigmf_create(call, path, set->link.antennas, fields);
    for (size_t k = 0; k < work->finder.count; k++)
        for (size_t i = 0; i < work->finder.antennas; i++)
            sigmf_write(data, &work->sender.snapshots[i * work->finder.count + k], 1);
    save_positions(set, call, path);
}

static double bound_of(const sim_link *link, double db, softbit_doa_estimator estimator) {
    const settings *set = link->data;
    softbit_doa_options told = set->receiving;
    double variance = NAN;
    told.estimator = estimator;
    softbit_ref_doa_bound(&variance, &set->link, set->degrees * DEGREE, sim_ratio(db), &told);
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
    const softbit_doa_estimator estimator = set->receiving.estimator;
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

static void move_origin_to_centre(softbit_position *positions, size_t antennas) {
    double x = 0, y = 0;
    for (size_t i = 0; i < antennas; i++) {
        x += positions[i].x / (double)antennas;
        y += positions[i].y / (double)antennas;
    }
    for (size_t i = 0; i < antennas; i++)
        positions[i] = (softbit_position){(float)(positions[i].x - x), (float)(positions[i].y - y)};
}

static void prepare_array(settings *set, const invocation *call) {
    const uint32_t antennas = array_lay_out(&set->array, call, set->link.antennas);
    if (option_given(call, "antennas") && antennas != set->link.antennas)
        fail("%s: found %lu positions, expected the %lu of --antennas", set->array.path,
             (unsigned long)antennas, (unsigned long)set->link.antennas);
    if (!set->array.path && set->array.shape == ARRAY_LINEAR && fabs(set->degrees) > 90)
        fail("--angle: found %g, expected -90 to 90, since a line cannot tell front from back",
             set->degrees);
    if (set->reference == REFERENCE_CENTRE)
        move_origin_to_centre(set->array.positions, antennas);
    set->link.antennas = antennas;
    set->link.positions = set->array.positions;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    prepare_array(set, call);
    require_frame_code(&set->code, &link->buffers, &set->link, rate_of(set->rate),
                       set->interleaver_seed);
    set->link.code = &set->code;
    set->link.isa = link->isa;
    set->receiving.algorithm = call->common.algorithm;
    set->receiving.iterations = call->common.iterations;
    set->receiving.gain = set->channel == CHANNEL_KNOWN ? 1 : 0;
    choose_figures(set);
    link->bits = set->code.k;
    link->figures = set->figures;
    link->sender_kernels = "umts-turbo-encode map";
    link->receiver_kernels = "doa-receiver turbo";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.link = {.size = sizeof set.link,
                             .modulation = SOFTBIT_QAM16,
                             .antennas = 4,
                             .max_snapshots = 206},
                    .receiving = {.size = sizeof set.receiving},
                    .array = array_defaults,
                    .rate = "1/2",
                    .degrees = 20,
                    .interleaver_seed = 1};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, {array_options, &set.array}),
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
        "estimator's Cramer-Rao bound, in rad^2. --save NAME writes a SigMF recording and "
        "NAME.positions.txt, for softbit doa.",
    .example = "softbit sim doa --algorithm logmap --snr -4:1:6 --plot doa.svg\n"
               "softbit sim doa --array circular --antennas 5 --channel estimated --angle 135\n"
               "softbit sim doa --snr 3 --replay 0 --save frame",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
