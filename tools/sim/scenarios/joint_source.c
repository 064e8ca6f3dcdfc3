#include <softbit/ref/joint_source.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "links/stimuli/source_codes.h"
#include "sim/scenario.h"

enum { PACKET_SYMBOLS = 64 };

typedef struct {
    uint32_t scheme;
    softbit_joint_source_config config;
    const char *table;
    bool loss;

    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    softbit_source_code source; /* of the transmitter, whether the receiver knows it or not */
    softbit_joint_source_options options;
} settings;

static const choice modulation_choices[] = {
    {"qpsk", SOFTBIT_QPSK}, {"16qam", SOFTBIT_QAM16}, {"64qam", SOFTBIT_QAM64}, {0}};

static const option options[] = {
    OPTION(settings, scheme, "scheme", "N",
           "1 is plain turbo decoding; 2 prioritises the mapping; 3 decodes jointly, and scales; 4 "
           "does both",
           .min = 1, .max = 4),
    OPTION(settings, config.modulation, "modulation", "M", "the constellation",
           .choices = modulation_choices),
    OPTION(settings, config.k, "k", "K", "the bits in a block: an LTE size",
           .min = SOFTBIT_LTE_MIN_K, .max = SOFTBIT_LTE_MAX_K),
    OPTION(settings, table, "source-code", "TABLE", "each word and its probability"),
    OPTION(settings, loss, "loss", NULL,
           "run the reference on the same frames, and give the loss against it in dB"),
    {0},
};

enum { SYMBOL_ERRORS, SYMBOLS, ITERATIONS, IDEAL_FAILS, ERRORS_SQUARED, ITERATIONS_SQUARED };

static const sim_figure figures[] = {
    {"ideal_fer", "reference's frame error rate", SIM_MEAN, IDEAL_FAILS, .beside = "fer"},
    {"loss_db", "loss (dB)", SIM_LOSS, IDEAL_FAILS, .linear = true},
    {"symbol_error_rate", "symbol error rate", SIM_RATIO, SYMBOL_ERRORS, .divisor = SYMBOLS,
     .squares = ERRORS_SQUARED},
    {"mean_iterations", "iterations", SIM_MEAN, ITERATIONS, .linear = true,
     .squares = ITERATIONS_SQUARED},
    {0},
};
enum { LOSS_FIGURES = 2 };

typedef struct {
    softbit_joint_source_transmitter *transmitter;
    softbit_joint_source_receiver *receiver;
    softbit_ref_joint_source_receiver *reference;
    size_t sample_count;
    uint32_t *uniform;
    uint8_t *symbols, *parsed, *bits, *decided;
    softbit_cf32 *samples;
    softbit_cf64 *exact_samples;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const size_t k = set->config.k;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sample_count = SOFTBIT_JOINT_SOURCE_SAMPLES(k, (size_t)set->config.modulation);
    work->uniform = SIM_BUFFER(worker, uint32_t, k);
    work->symbols = SIM_BUFFER(worker, uint8_t, k);
    work->parsed = SIM_BUFFER(worker, uint8_t, k);
    work->bits = SIM_BUFFER(worker, uint8_t, k / 8);
    work->decided = SIM_BUFFER(worker, uint8_t, k / 8);
    work->samples = SIM_BUFFER(worker, softbit_cf32, work->sample_count);
    work->exact_samples = SIM_BUFFER(worker, softbit_cf64, work->sample_count);
    if (worker->link->reference || set->loss)
        TRY(softbit_ref_joint_source_receiver_create(&work->reference, &set->config));
    SIM_OBJECT(worker, softbit_joint_source_transmitter, work->transmitter, &set->config);
    SIM_OBJECT(worker, softbit_joint_source_receiver, work->receiver, &set->config);
    return SOFTBIT_OK;
}

static void stop_worker(sim_worker *worker) {
    const workspace *work = worker->data;
    softbit_ref_joint_source_receiver_destroy(work->reference);
}

static softbit_status receive_exactly(workspace *work, const settings *set,
                                      softbit_turbo_result *result, double variance) {
    samples_widen(work->exact_samples, work->samples, work->sample_count);
    return softbit_ref_joint_source_receive(work->reference, work->decided, NULL, result,
                                            work->exact_samples, variance, &set->options);
}

/* The receiver is told where each packet ends. The word that the block cuts off is not counted. */
static softbit_status count_symbol_errors(sim_outcome *outcome, workspace *work,
                                          const settings *set) {
    size_t symbol = 0, bit = 0;
    for (size_t count = PACKET_SYMBOLS; count == PACKET_SYMBOLS; symbol += count) {
        const size_t first_bit = bit;
        for (count = 0; count < PACKET_SYMBOLS && bit < set->config.k; count++) {
            const size_t length = set->source.words[work->symbols[symbol + count]].length;
            if (bit + length > set->config.k)
                break;
            bit += length;
        }
        if (outcome->bit_errors == 0)
            continue;
        size_t parsed, distance;
        TRY(softbit_source_decode(work->parsed, &parsed, work->decided, &set->source, first_bit,
                                  bit - first_bit));
        TRY(softbit_ref_levenshtein(&distance, work->symbols + symbol, work->parsed, count,
                                    parsed));
        outcome->measures[SYMBOL_ERRORS] += (double)distance;
    }
    outcome->measures[SYMBOLS] = (double)symbol;
    return SOFTBIT_OK;
}

static softbit_status run_frame(sim_worker *worker, const sim_batch *batch) {
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    sim_outcome *outcome = batch->outcomes;
    const size_t k = set->config.k;
    size_t written;
    sim_words(batch->random, work->uniform, k);
    pick_symbols(work->symbols, work->uniform, k, &set->source);
    TRY(softbit_source_encode(work->bits, &written, work->symbols, &set->source, k, k));
    TRY(softbit_joint_source_transmit_cf32(work->transmitter, work->samples, work->bits));
    const double variance = (double)work->sample_count / (double)k / sim_ratio(batch->db);
    sim_add_complex_gaussians(batch->random, work->samples, work->sample_count, variance);

    softbit_turbo_result result;
    TRY(worker->link->reference
            ? receive_exactly(work, set, &result, variance)
            : softbit_joint_source_receive_cf32(work->receiver, work->decided, NULL, &result,
                                                work->samples, (float)variance, &set->options));
    outcome->bit_errors = sim_bit_errors(work->bits, work->decided, k);
    outcome->measures[ITERATIONS] = result.half_iterations / 2.0;
    TRY(count_symbol_errors(outcome, work, set));
    sim_square_measures(worker->link, outcome);
    if (set->loss) {
        TRY(receive_exactly(work, set, NULL, variance));
        outcome->measures[IDEAL_FAILS] = sim_bit_errors(work->bits, work->decided, k) > 0;
    }
    return SOFTBIT_OK;
}

static void read_table(settings *set) {
    set->source.words = set->words;
    for (const char *text = set->table;; text++) {
        softbit_source_word word = {0};
        for (; *text == '0' || *text == '1'; text++, word.length++)
            word.bits = word.bits << 1 | (*text == '1');
        char *end = NULL;
        if (*text == ':')
            word.probability = strtof(++text, &end);
        if (!end || end == text || (*end != ',' && *end != '\0'))
            fail("--source-code: found '%s', expected words and probabilities, as "
                 "0:0.6,10:0.3,11:0.1",
                 set->table);
        if (set->source.word_count == COUNT_OF(set->words))
            require_ok(SOFTBIT_ERR_SOURCE_CODE, "--source-code");
        set->words[set->source.word_count++] = word;
        text = end;
        if (*text == '\0')
            break;
    }
    uint8_t none[1] = {0};
    size_t written;
    require_ok(softbit_source_encode(none, &written, none, &set->source, 0, 0), "--source-code");
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    const uint32_t k = set->config.k;
    if (softbit_lte_k_at_least(k) != k)
        fail("--k: found %u, expected an LTE block size; the nearest are %zu and %zu", (unsigned)k,
             softbit_lte_k_at_most(k), softbit_lte_k_at_least(k));
    read_table(set);
    set->config.isa = link->isa;
    set->config.mapping = set->scheme % 2 ? SOFTBIT_MAPPING_STANDARD : SOFTBIT_MAPPING_PRIORITISED;
    if (set->scheme >= 3)
        set->config.source = set->source;
    if (!option_given(call, "algorithm"))
        set->options.algorithm = set->scheme >= 3 ? SOFTBIT_SCALED : SOFTBIT_MAXLOG;
    set->options.iterations = call->common.iterations;

    link->bits = k;
    link->figures = figures + (set->loss ? 0 : LOSS_FIGURES);
    link->sender_kernels = "map";
    link->receiver_kernels = "joint-source";
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_frame;
}

static const option algorithm_option[] = {
    OPTION(settings, options.algorithm, "algorithm", "NAME",
           "'scaled' scales and stops by sign agreement (default: maxlog in schemes 1 and 2, "
           "scaled in 3 and 4)",
           .choices = algorithm_choices, .no_default = true),
    {0},
};

static int run(invocation *call) {
    settings set = {.scheme = 4,
                    .config = {.size = sizeof set.config, .k = 4096, .modulation = SOFTBIT_QAM16},
                    .table = "00:0.33,01:0.30,11:0.18,1010:0.10,10010:0.09",
                    .options.size = sizeof set.options};
    call->common.iterations = 12;
    return sim_run(call,
                   &(sim_scenario){.options = GROUPS({options, &set}, {algorithm_option, &set}),
                                   .settings = &set,
                                   .points = "1:0.2:1.6",
                                   .prepare = prepare});
}

const command joint_source_scenario = {
    .name = "joint-source",
    .summary = "a variable-length source code and LTE's turbo code, decoded jointly",
    .details =
        "Eb is the energy per bit that enters the turbo encoder. The symbol error rate is the "
        "Levenshtein distance, in packets of 64 symbols, over the symbols sent.",
    .example = "softbit sim joint-source --scheme 4 --modulation 16qam --ebn0 1:0.2:1.6\n"
               "softbit sim joint-source --scheme 3 --source-code 0:0.6,11:0.3,101:0.1 --ebn0 0.5",
    .common = SIM_COMMON | TAKES_ITERATIONS,
    .run = run,
};
