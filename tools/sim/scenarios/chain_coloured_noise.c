#include "base/common.h"
#include "links/modulations.h"
#include "sim/channel.h"
#include "sim/transport.h"

typedef struct {
    transport_settings transport;
    channel_settings channel;
} settings;

static const option options[] = {
    OPTION(settings, transport.block.modulation, "modulation", "M", "the constellation",
           .choices = SQUARE_MODULATIONS),
    {0},
};

typedef struct {
    transport_work transport;
    softbit_whitener *whitener;
    channel_noise noise;
    softbit_cf64 *exact;
    double variance;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    const softbit_whitener_config config = {sizeof config, worker->link->isa,
                                            set->transport.block.symbols};
    work->noise = channel_noise_in(worker, &set->channel, config.max_symbols, 1);
    work->exact = SIM_BUFFER(worker, softbit_cf64, config.max_symbols);
    SIM_OBJECT(worker, softbit_whitener, work->whitener, &config);
    return transport_start(&work->transport, worker, &set->transport);
}

static void stop_worker(sim_worker *worker) { transport_stop(worker->data); }

static softbit_status receive(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    return softbit_chain_receive_coloured_cf32(t->block.chain, work->whitener, t->block.decided,
                                               &t->result, t->block.sent, &t->set->options);
}

static softbit_status receive_plainly(sim_worker *worker) {
    workspace *work = worker->data;
    const coded_block *block = &work->transport.block;
    TRY(softbit_demap_cf32(block->backend, work->transport.llr, block->sent, block->symbols,
                           &block->constellation, (float)work->variance, NULL));
    return transport_decode_plainly(&work->transport);
}

static softbit_status receive_ideally(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    samples_widen(work->exact, t->block.sent, t->block.symbols);
    return softbit_ref_chain_receive_coloured(t->ideal, t->block.decided, &t->result, work->exact,
                                              &t->set->options);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    workspace *work = worker->data;
    work->variance = sim_ratio(-batch->db);
    TRY(transport_send(&work->transport, batch->random));
    channel_add_noise(&work->noise, batch->random, work->transport.block.sent, work->variance);
    return transport_receive(worker, batch->outcomes, receive, receive_plainly, receive_ideally);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    transport_prepare(&set->transport, link, call, 1);
    channel_prepare(&set->channel, link, call, set->transport.block.symbols);
    link->receiver_kernels = "chain-decode chain-coloured whiten demap " PLAIN_KERNELS;
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.transport = {.block = {SOFTBIT_CHAIN_LTE, SOFTBIT_QPSK, .tbs = 2024},
                                  .rate = "1/3",
                                  .passes = 4},
                    .channel.noise.model = "ar:0.9"};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({transport_options, &set.transport}, {options, &set},
                                               {noise_options, &set.channel},
                                               {loss_options, &set.transport.loss}),
                             .settings = &set,
                             .snr = true,
                             .points = "-10.5:0.25:-9.5",
                             .prepare = prepare,
                         });
}

const command chain_coloured_noise_scenario = {
    .name = "chain-coloured-noise",
    .summary = "noise prediction around an LTE or NR transport block",
    .details = "The SNR is Es/N0. The receiver is told nothing about the noise. --plain is told "
               "its variance, and takes it for white.",
    .example = "softbit sim chain-coloured-noise --snr -10.5:0.25:-9.5\n"
               "softbit sim chain-coloured-noise --snr -1.5:0.25:-0.5 --plain",
    .common = TRANSPORT_COMMON,
    .run = run,
};
