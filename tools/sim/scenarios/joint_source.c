#include "links/receivers/joint_source.h"
#include "base/common.h"
#include "links/stimuli/source_codes.h"
#include "sim/channel.h"
#include "sim/recording.h"

enum { PACKET_SYMBOLS = 64 };

typedef struct {
    joint_source_link radio;
    channel_settings channel;
    bool loss;
} settings;

static const option options[] = {
    OPTION(settings, loss, "loss", NULL,
           "run the reference on the same frames, and give the loss against it in dB"),
    {0},
};

enum { SYMBOL_ERRORS, SYMBOLS, ITERATIONS, IDEAL_FAILS, ERRORS_SQUARED, ITERATIONS_SQUARED };

static const sim_figure figures[] = {
    {"ideal_fer", "reference's frame error rate", SIM_MEAN, IDEAL_FAILS, .beside = "fer"},
    {"loss_db", "loss (dB)", SIM_LOSS, IDEAL_FAILS, .linear = true},
    {"symbol_error_rate", "symbol error rate", SIM_RATIO, SYMBOL_ERRORS, .divisor = SYMBOLS,
     .squares = ERRORS_SQUARED},
    {"mean_iterations", "iterations", SIM_MEAN, ITERATIONS, .linear = true,
     .squares = ITERATIONS_SQUARED},
    {0},
};
enum { LOSS_FIGURES = 2 };

typedef struct {
    link_receiver receiver, ideal;
    channel_noise noise;
    uint32_t *uniform;
    uint8_t *symbols, *parsed, *bits;
    softbit_cf32 *samples;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const radio_link *radio = &set->radio.base;
    const size_t k = radio->k;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->uniform = SIM_BUFFER(worker, uint32_t, k);
    work->symbols = SIM_BUFFER(worker, uint8_t, k);
    work->parsed = SIM_BUFFER(worker, uint8_t, k);
    work->bits = SIM_BUFFER(worker, uint8_t, k / 8);
    work->samples = SIM_BUFFER(worker, softbit_cf32, layout_instants(&radio->layout));
    work->noise = channel_noise_in(worker, &set->channel, layout_instants(&radio->layout), 1);
    if (set->loss)
        TRY(link_receiver_open(&work->ideal, radio, &worker->buffers, true, false));
    return link_receiver_open(&work->receiver, radio, &worker->buffers, worker->link->reference,
                              false);
}

static void stop_worker(sim_worker *worker) {
    workspace *work = worker->data;
    link_receiver_close(&work->receiver);
    link_receiver_close(&work->ideal);
}

static double noise_variance(const radio_link *radio, double db) {
    return (double)radio->layout.vectors / (double)radio->k / sim_ratio(db);
}

/* NaN if the pilots are to measure it. */
static double told_variance(const radio_link *radio, double db) {
    return layout_measures_noise(&radio->layout) ? NAN : noise_variance(radio, db);
}

/* The receiver is told where each packet ends. The word that the block cuts off is not counted. */
static softbit_status count_symbol_errors(sim_outcome *outcome, workspace *work,
                                          const joint_source_link *set) {
    size_t symbol = 0, bit = 0;
    for (size_t count = PACKET_SYMBOLS; count == PACKET_SYMBOLS; symbol += count) {
        const size_t first_bit = bit;
        for (count = 0; count < PACKET_SYMBOLS && bit < set->config.k; count++) {
            const size_t length = set->source.words[work->symbols[symbol + count]].length;
            if (bit + length > set->config.k)
                break;
            bit += length;
        }
        if (outcome->bit_errors == 0)
            continue;
        size_t parsed, distance;
        TRY(softbit_source_decode(work->parsed, &parsed, work->receiver.bits, &set->source,
                                  first_bit, bit - first_bit));
        TRY(softbit_ref_levenshtein(&distance, work->symbols + symbol, work->parsed, count,
                                    parsed));
        outcome->measures[SYMBOL_ERRORS] += (double)distance;
    }
    outcome->measures[SYMBOLS] = (double)symbol;
    return SOFTBIT_OK;
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    const joint_source_link *radio = &set->radio;
    workspace *work = worker->data;
    sim_outcome *outcome = batch->outcomes;
    const size_t k = radio->base.k;
    size_t written;
    sim_words(batch->random, work->uniform, k);
    pick_symbols(work->symbols, work->uniform, k, &radio->source);
    TRY(softbit_source_encode(work->bits, &written, work->symbols, &radio->source, k, k));
    TRY(link_transmit(&work->receiver, work->samples, work->bits));
    layout_insert_pilots(&radio->base.layout, work->samples);
    channel_add_noise(&work->noise, batch->random, work->samples,
                      noise_variance(&radio->base, batch->db));

    const double told = told_variance(&radio->base, batch->db);
    const link_frame frame = radio->base.layout.pilots
                                 ? link_frame_of_pilots(&work->receiver, work->samples, told)
                                 : (link_frame){work->samples, .noise_variance = told};
    TRY(link_receive(&work->receiver, &frame));
    outcome->bit_errors = sim_bit_errors(work->bits, work->receiver.bits, k);
    outcome->measures[ITERATIONS] = joint_source_result(&work->receiver)->half_iterations / 2.0;
    TRY(count_symbol_errors(outcome, work, radio));
    sim_square_measures(worker->link, outcome);
    if (set->loss) {
        TRY(link_receive(&work->ideal, &frame));
        outcome->measures[IDEAL_FAILS] = sim_bit_errors(work->bits, work->ideal.bits, k) > 0;
    }
    return SOFTBIT_OK;
}

static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)index, (void)call;
    const radio_link *radio = &((const settings *)worker->link->data)->radio.base;
    const workspace *work = worker->data;
    sim_save_recording(
        radio, path,
        (sim_recording){work->samples, work->bits, .noise_variance = told_variance(radio, db)});
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    link_complete(&set->radio.base, (link_source){call, .buffers = &link->buffers});
    channel_prepare(&set->channel, link, call, set->radio.base.layout.vectors);
    link->bits = set->radio.base.k;
    link->figures = figures + (set->loss ? 0 : LOSS_FIGURES);
    link->sender_kernels = "map";
    link->receiver_kernels = "joint-source demap";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.radio = joint_source_defaults(call)};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS(LINK_GROUPS(&set.radio.base),
                                               {noise_options, &set.channel}, {options, &set}),
                             .settings = &set,
                             .points = "1:0.2:1.6",
                             .prepare = prepare,
                             .save = save,
                         });
}

const command joint_source_scenario = {
    .name = "joint-source",
    .summary = "a variable-length source code and LTE's turbo code, decoded jointly",
    .details =
        "Eb is the energy per bit that enters the turbo encoder. The symbol error rate is the "
        "Levenshtein distance, in packets of 64 symbols, over the symbols sent. " SIM_SAVE_HELP,
    .example = "softbit sim joint-source --scheme 4 --modulation 16qam --ebn0 1:0.2:1.6\n"
               "softbit sim joint-source --scheme 3 --source-code 0:0.6,11:0.3,101:0.1 --ebn0 0.5",
    .common = SIM_COMMON | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    .run = run,
};
