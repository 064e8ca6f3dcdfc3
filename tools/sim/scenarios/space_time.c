#include "links/receivers/space_time.h"
#include "base/common.h"
#include "links/complex_numbers.h"
#include "sim/antennas.h"
#include "sim/loss.h"
#include "sim/recording.h"

enum { PASSES = 0 };

typedef struct {
    space_time_link radio;
    antenna_settings antennas; /* whose sizes and modulation are copies of the link's */
    loss_settings loss;
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

typedef struct {
    antenna_channel channel;
    link_receiver receiver, ideal;
    uint8_t *sent;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const space_time_link *radio = &set->radio;
    const frame_layout *layout = &radio->base.layout;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->channel =
        antenna_channel_in(worker, set->antennas, layout->blocks, layout->pilots + layout->vectors);
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(radio->code.k));
    if (loss_is_wanted(set->loss))
        TRY(link_receiver_open(&work->ideal, &radio->base, &worker->buffers, true, false));
    return link_receiver_open(&work->receiver, &radio->base, &worker->buffers,
                              worker->link->reference, false);
}

static void stop_worker(sim_worker *worker) {
    workspace *work = worker->data;
    link_receiver_close(&work->receiver);
    link_receiver_close(&work->ideal);
}

static softbit_status send(workspace *work, const space_time_link *radio, const sim_batch *batch) {
    const softbit_constellation points = {.modulation = radio->config.modulation};
    sim_bits(batch->random, work->sent, radio->code.k);
    TRY(sim_end_in_crc(work->channel.link, work->sent, radio->code.k, radio->options.stop));
    TRY(link_transmit(&work->receiver, work->channel.symbols, work->sent));
    layout_insert_pilots(&radio->base.layout, work->channel.symbols);
    antenna_channel_send(&work->channel, batch->random, batch->db,
                         (double)softbit_bits_per_symbol(&points) / 2);
    return SOFTBIT_OK;
}

/* With pilots it is that beside a signal of unit power, or NaN if they are to measure it. */
static double told_variance(const antenna_channel *channel, const frame_layout *layout) {
    if (layout->pilots == 0)
        return channel->noise_variance;
    if (layout_measures_noise(layout))
        return NAN;
    return channel->noise_variance * (double)(layout->blocks * layout->channels) /
           c_energy(channel->channels.floats, channel->channels.count);
}

static softbit_status receive_in_q12(workspace *work, const space_time_link *radio,
                                     const link_frame *frame) {
    const antenna_channel *channel = &work->channel;
    space_time_state *state = work->receiver.state;
    sim_to_q12(channel->link, channel->received.q12, frame->samples,
               layout_data_samples(&radio->base.layout));
    sim_to_q12(channel->link, channel->channels.q12, frame->gains, channel->channels.count);
    return softbit_space_time_receive_ci16(state->kernel, work->receiver.bits, NULL, &state->result,
                                           channel->received.q12, channel->channels.q12,
                                           (float)frame->noise_variance, &radio->options);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const frame_layout *layout = &set->radio.base.layout;
    workspace *work = worker->data;
    const antenna_channel *channel = &work->channel;
    sim_outcome *outcome = batch->outcomes;
    TRY(send(work, &set->radio, batch));
    const double told = told_variance(channel, layout);
    const link_frame frame =
        layout->pilots ? link_frame_of_pilots(&work->receiver, channel->received.floats, told)
                       : (link_frame){channel->received.floats, channel->channels.floats,
                                      .noise_variance = told};
    TRY(link->reference || set->antennas.floats ? link_receive(&work->receiver, &frame)
                                                : receive_in_q12(work, &set->radio, &frame));
    const softbit_space_time_result *result = &((space_time_state *)work->receiver.state)->result;
    outcome->bit_errors = sim_bit_errors(work->sent, work->receiver.bits, link->bits);
    outcome->measures[PASSES] = result->passes;
    if (!loss_needs_ideal(set->loss, outcome, (double)result->weakest_llr / SOFTBIT_LLR_PER_NAT))
        return SOFTBIT_OK;
    TRY(link_receive(&work->ideal, &frame));
    loss_record(outcome, sim_bit_errors(work->sent, work->ideal.bits, link->bits), link->bits);
    return SOFTBIT_OK;
}

static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)index, (void)db, (void)call;
    const radio_link *radio = &((const settings *)worker->link->data)->radio.base;
    const workspace *work = worker->data;
    const antenna_channel *channel = &work->channel;
    sim_save_recording(radio, path,
                       (sim_recording){channel->received.floats, work->sent,
                                       channel->channels.floats,
                                       .noise_variance = told_variance(channel, &radio->layout)});
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    const space_time_link *radio = &set->radio;
    link_complete(&set->radio.base, (link_source){call, .buffers = &link->buffers});
    set->antennas.antennas = radio->config.antennas;
    set->antennas.streams = radio->config.streams;
    set->antennas.modulation = radio->config.modulation;
    channel_prepare(&set->antennas.channel, link, call, radio->vectors);
    if (radio->base.layout.pilots && set->antennas.estimation_error > 0)
        fail("--estimation-error: the pilots give the estimate, so expected none with them");

    if (link->reference && loss_is_wanted(set->loss))
        fail("--loss: the reference is the ideal receiver, so expected --engine fixed");
    sim_figure *figure = set->figures;
    if (radio->options.stop != SOFTBIT_STOP_NEVER)
        *figure++ = (sim_figure){"mean_passes", "passes", SIM_MEAN, PASSES, .linear = true};
    loss_add_figures(figure, set->loss);
    link->figures = set->figures;
    link->bits = radio->code.k;
    link->sender_kernels = "map";
    link->receiver_kernels = "space-time mmse turbo";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.radio = space_time_defaults(call)};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS(
                                 LINK_GROUPS(&set.radio.base), {antenna_options, &set.antennas},
                                 ANTENNA_CHANNEL_GROUPS(set.antennas), {loss_options, &set.loss}),
                             .settings = &set,
                             .points = "3.5:0.5:6",
                             .prepare = prepare,
                             .save = save,
                         });
}

const command space_time_scenario = {
    .name = "space-time",
    .summary = "a space-time turbo code, and its doubly iterative MMSE receiver",
    .details = "Eb is the energy at all receive antennas, at the nominal rate of 1/2. Pilots are "
               "not charged for. " SIM_SAVE_HELP,
    .example =
        "softbit sim space-time --cancellations 1 --algorithm logmap --ebn0 3.5:0.25:5\n"
        "softbit sim space-time --antennas 4 --modulation 16qam --fading-blocks 26 --ebn0 8:1:11",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    .run = run,
};
