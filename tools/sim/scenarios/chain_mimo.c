#include "base/common.h"
#include "sim/antennas.h"
#include "sim/transport.h"

typedef struct {
    antenna_settings antennas;
    transport_settings transport;
} settings;

typedef struct {
    transport_work transport;
    antenna_channel channel;
    size_t vectors;
    softbit_mmse *mmse;
    softbit_ref_mmse *ideal_mmse;
    softbit_cf32 *estimates; /* for --plain, in either format */
    float *variances;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    TRY(transport_start(&work->transport, worker, &set->transport));
    const size_t symbols = work->transport.block.symbols;
    work->vectors = symbols / set->antennas.streams;
    work->channel = antenna_channel_in(worker, set->antennas, work->vectors, 1);
    work->transport.block.sent = work->channel.symbols;
    work->estimates = SIM_BUFFER(worker, softbit_cf32, symbols);
    work->variances = SIM_BUFFER(worker, float, symbols);
    const softbit_mmse_config mmse = {sizeof mmse, worker->link->isa, set->antennas.antennas,
                                      set->antennas.streams, .max_filters = 1};
    SIM_OBJECT(worker, softbit_mmse, work->mmse, &mmse);
    return softbit_ref_mmse_create(&work->ideal_mmse, &mmse);
}

static void stop_worker(sim_worker *worker) {
    workspace *work = worker->data;
    softbit_ref_mmse_destroy(work->ideal_mmse);
    transport_stop(&work->transport);
}

static softbit_status receive(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    const antenna_channel *channel = &work->channel;
    const float noise = (float)channel->noise_variance;
    if (channel->settings.floats)
        return softbit_chain_receive_mimo_cf32(t->block.chain, work->mmse, t->block.decided,
                                               &t->result, channel->received.floats,
                                               channel->channels.floats, noise, &t->set->options);
    antenna_channel_round(channel);
    return softbit_chain_receive_mimo_ci16(t->block.chain, work->mmse, t->block.decided, &t->result,
                                           channel->received.q12, channel->channels.q12, noise,
                                           &t->set->options);
}

static softbit_status receive_linearly(sim_worker *worker) {
    workspace *work = worker->data;
    TRY(antenna_channel_detect(&work->channel, work->mmse, work->transport.llr, work->estimates,
                               work->variances, &work->transport.block.constellation,
                               SOFTBIT_MAXLOG));
    return transport_decode_plainly(&work->transport);
}

static softbit_status receive_ideally(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    const antenna_channel *channel = &work->channel;
    antenna_channel_widen(channel);
    return softbit_ref_chain_receive_mimo(t->ideal, work->ideal_mmse, t->block.decided, &t->result,
                                          channel->received.doubles, channel->channels.doubles,
                                          channel->noise_variance, &t->set->options);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    workspace *work = worker->data;
    const coded_block *block = &work->transport.block;
    TRY(transport_send(&work->transport, batch->random));
    antenna_channel_send(&work->channel, batch->random, batch->db,
                         (double)block->tbs / (double)block->symbols);
    return transport_receive(worker, batch->outcomes, receive, receive_linearly, receive_ideally);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    antenna_settings_complete(&set->antennas);
    set->transport.block.modulation = set->antennas.modulation;
    transport_prepare(&set->transport, link, call, set->antennas.streams);
    channel_prepare(&set->antennas.channel, link, call,
                    set->transport.block.symbols / set->antennas.streams);
    link->receiver_kernels = "chain-decode chain-mimo mmse soft-map demap " PLAIN_KERNELS;
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {
        .antennas = {.antennas = 4, .modulation = SOFTBIT_QAM16},
        .transport = {.block = {SOFTBIT_CHAIN_NR, .tbs = 4096}, .rate = "1/2", .passes = 4}};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({transport_options, &set.transport},
                                               {antenna_options, &set.antennas},
                                               ANTENNA_CHANNEL_GROUPS(set.antennas),
                                               {fading_block_options, &set.antennas.channel},
                                               {loss_options, &set.transport.loss}),
                             .settings = &set,
                             .points = "6.75:0.25:7.5",
                             .prepare = prepare,
                         });
}

const command chain_mimo_scenario = {
    .name = "chain-mimo",
    .summary = "the doubly iterative MIMO receiver around an LTE or NR transport block",
    .details = "By default each vector has a channel of its own. Eb is the energy at all receive "
               "antennas. --plain is linear MMSE. The iterations are those of one pass.",
    .example = "softbit sim chain-mimo --ebn0 6.75:0.25:7.5\n"
               "softbit sim chain-mimo --ebn0 8.5:0.25:9.5 --plain --iterations 20",
    .common = TRANSPORT_COMMON,
    .run = run,
};
