#include <math.h>
#include <softbit/ref/turbo.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_file.h"
#include "sim/loss.h"
#include "sim/turbo_sender.h"

typedef struct {
    turbo_plan plan;
    softbit_stop stop;
    double scale, llr_gain;
    loss_settings loss;
    bool single;
    uint32_t channel_bits, extrinsic_bits;
    softbit_ref_turbo_arithmetic arithmetic; /* of --engine ref */

    invocation call; /* with the arithmetic of the word-length options, if the model serves them */
    softbit_turbo_options options;
    turbo_use use;     /* of the kernels */
    double clip_level; /* in nats: a stronger channel LLR is clipped; or 0 */
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const option options[] = {
    OPTION(settings, stop, "stop", "RULE", "end a block early; a CRC takes its last 24 bits",
           .choices = stop_choices),
    OPTION(settings, scale, "scale", "S", "a constant scale on the extrinsics, not the rising one",
           .min = 0.001, .max = 1),
    OPTION(settings, llr_gain, "llr-gain", "G", "multiply the decoder's input, as a wrong SNR does",
           .min = 1e-6, .max = 1e6),
    {0},
};

/* Any of these selects the reference, with that arithmetic, and --loss. */
static const option word_length_options[] = {
    OPTION(settings, channel_bits, "channel-bits", "N", "word lengths: that of a channel LLR",
           .min = 2, .max = 32),
    OPTION(settings, extrinsic_bits, "extrinsic-bits", "N", "word lengths: that of an extrinsic",
           .min = 2, .max = 32),
    OPTION(settings, arithmetic.step, "llr-step", "NATS",
           "word lengths: the lowest bit's weight (default: a channel LLR spans -8 to 8 nats)",
           .min = 1e-9, .max = 1000),
    OPTION(settings, arithmetic.window, "window", "N", "word lengths: the steps in a window",
           .min = 1, .max = SOFTBIT_TURBO_MAX_K),
    OPTION(settings, arithmetic.warm_up, "warm-up", "N",
           "word lengths: steps run into a window, from the last iteration's metrics (default 1)",
           .min = 1, .max = SOFTBIT_TURBO_MAX_K),
    {0},
};

enum { ITERATIONS, CLIPPED };

typedef struct {
    turbo_sender sender;
    softbit_ref_turbo_decoder *reference;
    model_decoder hardware;
    double *nats;
    /* A batch's frames, one after another */
    uint8_t *sent, *decided;
    softbit_llr *llr;
    double *inputs; /* in place of `llr`, for the reference or the model */
    softbit_turbo_result *results;
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const settings *set = worker->link->data;
    const turbo_plan *plan = &set->plan;
    const size_t batch = worker->link->batch;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(plan->code.k));
    work->decided = SIM_BUFFER(worker, uint8_t, batch * bytes_for_bits(plan->code.k));
    work->llr = SIM_BUFFER(worker, softbit_llr, batch * plan->frame.code_bits);
    work->results = SIM_BUFFER(worker, softbit_turbo_result, batch);
    work->nats = SIM_BUFFER(worker, double, plan->frame.code_bits);
    if (worker->link->reference)
        work->inputs = SIM_BUFFER(worker, double, batch * plan->frame.code_bits);
    turbo_sender_start(&work->sender, worker, plan, set->use);
    work->hardware = open_turbo_model(&set->call, &plan->code);
    if ((worker->link->reference && !work->hardware.model) || loss_is_wanted(set->loss))
        return softbit_ref_turbo_decoder_create(&work->reference, &plan->code);
    return SOFTBIT_OK;
}

static void stop_worker(sim_worker *worker) {
    workspace *work = worker->data;
    turbo_coder_close(&work->sender.coder);
    softbit_ref_turbo_decoder_destroy(work->reference);
    softbit_ref_model_destroy(work->hardware.model);
    modem_close(work->sender.modem);
}

/* The ways to send and receive a frame. Given the same `random`, all see the same frame. */

static softbit_status receive_llrs(workspace *work, const settings *set, softbit_llr *llr,
                                   sim_random random, double db) {
    TRY(turbo_sender_draw(&work->sender, &random));
    TRY(modem_llrs(work->sender.modem, llr, work->sender.codeword, &random, db));
    for (size_t i = 0; set->llr_gain != 1 && i < set->plan.frame.code_bits; i++) {
        const float limit = INT16_MAX, product = (float)set->llr_gain * (float)llr[i];
        llr[i] = (softbit_llr)lrintf(product > limit ? limit : product < -limit ? -limit : product);
    }
    return SOFTBIT_OK;
}

static softbit_status receive_inputs(workspace *work, const settings *set, double *nats,
                                     sim_random random, double db) {
    TRY(turbo_sender_draw(&work->sender, &random));
    TRY(modem_hardware(work->sender.modem, nats, work->sender.codeword, &random, db));
    for (size_t i = 0; set->llr_gain != 1 && i < set->plan.frame.code_bits; i++)
        nats[i] *= set->llr_gain;
    return SOFTBIT_OK;
}

static softbit_status receive_ideally(workspace *work, sim_random random, double db) {
    TRY(turbo_sender_draw(&work->sender, &random));
    return modem_nats(work->sender.modem, work->nats, work->sender.codeword, &random, db);
}

static double share_clipped(const double *nats, const settings *set) {
    size_t clipped = 0, sent = 0;
    for (size_t i = 0; i < set->plan.frame.code_bits; i++) {
        clipped += fabs(nats[i]) > set->clip_level;
        sent += nats[i] != 0;
    }
    return (double)clipped / (double)max_size(sent, 1);
}

static softbit_status run_kernels(workspace *work, const settings *set, const sim_batch *batch) {
    const size_t bytes = bytes_for_bits(set->plan.code.k), length = set->plan.frame.code_bits;
    for (size_t i = 0; i < batch->count; i++) {
        TRY(receive_llrs(work, set, work->llr + i * length, batch->random[i], batch->db));
        memcpy(work->sent + i * bytes, work->sender.block, bytes);
    }
    return turbo_coder_decode_batch(&work->sender.coder, work->decided, NULL, work->results,
                                    work->llr, batch->count, &set->options);
}

/* Or the model. The reference's batch is one frame. */
static softbit_status run_reference(workspace *work, const settings *set, const sim_batch *batch) {
    const size_t bytes = bytes_for_bits(set->plan.code.k), length = set->plan.frame.code_bits;
    for (size_t i = 0; i < batch->count; i++) {
        double *nats = work->inputs + i * length;
        TRY(receive_inputs(work, set, nats, batch->random[i], batch->db));
        memcpy(work->sent + i * bytes, work->sender.block, bytes);
        batch->outcomes[i].measures[CLIPPED] = set->clip_level > 0 ? share_clipped(nats, set) : 0;
    }
    if (work->hardware.model)
        return model_decode(&work->hardware, work->decided, NULL, work->results, work->inputs,
                            batch->count, set->options.iterations, set->stop);
    return softbit_ref_turbo_decode(work->reference, work->decided, NULL, work->results,
                                    work->inputs, &set->options, &set->arithmetic);
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data;
    TRY((link->reference ? run_reference : run_kernels)(work, set, batch));
    for (size_t i = 0; i < batch->count; i++) {
        const uint8_t *sent = work->sent + i * bytes_for_bits(set->plan.code.k);
        uint8_t *decided = work->decided + i * bytes_for_bits(set->plan.code.k);
        sim_outcome *outcome = &batch->outcomes[i];
        outcome->bit_errors = sim_bit_errors(sent, decided, link->bits);
        outcome->measures[ITERATIONS] = work->results[i].half_iterations / 2.0;

        const double weakest = work->results[i].weakest_llr / set->llr_gain / SOFTBIT_LLR_PER_NAT;
        if (!loss_needs_ideal(set->loss, outcome, weakest))
            continue;
        TRY(receive_ideally(work, batch->random[i], batch->db));
        TRY(softbit_ref_turbo_decode(work->reference, decided, NULL, NULL, work->nats,
                                     &set->options, NULL));
        loss_record(outcome, sim_bit_errors(sent, decided, link->bits), link->bits);
    }
    return SOFTBIT_OK;
}

/* In the format in which turbo-decode, with the same engine, comes to the same decisions. */
static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)db;
    const settings *set = worker->link->data;
    workspace *work = worker->data;
    const bool reference = worker->link->reference;
    const llr_format format = call->arithmetic ? LLR_FLOAT64 : reference ? LLR_FLOAT32 : LLR_INT16;
    const llr_writer file = llr_writer_open(call, path, (llr_settings){.format = format});
    const size_t length = set->plan.frame.code_bits;
    if (reference)
        llr_write_nats(&file, work->inputs + index * length, length);
    else
        llr_write(&file, work->llr + index * length, length);
}

static double largest_word(uint32_t bits, double step) {
    return bits ? (ldexp(1, (int)bits - 1) - 1) * step : 0;
}

static void prepare_word_lengths(sim_link *link, settings *set, const invocation *call) {
    for (const option *which = word_length_options; which->name; which++) {
        if (!option_given(call, which->name))
            continue;
        if (call->arithmetic)
            fail("--%s: the file of --arithmetic describes the receiver, so expected only that",
                 which->name);
        if (option_given(call, "engine") && call->common.engine != ENGINE_REF)
            fail("--%s: the kernels have their own arithmetic, so expected --engine ref",
                 which->name);
        if (call->common.metric_bits == 8)
            fail("--%s: it runs the reference, so expected no --metric-bits 8 with it",
                 which->name);
        link->reference = set->loss.asked = true;
    }
    softbit_ref_turbo_arithmetic *arithmetic = &set->arithmetic;
    if (option_given(call, "warm-up") && !arithmetic->window)
        fail("--warm-up: expected --window with it");
    if (arithmetic->window && !arithmetic->warm_up)
        arithmetic->warm_up = 1;
    if (arithmetic->step == 0 && (set->channel_bits || set->extrinsic_bits))
        arithmetic->step = ldexp(16, -(int)(set->channel_bits ? set->channel_bits : 7));
    arithmetic->size = sizeof *arithmetic;
    arithmetic->channel_max = largest_word(set->channel_bits, arithmetic->step);
    arithmetic->extrinsic_max = largest_word(set->extrinsic_bits, arithmetic->step);
    set->clip_level = set->channel_bits ? arithmetic->channel_max + arithmetic->step / 2 : 0;
}

/* The model is far faster than the reference, and has the same bits wherever the step is exact in
 * binary and its 16-bit metrics cannot overflow. */
static bool model_serves_word_lengths(const settings *set) {
    int exponent;
    return set->channel_bits > 0 && set->channel_bits <= 9 && set->extrinsic_bits > 0 &&
           set->extrinsic_bits <= 10 && set->options.algorithm != SOFTBIT_LOGMAP &&
           set->plan.code.standard != SOFTBIT_TURBO_CUSTOM &&
           frexp(set->arithmetic.step, &exponent) == 0.5 && abs(exponent) < 10;
}

static void model_word_lengths(settings *set) {
    const softbit_ref_turbo_arithmetic *given = &set->arithmetic;
    const softbit_turbo_options *chosen = &set->options;
    json_t *keys =
        json_pack("{ss sf si si ss si si}", "preset", "turbo", "step", given->step, "channel_bits",
                  (int)set->channel_bits, "extrinsic_bits", (int)set->extrinsic_bits, "last_span",
                  "warm-up", "warm_up", (int)given->warm_up, "start_cost", 1 << 14);
    json_object_set_new(keys, "window",
                        json_integer(given->window ? given->window : set->plan.code.k));
    if (chosen->algorithm == SOFTBIT_MAXLOG || chosen->scale_q15)
        json_object_set_new(
            keys, "scales",
            json_pack("[f]", chosen->scale_q15 ? ldexp(chosen->scale_q15, -15) : 1));
    json_t *file =
        json_pack("{ss si so}", "format", "softbit-arithmetic", "version", 1, "turbo", keys);
    char *text = json_dumps(file, 0);
    use_arithmetic(&set->call, "the word lengths", text, strlen(text));
    free(text);
    json_decref(file);
}

static void prepare_model(settings *set, const invocation *call) {
    const arithmetic_file *file = call->arithmetic;
    const double step = arithmetic_number(file, "turbo", "step");
    const double most = arithmetic_number(file, "turbo", "channel_max") * step;
    const double limit =
        most > 0 ? most
                 : largest_word((uint32_t)arithmetic_number(file, "turbo", "channel_bits"), step);
    set->clip_level = limit > 0 ? limit + step / 2 : 0;
    loss_check_algorithm(set->loss, call);
}

static void choose_figures(settings *set) {
    sim_figure *next = set->figures;
    if (set->stop != SOFTBIT_STOP_NEVER)
        *next++ =
            (sim_figure){"mean_iterations", "iterations", SIM_MEAN, ITERATIONS, .linear = true};
    if (set->clip_level > 0)
        *next++ = (sim_figure){"clipped", "channel LLRs clipped", SIM_MEAN, .measure = CLIPPED};
    loss_add_figures(next, set->loss);
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    turbo_plan_prepare(&set->plan, link, call, set->stop);
    if (set->scale > 0 && call->common.algorithm != SOFTBIT_SCALED)
        fail("--scale: expected --algorithm scaled with it");
    set->options = (softbit_turbo_options){
        .size = sizeof set->options,
        .algorithm = call->common.algorithm,
        .iterations = call->common.iterations,
        .stop = set->stop,
        .scale_q15 = (uint32_t)fmin(round(ldexp(set->scale, 15)), INT16_MAX)};
    prepare_word_lengths(link, set, call);
    set->use = link->reference ? ENCODING_ONLY : set->single ? DECODING_SINGLY : DECODING;
    link->batch = turbo_batch_of(&set->plan.code, set->use);
    set->call = *call;
    if (call->arithmetic)
        prepare_model(set, call);
    else if (model_serves_word_lengths(set))
        model_word_lengths(set);
    if (set->call.arithmetic)
        link->batch = SOFTBIT_REF_MODEL_BATCH;
    choose_figures(set);
    link->figures = set->figures;
    link->start_worker = start_worker;
    link->stop_worker = stop_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.plan = turbo_plan_defaults, .llr_gain = 1};
    const int status =
        sim_run(call, &(sim_scenario){
                          .options = GROUPS(TURBO_PLAN_GROUPS(set.plan), {options, &set},
                                            {single_options, &set.single},
                                            {loss_options, &set.loss}, {word_length_options, &set}),
                          .settings = &set,
                          .snr_too = true,
                          .points = "0:0.1:0.6",
                          .prepare = prepare,
                          .save = save,
                      });
    if (!call->common.arithmetic)
        close_arithmetic(&set.call);
    return status;
}

const command turbo_scenario = {
    .name = "turbo",
    .summary = "a turbo code, at any rate and modulation",
    .details = "Eb is the energy per information bit: tails and a CRC are charged for. Any of the "
               "word-length options runs the reference with that arithmetic, and implies --loss.",
    .example = "softbit sim turbo --code lte --k 6144 --iterations 6 --ebn0 0:0.1:0.7\n"
               "softbit sim turbo --k 1024 --rate 3/4 --modulation 64qam --ebn0 9:0.25:10.5\n"
               "softbit sim turbo --k 512 --channel-bits 5 --extrinsic-bits 6 --ebn0 0.8,1.2\n"
               "softbit sim turbo --k 512 --arithmetic fpga.json --ebn0 0.8,1.2\n"
               "softbit sim turbo --ebn0 0.6 --replay 17 --save frame.llr",
    .common =
        SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS | TAKES_ARITHMETIC,
    .run = run,
};
