#include <softbit/interleaver.h>
#include <softbit/ref/coloured_noise.h>

#include "base/common.h"
#include "links/noise_colour.h"
#include "sim/scenario.h"

typedef struct {
    const char *noise;
    uint32_t k, order, estimated;
    softbit_modulation modulation;
    softbit_stop stop;
    uint64_t interleaver_seed;

    noise_colour colour;
    softbit_noise_model model; /* of variance 1 */
    softbit_coloured_noise_config config;
    softbit_turbo_options options;
    size_t samples;
} settings;

static const choice modulation_choices[] = {
    {"bpsk", SOFTBIT_BPSK_REAL}, {"qpsk", SOFTBIT_QPSK}, {0}};
static const choice predictor_choices[] = {{"known", false}, {"estimated", true}, {0}};
static const choice stops_without_crc[] = {
    {"never", SOFTBIT_STOP_NEVER}, {"agreement", SOFTBIT_STOP_AGREEMENT}, {0}};

static const option options[] = {
    OPTION(settings, noise, "noise", "MODEL",
           "ar:A for w(n) = A w(n-1) + white noise, or fir:TAP,TAP,...; a complex number is 1+12j"),
    OPTION(settings, order, "order", "P", "of the prediction; 0 is the conventional decoder",
           .max = SOFTBIT_NOISE_MAX_ORDER),
    OPTION(settings, modulation, "modulation", "M",
           "by default bpsk, or qpsk if the noise model is complex", .choices = modulation_choices,
           .no_default = true),
    OPTION(settings, estimated, "predictor", "NAME",
           "whether the receiver is told the noise, or estimates it from each frame",
           .choices = predictor_choices),
    OPTION(settings, k, "k", "K", "information bits per frame", .min = SOFTBIT_COLOURED_NOISE_MIN_K,
           .max = SOFTBIT_COLOURED_NOISE_MAX_K),
    OPTION(settings, stop, "stop", "RULE", "end a frame early", .choices = stops_without_crc),
    OPTION(settings, interleaver_seed, "interleaver-seed", "N",
           "the seed of the random interleaver"),
    {0},
};

typedef struct {
    softbit_coloured_noise_receiver *receiver;
    uint8_t *sent, *decided, *code;
    softbit_cf32 *samples, *white;
    softbit_cf64 *exact;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->k));
    work->decided = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->k));
    work->code = SIM_BUFFER(worker, uint8_t,
                            bytes_for_bits(SOFTBIT_COLOURED_NOISE_CODE_BITS((size_t)set->k)));
    work->samples = SIM_BUFFER(worker, softbit_cf32, set->samples);
    work->white = SIM_BUFFER(worker, softbit_cf32, set->samples + NOISE_MOST_TAPS);
    work->exact = SIM_BUFFER(worker, softbit_cf64, set->samples);
    SIM_OBJECT(worker, softbit_coloured_noise_receiver, work->receiver, &set->config);
    return SOFTBIT_OK;
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const workspace *work = worker->data;
    const bool qpsk = set->modulation == SOFTBIT_QPSK;
    /* The SNR is that of each real dimension, and unit-energy QPSK has half its energy in each. */
    softbit_noise_model model = set->model;
    model.noise_variance = (float)((qpsk ? 1 : 2) / sim_ratio(batch->db));

    sim_bits(batch->random, work->sent, set->k);
    TRY(softbit_coloured_noise_encode(work->code, work->sent, &set->config));
    TRY(softbit_map_cf32(link->backend, work->samples, work->code, set->samples,
                         &(softbit_constellation){.modulation = set->modulation}));
    add_coloured_noise(&set->colour, work->samples, work->white, batch->random, set->samples,
                       model.noise_variance, !qpsk && set->colour.real);

    const softbit_noise_model *told = set->estimated ? NULL : &model;
    if (link->reference) {
        samples_widen(work->exact, work->samples, set->samples);
        TRY(softbit_ref_coloured_noise_receive(work->decided, NULL, NULL, work->exact, told,
                                               &set->config, &set->options));
    } else {
        TRY(softbit_coloured_noise_receive_cf32(work->receiver, work->decided, NULL, NULL,
                                                work->samples, told, &set->options));
    }
    batch->outcomes->bit_errors = sim_bit_errors(work->sent, work->decided, set->k);
    return SOFTBIT_OK;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    set->colour = read_noise_colour(set->noise);
    if (!option_given(call, "modulation"))
        set->modulation = set->colour.real ? SOFTBIT_BPSK_REAL : SOFTBIT_QPSK;
    softbit_cf64 correlation[SOFTBIT_NOISE_MAX_ORDER + 1];
    for (size_t lag = 0; lag <= set->order; lag++)
        correlation[lag] = noise_autocorrelation(&set->colour, lag);
    require_ok(softbit_ref_noise_model_design(&set->model, correlation, set->order), "--noise");

    uint32_t *interleaver = SIM_BUFFER(link, uint32_t, set->k);
    require_ok(softbit_interleaver_random(interleaver, set->k, set->interleaver_seed), "--k");
    set->config = (softbit_coloured_noise_config){
        sizeof set->config, link->isa,       set->k,
        set->order,         set->modulation, .interleaver = interleaver};
    set->options = (softbit_turbo_options){sizeof set->options, call->common.algorithm,
                                           call->common.iterations, .stop = set->stop};
    set->samples = (size_t)set->k * (set->modulation == SOFTBIT_QPSK ? 2 : 4);
    link->bits = set->k;
    link->sender_kernels = "map";
    link->receiver_kernels = "coloured-noise";
    link->start_worker = start_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.noise = "ar:0.9",
                    .k = 1000,
                    .order = 1,
                    .modulation = SOFTBIT_BPSK_REAL,
                    .interleaver_seed = 1};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}),
                             .settings = &set,
                             .snr = true,
                             .points = "-12.5:0.25:-11.25",
                             .prepare = prepare,
                         });
}

const command coloured_noise_scenario = {
    .name = "coloured-noise",
    .summary = "turbo decoding with prediction of coloured noise",
    .details =
        "The SNR is the signal's power over the noise's, in each real dimension that carries "
        "a bit. FIR taps are scaled to unit energy.",
    .example =
        "softbit sim coloured-noise --noise ar:0.9 --order 1 --snr -12.5:0.25:-11.25\n"
        "softbit sim coloured-noise --noise fir:1,2,3,4,5,6 --predictor estimated --snr -8.5",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
