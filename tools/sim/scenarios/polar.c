#include <math.h>
#include <softbit/ref/nr_control.h>

#include "base/common.h"
#include "sim/modem.h"

#define PLAIN ((softbit_nr_control_channel)0)

enum { BATCH = 32 };
enum { PASSED, PASSED_WRONGLY };

typedef struct {
    softbit_nr_control_channel channel; /* or PLAIN */
    uint32_t k, sent_bits, list, crc_bits;
    double llr_gain;
    bool absent;
    modem_settings modem;

    softbit_nr_control block;
    softbit_polar_code code;
    uint8_t frozen[SOFTBIT_POLAR_MAX_LENGTH / 8];
    softbit_polar_options options;
} settings;

static const choice channels[] = {{"dci", SOFTBIT_NR_DCI},
                                  {"uci", SOFTBIT_NR_UCI},
                                  {"bch", SOFTBIT_NR_BCH},
                                  {"plain", PLAIN},
                                  {0}};
static const choice crcs[] = {{"none", 0},   {"crc6", 6},    {"crc11", 11},
                              {"crc16", 16}, {"crc24c", 24}, {0}};

static const option options[] = {
    OPTION(settings, channel, "channel", "NAME",
           "an NR control channel, or a plain code with no rate matching", .choices = channels),
    OPTION(settings, k, "k", "A", "payload bits, without the CRC; bch has 32", .min = 1,
           .max = UINT16_MAX),
    OPTION(settings, sent_bits, "sent-bits", "E", "bits sent; bch has 864, and plain 512", .min = 1,
           .max = UINT16_MAX),
    OPTION(settings, list, "list", "L", "paths kept; 1 is successive cancellation", .min = 1,
           .max = SOFTBIT_POLAR_MAX_LIST),
    OPTION(settings, crc_bits, "crc", "NAME", "a plain code's CRC", .choices = crcs),
    OPTION(settings, llr_gain, "llr-gain", "G", "multiply the kernels' input, as a wrong SNR does",
           .min = 1e-6, .max = 1e6),
    OPTION(settings, absent, "absent", NULL,
           "send random bits in place of the block, to count false passes"),
    {0},
};

static const sim_figure figures[] = {
    {"pass_rate", "blocks that pass", SIM_MEAN, .measure = PASSED},
    {"false_pass_rate", "wrong blocks that pass", SIM_MEAN, .measure = PASSED_WRONGLY},
    {0},
};

typedef struct {
    modem *modem;
    softbit_polar_decoder *decoder;
    uint8_t *codeword;
    double *nats;
    /* A batch's frames, one after another */
    uint8_t *sent, *decided;
    softbit_llr *llr;
    softbit_polar_result results[BATCH];
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const size_t batch = worker->link->batch, length = set->sent_bits;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    /* NR's channels have their own interleavers. */
    work->modem = modem_create(
        worker, set->modem, (modem_frame){.code_bits = length, .uncoded = set->channel != PLAIN});
    work->codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(length));
    work->nats = SIM_BUFFER(worker, double, length);
    work->sent = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->k));
    work->decided = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->k));
    work->llr = SIM_BUFFER(worker, softbit_llr, batch * length);
    const softbit_polar_decoder_config config = {
        .size = sizeof config, .isa = worker->link->isa, .max_list = set->list};
    SIM_OBJECT(worker, softbit_polar_decoder, work->decoder, &config);
    return SOFTBIT_OK;
}

static softbit_status encode(const sim_link *link, uint8_t *codeword, const uint8_t *payload) {
    const settings *set = link->data;
    return set->channel == PLAIN
               ? softbit_polar_encode(link->backend, codeword, payload, &set->code)
               : softbit_nr_control_encode(link->backend, codeword, payload, &set->block);
}

static softbit_status decode(workspace *work, const settings *set, size_t blocks) {
    for (size_t i = 0; set->llr_gain != 1 && i < blocks * set->sent_bits; i++)
        work->llr[i] =
            (softbit_llr)lrint(fmax(fmin(set->llr_gain * work->llr[i], INT16_MAX), -INT16_MAX));
    return set->channel == PLAIN
               ? softbit_polar_decode(work->decoder, work->decided, work->results, work->llr,
                                      blocks, &set->code, &set->options)
               : softbit_nr_control_decode(work->decoder, work->decided, work->results, work->llr,
                                           blocks, &set->block, &set->options);
}

static softbit_status decode_ideally(workspace *work, const settings *set) {
    return set->channel == PLAIN
               ? softbit_ref_polar_decode(work->decided, work->results, work->nats, &set->code,
                                          &set->options, SOFTBIT_REF_POLAR_IDEAL)
               : softbit_ref_nr_control_decode(work->decided, work->results, work->nats,
                                               &set->block, &set->options, SOFTBIT_REF_POLAR_IDEAL);
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data;
    const size_t bytes = bytes_for_bits(set->k);
    for (size_t i = 0; i < batch->count; i++) {
        sim_random *random = &batch->random[i];
        sim_bits(random, work->sent + i * bytes, set->k);
        if (set->absent)
            sim_bits(random, work->codeword, set->sent_bits);
        else
            TRY(encode(link, work->codeword, work->sent + i * bytes));
        TRY(link->reference ? modem_nats(work->modem, work->nats, work->codeword, random, batch->db)
                            : modem_llrs(work->modem, work->llr + i * set->sent_bits,
                                         work->codeword, random, batch->db));
    }
    TRY(link->reference ? decode_ideally(work, set) : decode(work, set, batch->count));
    for (size_t i = 0; i < batch->count; i++) {
        sim_outcome *outcome = &batch->outcomes[i];
        const bool passed = work->results[i].passed;
        outcome->bit_errors =
            sim_bit_errors(work->sent + i * bytes, work->decided + i * bytes, set->k);
        outcome->measures[PASSED] = passed;
        outcome->measures[PASSED_WRONGLY] = passed && (set->absent || outcome->bit_errors > 0);
    }
    return SOFTBIT_OK;
}

static softbit_status describe_plain_code(settings *set) {
    set->code = (softbit_polar_code){.size = sizeof set->code,
                                     .length = set->sent_bits,
                                     .frozen = set->frozen,
                                     .crc_bits = set->crc_bits};
    return set->k + set->crc_bits > set->sent_bits
               ? SOFTBIT_ERR_TOO_FEW_SENT_BITS
               : softbit_polar_frozen_set(set->frozen, set->sent_bits, set->k + set->crc_bits);
}

static softbit_status describe_block(settings *set) {
    set->block = (softbit_nr_control){
        .size = sizeof set->block,
        .channel = set->channel,
        .payload_bits = set->k,
        .sent_bits = set->sent_bits,
        .ssb_max = 8,
        .bits_per_symbol =
            set->k <= 2 ? (uint32_t)softbit_bits_per_symbol(&set->modem.constellation) : 0};
    return softbit_nr_control_check(&set->block);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    if (set->channel == SOFTBIT_NR_BCH && !option_given(call, "k"))
        set->k = 32;
    if (!option_given(call, "sent-bits") && set->channel == SOFTBIT_NR_BCH)
        set->sent_bits = 864;
    if (!option_given(call, "sent-bits") && set->channel == PLAIN)
        set->sent_bits = 512;
    modem_prepare(&set->modem, link, call, (modem_frame){.code_bits = set->sent_bits});
    const char *channel = choice_name(channels, (int)set->channel);
    if (set->channel != PLAIN && set->crc_bits != 0)
        fail("--crc is for --channel plain; %s has its own", channel);
    const softbit_status status =
        set->channel == PLAIN ? describe_plain_code(set) : describe_block(set);
    if (status != SOFTBIT_OK)
        fail("--channel %s --k %u --sent-bits %u: %s", channel, (unsigned)set->k,
             (unsigned)set->sent_bits, softbit_status_message(status));
    set->options = (softbit_polar_options){.size = sizeof set->options, .list = set->list};
    link->bits = set->k;
    link->batch = link->reference ? 1 : BATCH;
    link->figures = figures;
    link->sender_kernels = "polar-encode nr-control-encode map llr-float";
    link->receiver_kernels = "demap polar-decode nr-control-decode";
    link->start_worker = start_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.channel = SOFTBIT_NR_DCI,
                    .k = 40,
                    .sent_bits = 432,
                    .list = 8,
                    .llr_gain = 1,
                    .modem.modulation = SOFTBIT_QPSK};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, MODEM_GROUPS(set.modem)),
                             .settings = &set,
                             .snr_too = true,
                             .points = "1:0.5:4",
                             .prepare = prepare,
                         });
}

const command polar_scenario = {
    .name = "polar",
    .summary = "NR's control channels, and plain polar codes",
    .example = "softbit sim polar --channel dci --k 40 --sent-bits 432 --list 8\n"
               "softbit sim polar --channel plain --k 512 --sent-bits 1024 --list 1",
    .common = SIM_COMMON,
    .run = run,
};
