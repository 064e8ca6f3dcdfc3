#include <softbit/ref/convolutional.h>
#include <softbit/ref/viterbi.h>

#include "base/common.h"
#include "links/conv_description.h"
#include "sim/modem.h"

enum { BATCH_BITS = 32768, MOST_BATCH = 32 }; /* short blocks decode faster together */

typedef struct {
    uint32_t k;
    conv_settings named;
    conv_algorithm algorithm;
    modem_settings modem;

    conv_description code;
    modem_frame frame;
    softbit_conv_options options;
} settings;

static const option options[] = {
    OPTION(settings, k, "k", "K", "information bits in a block", .min = 1, .max = 1 << 20),
    {0},
};

typedef struct {
    modem *modem;
    softbit_conv_decoder *decoder; /* or */
    softbit_viterbi *viterbi;
    uint8_t *codeword;
    double *nats;
    /* A batch's frames, one after another */
    uint8_t *sent, *decided;
    softbit_llr *llr;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const size_t batch = worker->link->batch, length = set->code.code_bits;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->modem = modem_create(worker, set->modem, set->frame);
    work->codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(length));
    work->nats = SIM_BUFFER(worker, double, length);
    work->sent = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->k));
    work->decided = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->k));
    work->llr = SIM_BUFFER(worker, softbit_llr, batch * length);
    const softbit_conv_decoder_config config = {.size = sizeof config,
                                                .isa = worker->link->isa,
                                                .max_k = set->k,
                                                .warm_up =
                                                    conv_warm_up(&set->code, set->code.sent_bits)};
    const softbit_viterbi_config hard = {sizeof hard, worker->link->isa, set->k};
    if (set->algorithm == CONV_VITERBI)
        SIM_OBJECT(worker, softbit_viterbi, work->viterbi, &set->code.code, &hard);
    else
        SIM_OBJECT(worker, softbit_conv_decoder, work->decoder, &set->code.code, &config);
    return SOFTBIT_OK;
}

/* The reference has batches of one. */
static softbit_status decode(const sim_worker *worker, size_t frames) {
    const settings *set = worker->link->data;
    const workspace *work = worker->data;
    const softbit_conv_code *code = &set->code.code;
    const softbit_viterbi_options hard = {.size = sizeof hard, .ends = set->code.ends};
    if (worker->link->reference)
        return set->algorithm == CONV_VITERBI
                   ? softbit_ref_viterbi_decode(work->decided, NULL, work->nats, code, set->k,
                                                &hard)
                   : softbit_ref_conv_decode(work->decided, NULL, work->nats, code, set->k,
                                             &set->options);
    if (set->algorithm != CONV_VITERBI)
        return softbit_conv_decode(work->decoder, work->decided, NULL, work->llr, set->k, frames,
                                   &set->options);
    for (size_t i = 0; i < frames; i++)
        TRY(softbit_viterbi_decode(work->viterbi, work->decided + i * bytes_for_bits(set->k), NULL,
                                   work->llr + i * set->code.code_bits, set->k, &hard));
    return SOFTBIT_OK;
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    const conv_description *code = &set->code;
    const workspace *work = worker->data;
    const size_t bytes = bytes_for_bits(set->k);
    for (size_t i = 0; i < batch->count; i++) {
        sim_random *random = &batch->random[i];
        sim_bits(random, work->sent + i * bytes, set->k);
        TRY(softbit_conv_encode(work->codeword, work->sent + i * bytes, &code->code, set->k,
                                code->ends));
        TRY(worker->link->reference
                ? modem_nats(work->modem, work->nats, work->codeword, random, batch->db)
                : modem_llrs(work->modem, work->llr + i * code->code_bits, work->codeword, random,
                             batch->db));
    }
    TRY(decode(worker, batch->count));
    for (size_t i = 0; i < batch->count; i++)
        batch->outcomes[i].bit_errors =
            sim_bit_errors(work->sent + i * bytes, work->decided + i * bytes, set->k);
    return SOFTBIT_OK;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    set->code = describe_conv_code(&set->named, set->k, call);
    require_decodable(&set->code, set->algorithm);
    set->frame = (modem_frame){.code_bits = set->code.code_bits,
                               .demapping = soft_algorithm(set->algorithm)};
    if (set->code.puncturing) {
        int16_t *copies = SIM_BUFFER(link, int16_t, set->code.code_bits);
        for (size_t bit = 0; bit < set->code.code_bits; bit++)
            copies[bit] = conv_sends(&set->code, bit);
        set->frame.copies = copies;
    }
    modem_prepare(&set->modem, link, call, set->frame);
    set->options = (softbit_conv_options){.size = sizeof set->options,
                                          .algorithm = soft_algorithm(set->algorithm),
                                          .ends = set->code.ends};
    link->bits = set->k;
    link->batch = link->reference ? 1 : min_size(divide_up(BATCH_BITS, set->k), MOST_BATCH);
    link->sender_kernels = "conv-encode map llr-float";
    link->receiver_kernels =
        set->algorithm == CONV_VITERBI ? "demap viterbi" : "demap trellis conv-decode";
    link->start_worker = start_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.k = 1024,
                    .named.name = CONV_WIFI,
                    .algorithm = SOFTBIT_SCALED,
                    .modem.modulation = SOFTBIT_BPSK};
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, {conv_options, &set.named},
                                               MODEM_GROUPS(set.modem),
                                               {conv_algorithm_options, &set.algorithm}),
                             .settings = &set,
                             .points = "1:0.5:4.5",
                             .prepare = prepare,
                         });
}

const command convolutional_scenario = {
    .name = "convolutional",
    .summary = "a convolutional code, as a baseline",
    .example =
        "softbit sim convolutional --code ccsds --k 1784 --ebn0 1:0.5:4.5 --algorithm viterbi\n"
        "softbit sim convolutional --feedback 23 --generators 23,33 --algorithm logmap",
    .common = SIM_COMMON,
    .run = run,
};
