#include "links/receivers/coloured_noise.h"
#include "base/common.h"
#include "sim/recording.h"
#include "sim/scenario.h"

typedef struct {
    link_receiver receiver;
    uint8_t *sent;
    softbit_cf32 *samples, *white;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const radio_link *radio = worker->link->data;
    const size_t samples = layout_instants(&radio->layout);
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(radio->k));
    work->samples = SIM_BUFFER(worker, softbit_cf32, samples);
    work->white = SIM_BUFFER(worker, softbit_cf32, samples + NOISE_MOST_TAPS);
    return link_receiver_open(&work->receiver, radio, &worker->buffers, worker->link->reference,
                              false);
}

static bool has_real_noise(const coloured_noise_link *set) {
    return set->config.modulation != SOFTBIT_QPSK && set->colour.real;
}

/* E|w|^2. The SNR is that of each real dimension, and QPSK has half its energy in each. */
static float noise_variance(const coloured_noise_link *set, double db) {
    const bool qpsk = set->config.modulation == SOFTBIT_QPSK;
    return (float)((qpsk || has_real_noise(set) ? 1 : 2) / sim_ratio(db));
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const coloured_noise_link *set = worker->link->data;
    const frame_layout *layout = &set->base.layout;
    workspace *work = worker->data;
    const double variance = noise_variance(set, batch->db);
    const bool real = has_real_noise(set);

    sim_bits(batch->random, work->sent, set->base.k);
    TRY(link_transmit(&work->receiver, work->samples, work->sent));
    layout_insert_pilots(layout, work->samples);
    add_coloured_noise(&set->colour, work->samples, work->white, batch->random,
                       layout_instants(layout), real ? 2 * variance : variance, real);

    const link_frame frame = layout->pilots
                                 ? link_frame_of_pilots(&work->receiver, work->samples, variance)
                                 : (link_frame){work->samples, .noise_variance = variance};
    TRY(link_receive(&work->receiver, &frame));
    batch->outcomes->bit_errors = sim_bit_errors(work->sent, work->receiver.bits, set->base.k);
    return SOFTBIT_OK;
}

static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)index, (void)call;
    const coloured_noise_link *set = worker->link->data;
    const workspace *work = worker->data;
    sim_save_recording(
        &set->base, path,
        (sim_recording){work->samples, work->sent, .noise_variance = noise_variance(set, db)});
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    coloured_noise_link *set = link->data = data;
    link_complete(&set->base, (link_source){call, .buffers = &link->buffers});
    link->bits = set->base.k;
    link->sender_kernels = "map";
    link->receiver_kernels = "coloured-noise";
    link->start_worker = start_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    coloured_noise_link set = coloured_noise_defaults();
    set.noise.model = "ar:0.9";
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS(LINK_GROUPS(&set.base)),
                             .settings = &set,
                             .snr = true,
                             .points = "-12.5:0.25:-11.25",
                             .prepare = prepare,
                             .save = save,
                         });
}

const command coloured_noise_scenario = {
    .name = "coloured-noise",
    .summary = "turbo decoding with prediction of coloured noise",
    .details =
        "The SNR is the signal's power over the noise's, in each real dimension that carries "
        "a bit. FIR taps are scaled to unit energy. " SIM_SAVE_HELP,
    .example =
        "softbit sim coloured-noise --noise ar:0.9 --order 1 --snr -12.5:0.25:-11.25\n"
        "softbit sim coloured-noise --noise fir:1,2,3,4,5,6 --predictor estimated --snr -8.5",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    .run = run,
};
