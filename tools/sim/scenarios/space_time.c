#include <math.h>
#include <softbit/ref/space_time.h>

#include "base/common.h"
#include "sim/antennas.h"
#include "sim/loss.h"

enum { PUBLISHED_SYMBOLS = SOFTBIT_SPACE_TIME_LENGTH / 2, PASSES = 0 };

typedef struct {
    antenna_settings antennas;
    softbit_space_time_config config;
    softbit_space_time_options options;
    uint32_t vectors, spread;
    uint64_t interleaver_seed;
    double scale;
    loss_settings loss;

    softbit_turbo_code code;
    double bits_per_symbol; /* at the nominal rate of 1/2 */
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const choice cancellations[] = {
    {"fixed-filter", SOFTBIT_CANCEL_FIXED_FILTER},
    {"sample-variance", SOFTBIT_CANCEL_SAMPLE_VARIANCE},
    {"new-filter", SOFTBIT_CANCEL_NEW_FILTER},
    {0},
};

static const option options[] = {
    OPTION(settings, config.fading_blocks, "fading-blocks", "F", "channels that a frame sees",
           .min = 1, .max = 1 << 15),
    OPTION(settings, options.cancellations, "cancellations", "K", "passes after the first",
           .max = SOFTBIT_SPACE_TIME_MAX_CANCELLATIONS),
    OPTION(settings, options.canceller, "canceller", "NAME", "what each of them does",
           .choices = cancellations),
    OPTION(settings, scale, "scale", "S",
           "on Max-Log's extrinsics (default: 0.9, 0.8 and 0.75 for K = 0, 1 and more)",
           .min = 0.001, .max = 1),
    OPTION(settings, vectors, "vectors", "N",
           "in a frame (default: 2080 symbols, rounded up to fill the fading blocks)", .min = 1,
           .max = 1 << 15),
    OPTION(settings, spread, "spread", "S", "of an S-random turbo interleaver; 0: plain random",
           .max = 1 << 15),
    OPTION(settings, interleaver_seed, "interleaver-seed", "N", "picks both interleavers"),
    OPTION(settings, options.stop, "stop", "RULE",
           "end a frame early; a CRC is in its last 24 bits, and stands for the paper's genie",
           .choices = stop_choices),
    {0},
};

typedef struct {
    antenna_channel channel;
    softbit_space_time_transmitter *transmitter;
    softbit_space_time_receiver *receiver;
    softbit_ref_space_time_receiver *ideal;
    uint8_t *sent, *decided;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const size_t blocks = set->config.fading_blocks;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->channel = antenna_channel_in(worker, set->antennas, blocks, set->vectors / blocks);
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->code.k));
    work->decided = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->code.k));
    SIM_OBJECT(worker, softbit_space_time_transmitter, work->transmitter, &set->code, &set->config);
    if (worker->link->reference || loss_is_wanted(set->loss))
        TRY(softbit_ref_space_time_receiver_create(&work->ideal, &set->code, &set->config));
    SIM_OBJECT(worker, softbit_space_time_receiver, work->receiver, &set->code, &set->config);
    return SOFTBIT_OK;
}

static void stop_worker(sim_worker *worker) {
    const workspace *work = worker->data;
    softbit_ref_space_time_receiver_destroy(work->ideal);
}

static softbit_status send(workspace *work, const settings *set, const sim_batch *batch) {
    sim_bits(batch->random, work->sent, set->code.k);
    TRY(sim_end_in_crc(work->channel.link, work->sent, set->code.k, set->options.stop));
    TRY(softbit_space_time_transmit_cf32(work->transmitter, work->channel.symbols, work->sent));
    antenna_channel_send(&work->channel, batch->random, batch->db, set->bits_per_symbol);
    return SOFTBIT_OK;
}

static softbit_status receive(const workspace *work, const settings *set,
                              softbit_space_time_result *result) {
    const antenna_channel *channel = &work->channel;
    const float noise = (float)channel->noise_variance;
    if (set->antennas.floats)
        return softbit_space_time_receive_cf32(work->receiver, work->decided, NULL, result,
                                               channel->received.floats, channel->channels.floats,
                                               noise, &set->options);
    antenna_channel_round(channel);
    return softbit_space_time_receive_ci16(work->receiver, work->decided, NULL, result,
                                           channel->received.q12, channel->channels.q12, noise,
                                           &set->options);
}

static softbit_status receive_ideally(const workspace *work, const settings *set,
                                      softbit_space_time_result *result) {
    const antenna_channel *channel = &work->channel;
    antenna_channel_widen(channel);
    return softbit_ref_space_time_receive(work->ideal, work->decided, NULL, result,
                                          channel->received.doubles, channel->channels.doubles,
                                          channel->noise_variance, &set->options);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data;
    sim_outcome *outcome = batch->outcomes;
    softbit_space_time_result result;
    TRY(send(work, set, batch));
    TRY(link->reference ? receive_ideally(work, set, &result) : receive(work, set, &result));
    outcome->bit_errors = sim_bit_errors(work->sent, work->decided, link->bits);
    outcome->measures[PASSES] = result.passes;
    if (!loss_needs_ideal(set->loss, outcome, (double)result.weakest_llr / SOFTBIT_LLR_PER_NAT))
        return SOFTBIT_OK;
    TRY(receive_ideally(work, set, NULL));
    loss_record(outcome, sim_bit_errors(work->sent, work->decided, link->bits), link->bits);
    return SOFTBIT_OK;
}

/* Returns the length of a codeword, which must be even. */
static size_t size_frame(settings *set) {
    const size_t vector_bits = antenna_settings_complete(&set->antennas);
    const size_t unit =
        (vector_bits * set->config.fading_blocks % 2 + 1) * set->config.fading_blocks;
    const size_t least_bits = 2 * (sim_crc_bits(set->options.stop) + 3);
    if (!set->vectors)
        set->vectors =
            (uint32_t)round_up(divide_up(PUBLISHED_SYMBOLS, set->antennas.streams), unit);
    if (set->vectors % unit != 0)
        fail("--vectors: found %u, expected a multiple of %zu, for whole steps and fading blocks",
             set->vectors, unit);
    if (set->vectors * vector_bits < least_bits)
        fail("--vectors: found %u, expected at least %zu code bits in a frame", set->vectors,
             least_bits);
    set->bits_per_symbol = (double)vector_bits / set->antennas.streams / 2;
    return set->vectors * vector_bits;
}

static void complete_options(settings *set, const invocation *call) {
    const softbit_algorithm asked = call->common.algorithm;
    const bool scales = set->scale > 0 && set->scale < 1;
    if (scales && asked == SOFTBIT_LOGMAP)
        fail("--scale: found %g, expected 1 with --algorithm logmap", set->scale);
    set->options.algorithm = scales ? SOFTBIT_SCALED : asked;
    set->options.iterations = call->common.iterations;
    set->options.scale_q15 = (uint32_t)fmin(round(ldexp(set->scale, 15)), INT16_MAX);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    const size_t length = size_frame(set);
    uint32_t *tables = SIM_BUFFER(link, uint32_t, 3 * length / 2);
    require_ok(
        softbit_space_time_code(&set->code, tables, length, set->spread, set->interleaver_seed),
        "--spread");
    set->config.isa = link->isa;
    set->config.antennas = set->antennas.antennas;
    set->config.streams = set->antennas.streams;
    set->config.modulation = set->antennas.modulation;
    complete_options(set, call);

    if (link->reference && loss_is_wanted(set->loss))
        fail("--loss: the reference is the ideal receiver, so expected --engine fixed");
    sim_figure *figure = set->figures;
    if (set->options.stop != SOFTBIT_STOP_NEVER)
        *figure++ = (sim_figure){"mean_passes", "passes", SIM_MEAN, PASSES, .linear = true};
    loss_add_figures(figure, set->loss);
    link->figures = set->figures;
    link->bits = set->code.k;
    link->sender_kernels = "map";
    link->receiver_kernels = "space-time mmse turbo";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.antennas = {.antennas = 16, .modulation = SOFTBIT_QPSK},
                    .config = {.size = sizeof set.config, .fading_blocks = 1},
                    .options = {.size = sizeof set.options},
                    .interleaver_seed = 1};
    call->common.iterations = 10;
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({antenna_options, &set.antennas}, {options, &set},
                                               {loss_options, &set.loss}),
                             .settings = &set,
                             .points = "3.5:0.5:6",
                             .prepare = prepare,
                         });
}

const command space_time_scenario = {
    .name = "space-time",
    .summary = "a space-time turbo code, and its doubly iterative MMSE receiver",
    .details = "Eb is the energy at all receive antennas, at the nominal rate of 1/2.",
    .example =
        "softbit sim space-time --cancellations 1 --algorithm logmap --ebn0 3.5:0.25:5\n"
        "softbit sim space-time --antennas 4 --modulation 16qam --fading-blocks 26 --ebn0 8:1:11",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
