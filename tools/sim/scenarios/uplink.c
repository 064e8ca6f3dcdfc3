#include "base/common.h"
#include "base/error.h"
#include "links/modulations.h"
#include "links/stimuli/uplink_subframe.h"
#include "sim/loss.h"

typedef struct {
    uplink_setting link;
    loss_settings loss;
    softbit_turbo_options turbo;
    sim_figure figures[4];
} settings;

static const option options[] = {
    OPTION(uplink_setting, resource_blocks, "resource-blocks", "N",
           "of 12 subcarriers: a product of twos, threes and fives", .min = 1, .max = 100),
    OPTION(uplink_setting, antennas, "antennas", "N", "receive antennas", .min = 1,
           .max = SOFTBIT_COMBINE_MAX_ANTENNAS),
    OPTION(uplink_setting, modulation, "modulation", "M", "of the data",
           .choices = SQUARE_MODULATIONS),
    OPTION(uplink_setting, tbs, "tbs", "BITS", "the payload, a multiple of 8", .min = 8,
           .max = SOFTBIT_LTE_MAX_TBS),
    OPTION(uplink_setting, imbalance_db, "imbalance", "DB",
           "how much louder the last antenna's noise is", .min = 0, .max = 60),
    {0},
};

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    worker->data = SIM_BUFFER(worker, uplink_subframe, 1);
    return uplink_make(worker->data, &worker->buffers, set->link, worker->link->isa);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    uplink_subframe *link = worker->data;
    const size_t tbs = set->link.tbs;
    TRY(uplink_send(link, batch->random, batch->db));
    TRY((worker->link->reference ? uplink_receive_ideally : uplink_receive)(link, &set->turbo));
    batch->outcomes->bit_errors = sim_bit_errors(link->payload, link->decided, tbs);
    if (!set->loss.asked)
        return SOFTBIT_OK;
    TRY(uplink_receive_ideally(link, &set->turbo));
    loss_record(batch->outcomes, sim_bit_errors(link->payload, link->decided, tbs), tbs);
    return SOFTBIT_OK;
}

static void check_link(uplink_setting link) {
    uint32_t rest = link.resource_blocks;
    for (uint32_t factor = 2; factor <= 5; factor++)
        while (rest % factor == 0)
            rest /= factor;
    if (rest > 1)
        fail("--resource-blocks: found %u, expected a product of twos, threes and fives",
             (unsigned)link.resource_blocks);
    const unsigned sent = 12 * UPLINK_DATA_SYMBOLS * link.resource_blocks * link.modulation;
    if (link.tbs % 8 != 0 || link.tbs >= sent)
        fail(
            "--tbs: found %u, expected a multiple of 8 below the %u bits that the subframe carries",
            (unsigned)link.tbs, sent);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    check_link(set->link);
    loss_check_without_posteriors(set->loss, link);
    set->turbo = (softbit_turbo_options){sizeof set->turbo, call->common.algorithm,
                                         .iterations = call->common.iterations};
    loss_add_figures(set->figures, set->loss);
    link->figures = set->figures;
    link->bits = set->link.tbs;
    link->sender_kernels = "lte-encode ofdm-modulate pusch-pilots";
    link->receiver_kernels = "ofdm-demodulate equalise fft lte-decode";
    link->start_worker = start_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.link = {100, 2, 75376, SOFTBIT_QAM64, 0}};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set.link}, {loss_options, &set.loss}),
                             .settings = &set,
                             .snr = true,
                             .points = "17:1:21",
                             .prepare = prepare,
                         });
}

const command uplink_scenario = {
    .name = "uplink",
    .summary = "LTE's uplink shared channel, from samples to a payload",
    .details =
        "A frame is a subframe. Each antenna has its own Rayleigh gains on the paths of EVA, "
        "scaled to an energy of 1. The SNR is that of a subcarrier at one antenna. The "
        "receiver estimates the channel and the noise from the pilots.",
    .example = "softbit sim uplink --snr 17:1:21\n"
               "softbit sim uplink --resource-blocks 6 --modulation qpsk --tbs 600 --snr -1:1:2",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
