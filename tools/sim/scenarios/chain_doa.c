#include <math.h>
#include <softbit/ref/doa.h>

#include "base/common.h"
#include "links/doa_setup.h"
#include "links/modulations.h"
#include "sim/channel.h"
#include "sim/transport.h"

typedef struct {
    transport_settings transport;
    array_settings array;
    channel_settings noise;
    softbit_doa_receiver_config finder;
    double degrees;
    uint32_t estimated;
} settings;

static const choice channel_choices[] = {{"known", false}, {"estimated", true}, {0}};

static const option options[] = {
    OPTION(settings, transport.block.modulation, "modulation", "M", "the constellation",
           .choices = SQUARE_MODULATIONS),
    OPTION(settings, finder.antennas, "antennas", "N", "their number", .min = 1,
           .max = SOFTBIT_ARRAY_MAX_ANTENNAS),
    OPTION(settings, degrees, "angle", "DEGREES", "the source's, from broadside", .min = -180,
           .max = 180),
    OPTION(settings, estimated, "channel", "NAME",
           "whether the receiver is told the gain, the phase and the noise level",
           .choices = channel_choices),
    {0},
};

enum { SQUARED_ERROR = TRANSPORT_MEASURES, FOURTH_POWER };

typedef struct {
    transport_work transport;
    softbit_doa_receiver *finder;
    softbit_ref_doa_receiver *ideal_finder;
    softbit_cf32 *snapshots, *beam;
    softbit_cf64 *exact;
    size_t antennas;
    channel_noise noise; /* of one antenna, or of all if it is white */
    softbit_doa_options known;
    softbit_doa_result direction;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->antennas = set->finder.antennas;
    work->snapshots = SIM_BUFFER(worker, softbit_cf32, work->antennas * set->finder.max_snapshots);
    work->exact = SIM_BUFFER(worker, softbit_cf64, work->antennas * set->finder.max_snapshots);
    work->beam = SIM_BUFFER(worker, softbit_cf32, set->finder.max_snapshots);
    const size_t run = set->finder.max_snapshots * (set->noise.colour ? 1 : work->antennas);
    work->noise = channel_noise_in(worker, &set->noise, run, 1);
    SIM_OBJECT(worker, softbit_doa_receiver, work->finder, &set->finder);
    TRY(softbit_ref_doa_receiver_create(&work->ideal_finder, &set->finder));
    return transport_start(&work->transport, worker, &set->transport);
}

static void stop_worker(sim_worker *worker) {
    workspace *work = worker->data;
    softbit_ref_doa_receiver_destroy(work->ideal_finder);
    transport_stop(&work->transport);
}

static softbit_status receive(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    return softbit_chain_receive_doa_cf32(t->block.chain, work->finder, t->block.decided,
                                          &t->result, &work->direction, work->snapshots,
                                          work->antennas, &work->known, &t->set->options);
}

/* It steers by the estimate that knows no code. */
static softbit_status receive_plainly(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    const coded_block *block = &work->transport.block;
    const softbit_doa_result *found = &work->direction;
    TRY(softbit_doa_receive_cf32(work->finder, NULL, &work->direction, work->snapshots, NULL,
                                 work->antennas, block->symbols, &work->known));
    softbit_cf32 weights[SOFTBIT_ARRAY_MAX_ANTENNAS];
    TRY(softbit_array_steer(block->backend, weights, set->finder.positions, work->antennas,
                            found->angle));
    const float scale = 1 / (found->gain * (float)work->antennas);
    const float re = scale * cosf(found->phase), im = scale * sinf(found->phase);
    for (softbit_cf32 *w = weights; w < weights + work->antennas; w++)
        *w = (softbit_cf32){w->re * re - w->im * im, w->re * im + w->im * re};
    TRY(softbit_array_beamform_cf32(block->backend, work->beam, work->snapshots, weights,
                                    work->antennas, block->symbols));
    TRY(softbit_demap_cf32(block->backend, work->transport.llr, work->beam, block->symbols,
                           &block->constellation, found->noise_variance * scale / found->gain,
                           NULL));
    return transport_decode_plainly(&work->transport);
}

static softbit_status receive_ideally(sim_worker *worker) {
    workspace *work = worker->data;
    transport_work *t = &work->transport;
    samples_widen(work->exact, work->snapshots, work->antennas * t->block.symbols);
    return softbit_ref_chain_receive_doa(t->ideal, work->ideal_finder, t->block.decided, &t->result,
                                         &work->direction, work->exact, work->antennas,
                                         &work->known, &t->set->options);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    const coded_block *block = &work->transport.block;
    const double angle = set->degrees * DEGREE, variance = sim_ratio(-batch->db);
    uint32_t turn;
    TRY(transport_send(&work->transport, batch->random));
    sim_words(batch->random, &turn, 1);
    TRY(doa_spread(work->snapshots, block->sent, block->symbols, &set->finder, angle,
                   set->estimated ? ldexp(turn, -32) * 360 * DEGREE : 0));
    for (size_t at = 0; at < work->antennas * block->symbols; at += work->noise.instants)
        channel_add_noise(&work->noise, batch->random, work->snapshots + at, variance);
    work->known = (softbit_doa_options){.size = sizeof work->known,
                                        .noise_variance = set->estimated ? 0 : (float)variance,
                                        .gain = set->estimated ? 0 : 1};
    TRY(transport_receive(worker, batch->outcomes, receive, receive_plainly, receive_ideally));
    batch->outcomes->measures[SQUARED_ERROR] =
        pow(remainder(work->direction.angle - angle, 360 * DEGREE), 2);
    sim_square_measures(worker->link, batch->outcomes);
    return SOFTBIT_OK;
}

static double data_aided_bound(const sim_link *link, double db) {
    const settings *set = link->data;
    const softbit_doa_options told = {sizeof told, SOFTBIT_DOA_DATA_AIDED,
                                      .gain = set->estimated ? 0 : 1};
    double variance = NAN;
    softbit_ref_doa_bound(&variance, &set->finder, set->degrees * DEGREE, sim_ratio(db), &told);
    return variance;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    transport_settings *transport = &set->transport;
    transport_prepare(transport, link, call, 1);
    if (transport->block.symbols > SOFTBIT_DOA_MAX_SNAPSHOTS)
        fail("--tbs: found a block of %u symbols, expected at most %d",
             (unsigned)transport->block.symbols, SOFTBIT_DOA_MAX_SNAPSHOTS);
    const uint32_t antennas = array_lay_out(&set->array, call, set->finder.antennas);
    if (option_given(call, "antennas") && antennas != set->finder.antennas)
        fail("%s: found %u positions, expected the %u of --antennas", set->array.path,
             (unsigned)antennas, (unsigned)set->finder.antennas);
    channel_prepare(&set->noise, link, call, transport->block.symbols);
    require_in_sight(&set->array, set->degrees);
    set->finder = (softbit_doa_receiver_config){
        sizeof set->finder,          link->isa,
        transport->block.modulation, antennas,
        transport->block.symbols,    .positions = set->array.positions};
    sim_figure *figures = transport->figures + transport->figure_count;
    figures[0] = (sim_figure){"mse",
                              "mean squared error (rad²)",
                              SIM_MEAN,
                              SQUARED_ERROR,
                              .headline = true,
                              .squares = FOURTH_POWER};
    figures[1] = (sim_figure){"crlb_da", "data-aided bound", SIM_EXACT, .exact = data_aided_bound,
                              .beside = "mse"};
    link->receiver_kernels = "chain-decode chain-doa doa-receiver array demap " PLAIN_KERNELS;
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.transport = {.block = {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, .tbs = 1000},
                                  .rate = "1/2",
                                  .passes = 4},
                    .array = array_defaults,
                    .finder.antennas = 4,
                    .degrees = 20};
    return sim_run(call,
                   &(sim_scenario){
                       .options = GROUPS({transport_options, &set.transport}, {options, &set},
                                         {array_options, &set.array}, {noise_options, &set.noise}),
                       .settings = &set,
                       .snr = true,
                       .points = "-2:1:4",
                       .frames = 1000,
                       .prepare = prepare,
                   });
}

const command chain_doa_scenario = {
    .name = "chain-doa",
    .summary = "code-aided direction finding on an LTE or NR transport block",
    .details = "The SNR is that at one antenna. mse is the angle's mean squared error, in rad^2. "
               "--plain is the non-data-aided estimator, which cannot tell an estimated phase from "
               "its quarter turns.",
    .example = "softbit sim chain-doa --standard nr --snr -2:1:4",
    .common = TRANSPORT_COMMON,
    .run = run,
};
