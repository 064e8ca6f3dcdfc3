#include <math.h>
#include <softbit/lte_turbo.h>
#include <softbit/ref/mmse.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/turbo.h>

#include "base/common.h"
#include "io/numbers/choice.h"
#include "sim/antennas.h"
#include "sim/loss.h"

typedef struct {
    antenna_settings antennas;
    softbit_turbo_code code;
    const char *puncturing, *constellation_path, *interleaver;
    loss_settings loss;
    bool integer;

    softbit_constellation constellation;
    softbit_turbo_options options;
    size_t vectors, symbols, sent_bits; /* zeros fill the last vector */
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const option options[] = {
    OPTION(settings, code.k, "k", "K", "bits per frame: a block size of LTE", .min = 40,
           .max = 6144),
    OPTION(settings, puncturing, "puncturing", "ROWS",
           "which bits and parities to send; 1,1,1 is rate 1/3"),
    CONSTELLATION_OPTION(settings, constellation_path),
    BIT_INTERLEAVER_OPTION(settings, interleaver),
    COLUMNS_OPTION,
    OPTION(settings, integer, "integer", NULL, "detect and demap in integers alone"),
    {0},
};

typedef struct {
    antenna_channel channel;
    softbit_turbo_encoder *encoder;
    uint8_t *sent, *codeword, *decided;

    softbit_mmse *mmse;
    softbit_turbo_decoder *decoder;
    void *estimates; /* in any of the three formats, as are the two below */
    void *variances, *llr;

    softbit_ref_mmse *ideal_mmse;
    softbit_ref_turbo_decoder *ideal_decoder;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->channel = antenna_channel_in(worker, set->antennas, set->vectors, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->code.k));
    work->decided = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->code.k));
    work->codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(set->sent_bits));
    work->estimates = SIM_BUFFER(worker, softbit_cf64, set->symbols);
    work->variances = SIM_BUFFER(worker, double, set->symbols);
    work->llr = SIM_BUFFER(worker, double, set->sent_bits);

    const softbit_mmse_config mmse = {sizeof mmse, worker->link->isa, set->antennas.antennas,
                                      set->antennas.streams, .max_filters = 1};
    const softbit_turbo_decoder_config turbo = {.size = sizeof turbo, .isa = worker->link->isa};
    SIM_OBJECT(worker, softbit_turbo_encoder, work->encoder, &set->code);
    SIM_OBJECT(worker, softbit_mmse, work->mmse, &mmse);
    SIM_OBJECT(worker, softbit_turbo_decoder, work->decoder, &set->code, &turbo);
    TRY(softbit_ref_mmse_create(&work->ideal_mmse, &mmse));
    return softbit_ref_turbo_decoder_create(&work->ideal_decoder, &set->code);
}

static void stop_worker(sim_worker *worker) {
    const workspace *work = worker->data;
    softbit_ref_mmse_destroy(work->ideal_mmse);
    softbit_ref_turbo_decoder_destroy(work->ideal_decoder);
}

static softbit_status detect_in_integers(const workspace *work, const settings *set) {
    const antenna_channel *channel = &work->channel;
    const softbit_backend *backend = channel->link->backend;
    const double noise_q24 = rint(channel->noise_variance * SOFTBIT_VARIANCE_ONE);
    antenna_channel_round(channel);
    TRY(softbit_mmse_detect_integer(backend, work->estimates, work->variances,
                                    channel->received.q12, channel->channels.q12, set->vectors,
                                    set->antennas.antennas, set->antennas.streams,
                                    (uint32_t)fmin(noise_q24, SOFTBIT_VARIANCE_INFINITE)));
    return softbit_demap_integer(backend, work->llr, work->estimates, set->symbols,
                                 set->constellation.modulation, 0, work->variances);
}

static softbit_status receive(const workspace *work, const settings *set,
                              softbit_turbo_result *result) {
    if (set->integer)
        TRY(detect_in_integers(work, set));
    else
        TRY(antenna_channel_detect(&work->channel, work->mmse, work->llr, work->estimates,
                                   work->variances, &set->constellation, set->options.algorithm));
    return softbit_turbo_decode(work->decoder, work->decided, NULL, result, work->llr,
                                &set->options);
}

static softbit_status receive_ideally(const workspace *work, const settings *set) {
    const antenna_channel *channel = &work->channel;
    const softbit_ref_demap_options demap = {
        .size = sizeof demap, .algorithm = set->options.algorithm, .variances = work->variances};
    antenna_channel_widen(channel);
    TRY(softbit_ref_mmse_detect(work->ideal_mmse, work->estimates, work->variances,
                                channel->received.doubles, channel->channels.doubles, NULL, NULL,
                                set->vectors, channel->noise_variance));
    TRY(softbit_ref_demap(work->llr, work->estimates, set->symbols, &set->constellation, 0,
                          &demap));
    return softbit_ref_turbo_decode(work->ideal_decoder, work->decided, NULL, NULL, work->llr,
                                    &set->options, NULL);
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data;
    sim_bits(batch->random, work->sent, link->bits);
    TRY(softbit_turbo_encode(work->encoder, work->codeword, work->sent));
    TRY(softbit_map_cf32(link->backend, work->channel.symbols, work->codeword, set->symbols,
                         &set->constellation));
    antenna_channel_send(&work->channel, batch->random, batch->db,
                         (double)link->bits / (double)set->symbols);

    softbit_turbo_result result = {0};
    TRY(link->reference ? receive_ideally(work, set) : receive(work, set, &result));
    batch->outcomes->bit_errors = sim_bit_errors(work->sent, work->decided, link->bits);
    if (!loss_needs_ideal(set->loss, batch->outcomes,
                          (double)result.weakest_llr / SOFTBIT_LLR_PER_NAT))
        return SOFTBIT_OK;
    TRY(receive_ideally(work, set));
    loss_record(batch->outcomes, sim_bit_errors(work->sent, work->decided, link->bits), link->bits);
    return SOFTBIT_OK;
}

/* The code sends its bits in the user's order, which costs no time. */
static void interleave_code(settings *set, link_source *source, size_t length) {
    const uint32_t *order =
        source_permutation(source, "bit-interleaver", set->interleaver, length, 1);
    if (!order)
        return;
    uint32_t *in_turn = POOL_BUFFER(source->buffers, uint32_t, 2 * length),
             *sent = in_turn + length;
    require_ok(softbit_turbo_code_order(in_turn, &set->code), "--puncturing");
    for (size_t i = 0; i < length; i++)
        sent[i] = in_turn[order[i]];
    set->code.puncturing = NULL;
    set->code.order = sent;
    set->code.order_length = (uint32_t)length;
}

static void check_integer(const settings *set, const sim_link *link) {
    if (link->reference || set->antennas.floats)
        fail("--integer: expected neither --float nor --engine ref");
    if (set->antennas.antennas > SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS ||
        set->antennas.streams > SOFTBIT_MMSE_INTEGER_MAX_STREAMS)
        fail("--integer: found %u antennas and %u streams, expected at most %d and %d",
             set->antennas.antennas, set->antennas.streams, SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS,
             SOFTBIT_MMSE_INTEGER_MAX_STREAMS);
    if (set->constellation.points || softbit_bits_per_symbol(&set->constellation) == 1)
        fail("--integer: found the modulation %s, expected qpsk or a larger square",
             softbit_modulation_name(set->constellation.modulation));
    if (set->options.algorithm == SOFTBIT_LOGMAP)
        fail("--integer: its demapper is Max-Log, so expected another --algorithm than logmap");
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    link_source source = {call, .buffers = &link->buffers};
    set->constellation =
        source_constellation(&source, set->constellation_path, set->antennas.modulation);
    antenna_settings_complete(&set->antennas);
    set->antennas.modulation = set->constellation.modulation;
    const size_t vector_bits = set->antennas.streams * softbit_bits_per_symbol(&set->constellation);
    set->code.puncturing = set->puncturing;
    size_t length;
    const softbit_status status = softbit_turbo_code_length(&length, &set->code);
    if (status == SOFTBIT_ERR_BLOCK_SIZE)
        fail("--k: found %u, expected a block size of LTE, such as %zu or %zu", set->code.k,
             softbit_lte_k_at_most(set->code.k), softbit_lte_k_at_least(set->code.k));
    require_ok(status, "--puncturing");
    set->vectors = divide_up(length, vector_bits);
    set->symbols = set->vectors * set->antennas.streams;
    set->sent_bits = set->vectors * vector_bits;
    interleave_code(set, &source, length);
    channel_prepare(&set->antennas.channel, link, call, set->vectors);
    set->options = (softbit_turbo_options){.size = sizeof set->options,
                                           .algorithm = call->common.algorithm,
                                           .iterations = call->common.iterations};
    if (set->integer)
        check_integer(set, link);
    if (link->reference && loss_is_wanted(set->loss))
        fail("--loss: the reference is the ideal receiver, so expected --engine fixed");
    loss_add_figures(set->figures, set->loss);
    link->figures = set->figures;
    link->bits = set->code.k;
    link->sender_kernels = "lte-turbo-encode umts-turbo-encode map";
    link->receiver_kernels = "mmse demap turbo lte-turbo-decode umts-turbo-decode";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static int run(invocation *call) {
    settings set = {.antennas = {.antennas = 4, .modulation = SOFTBIT_QAM16},
                    .code = {.size = sizeof set.code, .standard = SOFTBIT_TURBO_LTE, .k = 1024},
                    .puncturing = "1,10,01"};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({antenna_options, &set.antennas}, {options, &set},
                                               ANTENNA_CHANNEL_GROUPS(set.antennas),
                                               {fading_block_options, &set.antennas.channel},
                                               {loss_options, &set.loss}),
                             .settings = &set,
                             .points = "7:0.5:9",
                             .prepare = prepare,
                         });
}

const command mimo_scenario = {
    .name = "mimo",
    .summary = "linear MMSE detection and LTE's turbo code, in fast fading",
    .details = "By default each vector has a channel of its own. Eb is the energy at all receive "
               "antennas.",
    .example = "softbit sim mimo --antennas 4 --modulation 16qam --ebn0 7:0.25:9 --loss",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
