#include <math.h>

#include "base/common.h"
#include "links/complex_numbers.h"
#include "sim/modem.h"

typedef struct {
    uint32_t k;
    modem_settings modem;
} settings;

static const option options[] = {
    OPTION(settings, k, "k", "K", "bits per frame", .min = 1, .max = 1 << 20),
    {0},
};

typedef struct {
    modem *modem;
    uint8_t *sent, *decided;
    softbit_llr *llr;
    double *nats;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->modem =
        modem_create(worker, set->modem, (modem_frame){.code_bits = set->k, .uncoded = true});
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->k));
    work->decided = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->k));
    work->llr = SIM_BUFFER(worker, softbit_llr, round_up(set->k, 8));
    work->nats = SIM_BUFFER(worker, double, set->k);
    return SOFTBIT_OK;
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const size_t k = worker->link->bits;
    const workspace *work = worker->data;
    sim_bits(batch->random, work->sent, k);
    if (worker->link->reference) {
        TRY(modem_nats(work->modem, work->nats, work->sent, batch->random, batch->db));
        for (size_t i = 0; i < k; i++)
            work->llr[i] = work->nats[i] < 0 ? -1 : 1;
    } else {
        TRY(modem_llrs(work->modem, work->llr, work->sent, batch->random, batch->db));
    }
    for (size_t byte = 0; byte < bytes_for_bits(k); byte++) {
        unsigned signs = 0;
        for (size_t i = 0; i < 8; i++)
            signs = signs << 1 | (work->llr[8 * byte + i] < 0);
        work->decided[byte] = (uint8_t)signs;
    }
    batch->outcomes->bit_errors = sim_bit_errors(work->sent, work->decided, k);
    return SOFTBIT_OK;
}

/* Craig's integral of the gain's moment-generating function, by the midpoint rule. */
static double rician_tail(double ratio, double k) {
    enum { STEPS = 1000 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        const double s = ratio / pow(sin(90 * DEGREE * (i + 0.5) / STEPS), 2);
        sum += (1 + k) / (1 + k + s) * exp(-k * s / (1 + k + s));
    }
    return sum / STEPS / 2;
}

/* The chance that noise passes a distance d, where `ratio` is d^2 / N0. */
static double tail(double ratio, const channel_settings *channel) {
    if (channel->fading == FADING_NONE)
        return erfc(sqrt(ratio)) / 2;
    if (channel->fading == FADING_RICIAN)
        return rician_tail(ratio, channel->k_factor);
    return 0.5 / (1 + ratio + sqrt(ratio * (1 + ratio)));
}

/* Each axis is Gray-coded PAM. Sum, over the levels sent and those decided, the bits that differ.
 */
static double exact_ber(const sim_link *link, double db) {
    const modem_settings *set = &((const settings *)link->data)->modem;
    const int axis_bits = ((int)set->modulation + 1) / 2, levels = 1 << axis_bits;
    const double half_gap = 3 * axis_bits * sim_ratio(db) / (levels * levels - 1); /* squared */
    double wrong = 0;
    for (int sent = 0; sent < levels; sent++)
        for (int decided = sent + 1; decided < levels; decided++) {
            const int near = 2 * (decided - sent) - 1, far = near + 2;
            const double chance =
                tail(near * near * half_gap, &set->channel) -
                (decided + 1 < levels ? tail(far * far * half_gap, &set->channel) : 0);
            const unsigned differing = (unsigned)(sent ^ decided);
            wrong += 2 * chance * __builtin_popcount(differing ^ differing >> 1);
        }
    return wrong / levels / axis_bits;
}

static const sim_figure figures[] = {
    {"exact_ber", "closed form", SIM_EXACT, .exact = exact_ber, .beside = "ber"},
    {0},
};

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    modem_prepare(&set->modem, link, call, (modem_frame){.code_bits = set->k});
    link->bits = set->k;
    link->figures = set->modem.modulation == SOFTBIT_TABLE ? NULL : figures;
    link->sender_kernels = "map llr-float";
    link->receiver_kernels = "demap";
    link->start_worker = start_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.k = 1200, .modem.modulation = SOFTBIT_BPSK};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, UNCODED_MODEM_GROUPS(set.modem)),
                             .settings = &set,
                             .points = "0:1:10",
                             .prepare = prepare,
                         });
}

const command uncoded_scenario = {
    .name = "uncoded",
    .summary = "modulation alone, beside its closed form",
    .example = "softbit sim uncoded --modulation 16qam --ebn0 0:2:14 --plot uncoded.svg",
    .common = SIM_COMMON,
    .run = run,
};
