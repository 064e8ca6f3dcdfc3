#include "base/common.h"
#include "links/ldpc_coder.h"
#include "sim/loss.h"
#include "sim/modem.h"

typedef struct {
    uint32_t k, sent_bits;
    softbit_stop stop;
    ldpc_settings named;
    modem_settings modem;
    loss_settings loss;

    const invocation *call;
    ldpc_description of;
    modem_frame frame;
    softbit_ldpc_options options;
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const choice rule_choices[] = {
    {"never", SOFTBIT_STOP_NEVER}, {"parity", SOFTBIT_STOP_PARITY}, {0}};

static const option options[] = {
    OPTION(settings, k, "k", "K",
           "the message's bits, from which NR's rules choose the code (default: 1024, or as "
           "--lifting says)",
           .min = 12, .max = SOFTBIT_LDPC_NR_MAX_MESSAGE_BITS),
    OPTION(settings, sent_bits, "sent-bits", "E",
           "the code bits to send, from the first on and around again (default: 2 K, or with "
           "--lifting each once)",
           .min = 1, .max = 1 << 18),
    OPTION(settings, stop, "stop", "RULE", "when to end a block early", .choices = rule_choices),
    {0},
};

enum { ITERATIONS };

typedef struct {
    ldpc_coder kernels, reference, model;
    modem *modem;
    uint8_t *codeword;
    /* A batch's frames, one after another */
    double *nats;
    uint8_t *sent, *decided;
    softbit_llr *llr;
    softbit_ldpc_result *results;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const size_t batch = worker->link->batch, length = set->of.code_bits;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->modem = modem_create(worker, set->modem, set->frame);
    work->codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(length));
    work->nats = SIM_BUFFER(worker, double, batch *length);
    work->sent = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->of.message_bits));
    work->decided = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(set->of.message_bits));
    work->llr = SIM_BUFFER(worker, softbit_llr, batch * length);
    work->results = SIM_BUFFER(worker, softbit_ldpc_result, batch);
    work->kernels.of = work->reference.of = work->model.of = &set->of;
    work->model.hardware = open_ldpc_model(set->call, &set->of.code);
    return ldpc_coder_use_kernels(&work->kernels, worker->link->isa, &worker->buffers);
}

static void stop_worker(sim_worker *worker) {
    const workspace *work = worker->data;
    softbit_ref_model_destroy(work->model.hardware.model);
    modem_close(work->modem);
}

/* Given the same `random`, the kernels and the reference see the same frame. */
static softbit_status draw(const workspace *work, size_t index, sim_random *random) {
    const size_t k = work->kernels.of->message_bits;
    uint8_t *bits = work->sent + index * bytes_for_bits(k);
    sim_bits(random, bits, k);
    return ldpc_coder_encode(&work->kernels, work->codeword, bits);
}

static softbit_status run_kernels(const workspace *work, const settings *set,
                                  const sim_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        sim_random random = batch->random[i];
        TRY(draw(work, i, &random));
        TRY(modem_llrs(work->modem, work->llr + i * set->of.code_bits, work->codeword, &random,
                       batch->db));
    }
    return ldpc_coder_decode(&work->kernels, work->decided, NULL, work->results, work->llr,
                             batch->count, &set->options);
}

static softbit_status run_model(const workspace *work, const settings *set,
                                const sim_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        sim_random random = batch->random[i];
        TRY(draw(work, i, &random));
        TRY(modem_hardware(work->modem, work->nats + i * set->of.code_bits, work->codeword, &random,
                           batch->db));
    }
    return ldpc_coder_decode(&work->model, work->decided, NULL, work->results, work->nats,
                             batch->count, &set->options);
}

static softbit_status run_reference(const workspace *work, const settings *set,
                                    const sim_batch *batch, size_t index) {
    sim_random random = batch->random[index];
    TRY(draw(work, index, &random));
    TRY(modem_nats(work->modem, work->nats, work->codeword, &random, batch->db));
    return ldpc_coder_decode(&work->reference,
                             work->decided + index * bytes_for_bits(set->of.message_bits), NULL,
                             work->results + index, work->nats, 1, &set->options);
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const workspace *work = worker->data;
    TRY(work->model.hardware.model ? run_model(work, set, batch)
        : link->reference          ? run_reference(work, set, batch, 0)
                                   : run_kernels(work, set, batch));
    for (size_t i = 0; i < batch->count; i++) {
        const uint8_t *sent = work->sent + i * bytes_for_bits(link->bits);
        const uint8_t *decided = work->decided + i * bytes_for_bits(link->bits);
        sim_outcome *outcome = &batch->outcomes[i];
        outcome->bit_errors = sim_bit_errors(sent, decided, link->bits);
        outcome->measures[ITERATIONS] = work->results[i].iterations;
        const double weakest = (double)work->results[i].weakest_llr / SOFTBIT_LLR_PER_NAT;
        if (loss_needs_ideal(set->loss, outcome, weakest)) {
            TRY(run_reference(work, set, batch, i));
            loss_record(outcome, sim_bit_errors(sent, decided, link->bits), link->bits);
        }
    }
    return SOFTBIT_OK;
}

/* TS 38.212 5.2.2 and 7.2.2, for one code block with no CRC. Only the rows that are sent count. */
static ldpc_settings nr_code_for(uint32_t k, uint32_t sent_bits, uint32_t graph) {
    const double rate = (double)k / sent_bits;
    if (graph == 0)
        graph = k <= 292 || (k <= 3824 && rate <= 0.67) || (k <= 3840 && rate <= 0.25) ? 2 : 1;
    const uint32_t columns = graph == 1 ? 22 : 10, most_rows = graph == 1 ? 46 : 42;
    const uint32_t used = graph == 1 || k > 640 ? columns : k > 560 ? 9 : k > 192 ? 8 : 6;
    const uint32_t z = (uint32_t)softbit_ldpc_lifting_at_least(divide_up(k, used));
    if (z == 0)
        fail("--k: found %u, expected at most 3840 for graph 2", k);
    const uint32_t fillers = columns * z - k;
    const size_t reached = 2 + divide_up(sent_bits + fillers, z);
    return (ldpc_settings){
        .graph = graph,
        .lifting = z,
        .rows = (uint32_t)min_size(max_size(reached, columns + 4) - columns, most_rows),
        .fillers = fillers};
}

static void choose_code(settings *set, sim_link *link) {
    const ldpc_settings *named = &set->named;
    const bool spelt_out = named->lifting || named->table;
    if (spelt_out && set->k)
        fail("--k: expected either it or --lifting");
    if (!spelt_out && (named->rows || named->fillers || named->punctured))
        fail("--%s: expected --lifting with it", named->rows      ? "rows"
                                                 : named->fillers ? "fillers"
                                                                  : "punctured");
    if (spelt_out) {
        set->of = describe_ldpc_code(named, &link->buffers);
        if (!set->sent_bits)
            set->sent_bits = (uint32_t)set->of.code_bits - named->fillers;
    } else {
        set->k = set->k ? set->k : 1024;
        set->sent_bits = set->sent_bits ? set->sent_bits : 2 * set->k;
        const ldpc_settings chosen = nr_code_for(set->k, set->sent_bits, named->graph);
        set->of = describe_ldpc_code(&chosen, &link->buffers);
    }
    if (set->sent_bits <= set->of.message_bits)
        fail("--sent-bits: found %u, expected more than the message's %zu", set->sent_bits,
             set->of.message_bits);
}

/* As redundancy version 0 sends them. */
static const int16_t *count_copies(const settings *set, sim_link *link) {
    const ldpc_description *of = &set->of;
    const size_t first_filler = of->message_bits - (of->soft_bits - of->code_bits);
    const size_t places = of->code_bits - of->code.fillers;
    if (set->sent_bits / places >= INT16_MAX)
        fail("--sent-bits: found %u, expected fewer than %d copies of the code", set->sent_bits,
             INT16_MAX);
    int16_t *copies = SIM_BUFFER(link, int16_t, of->code_bits);
    for (size_t i = 0; i < set->sent_bits; i++)
        copies[i % places + (i % places < first_filler ? 0 : of->code.fillers)]++;
    return copies;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    choose_code(set, link);
    set->frame = (modem_frame){.code_bits = set->of.code_bits,
                               .copies = count_copies(set, link),
                               .demapping = call->common.algorithm,
                               .arithmetic = call->arithmetic};
    modem_prepare(&set->modem, link, call, set->frame);
    set->call = call;
    loss_check_algorithm(set->loss, call);
    set->options = (softbit_ldpc_options){.size = sizeof set->options,
                                          .algorithm = call->common.algorithm,
                                          .iterations = call->common.iterations,
                                          .stop = set->stop};
    set->figures[0] =
        (sim_figure){"mean_iterations", "iterations", SIM_MEAN, ITERATIONS, .linear = true};
    loss_add_figures(set->figures + 1, set->loss);
    link->figures = set->figures;
    link->bits = set->of.message_bits;
    link->batch = call->arithmetic  ? SOFTBIT_REF_MODEL_BATCH
                  : link->reference ? 1
                                    : ldpc_batch_of(&set->of.code);
    link->sender_kernels = "ldpc-encode map llr-float";
    link->receiver_kernels = "demap ldpc-decode ldpc-batch ldpc-table";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.stop = SOFTBIT_STOP_PARITY, .modem.modulation = SOFTBIT_QPSK};
    call->common.iterations = 20;
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, {ldpc_options, &set.named},
                                               MODEM_GROUPS(set.modem), {loss_options, &set.loss}),
                             .settings = &set,
                             .snr_too = true,
                             .points = "0.5:0.25:1.75",
                             .prepare = prepare,
                         });
}

const command ldpc_scenario = {
    .name = "ldpc",
    .summary = "an LDPC code of 5G NR, or any other from its table",
    .details =
        "A frame is one code block with no CRC, and Eb is the energy per bit of its message. "
        "The algorithm scaled is corrected min-sum, maxlog is plain min-sum, and logmap is "
        "sum-product.",
    .example = "softbit sim ldpc --k 4000 --sent-bits 8000 --ebn0 0.75:0.25:1.25\n"
               "softbit sim ldpc --graph 1 --lifting 384 --rows 6 --iterations 6 --ebn0 3.5,3.7\n"
               "softbit sim ldpc --table wifi.txt --lifting 81 --modulation 16qam --ebn0 3:0.25:4",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_ARITHMETIC,
    .run = run,
};
