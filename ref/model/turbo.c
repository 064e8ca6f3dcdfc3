/* A turbo decoder in a hardware's words: the channel, the interleaver and the extrinsics. */
#include <softbit/ref/lte_turbo.h>
#include <stdlib.h>

#include "core/iteration.h"
#include "ref/model/constituent.h"
#include "ref/model/model.h"
#include "ref/model/presets.h"
#include "ref/turbo/decoder.h"
#include "spec/turbo/plan.h"

/* Arrays of [steps] start with the lead-in: the known zeros that the general kernel puts before a
 * block. The channel's words are in slots:
 *
 *     | systematic: steps | parities 0: steps x P0 | tail 0 | parities 1: steps x P1 | tail 1 | */
typedef struct {
    softbit_ref_model base;
    turbo_hardware hardware;
    softbit_ref_turbo_decoder *reference; /* for the code's layout, and the kernel's choices */
    ref_turbo_layout layout;
    size_t lead_in, steps;
    size_t parity_slot[2], tail_slot[2], slots;
    uint32_t *slot_of;            /* [length] */
    double *sums;                 /* [slots] of one block's LLRs */
    words *channel;               /* [slots] */
    words *extrinsic, *posterior; /* [steps] in the order of the block */
    model_constituent decoder[2];
} turbo_model;

WORDS_INLINE words as_cost(const turbo_model *model, words value) {
    return model->hardware.ports.sign == POSITIVE_IS_ONE ? minus((words){0}, value) : value;
}

WORDS_INLINE words as_metric(const turbo_model *model, words cost) {
    const turbo_hardware *hardware = &model->hardware;
    const words metric = as_cost(model, cost);
    return hardware->metrics == METRICS_MODULO
               ? wrapped(metric, 16 - (int)hardware->metric_bits)
               : lesser(metric, all_lanes(largest_word(hardware->metric_bits)));
}

/* ---- The kernel's choices ---- */

static const turbo_preset *preset_of(const turbo_model *model) {
    return &softbit_ref_turbo_presets[model->hardware.ports.preset];
}

static bool leaves_choices(const turbo_hardware *hardware) {
    return hardware->ports.preset &&
           (hardware->ports.step == 0 || hardware->window == KERNEL_CHOOSES ||
            hardware->warm_up == KERNEL_CHOOSES || hardware->start_cost == KERNEL_CHOOSES ||
            hardware->kernel_limits_channel);
}

/* All zero if the file leaves the kernel nothing to choose. */
static softbit_status ask_kernel(const turbo_model *model, softbit_ref_turbo_arithmetic *choices,
                                 const double *llr) {
    const turbo_preset *preset = preset_of(model);
    const softbit_turbo_options options = {.size = sizeof options, .algorithm = preset->algorithm};
    *choices = (softbit_ref_turbo_arithmetic){0};
    if (!leaves_choices(&model->hardware))
        return SOFTBIT_OK;
    if (preset->kernel == KERNEL_TURBO)
        return softbit_ref_turbo_arithmetic_for(model->reference, choices, llr, &options,
                                                preset->metric_bits);
    return softbit_ref_lte_turbo_arithmetic_for(choices, llr, model->base.k, &options,
                                                preset->metric_bits,
                                                preset->kernel == KERNEL_LTE_BATCH);
}

static size_t chosen(int32_t key, size_t by_kernel) {
    return key == KERNEL_CHOOSES ? by_kernel : (size_t)key;
}

static int32_t in_units(double nats, const softbit_ref_turbo_arithmetic *choices) {
    return nats > 0 ? (int32_t)lround(nats / choices->step) : 0;
}

static trellis_plan plan_of(const turbo_model *model, const softbit_ref_turbo_arithmetic *choices,
                            int which) {
    const turbo_hardware *hardware = &model->hardware;
    const int32_t most = largest_word(hardware->metric_bits);
    const size_t window = chosen(hardware->window, choices->window);
    const size_t span = chosen(hardware->span, choices->span);
    const int32_t cost =
        (int32_t)chosen(hardware->start_cost, (size_t)in_units(choices->wrong_state_cost, choices));
    trellis_plan plan = {.window = window ? min_size(window, model->steps) : model->steps,
                         .warm_up = chosen(hardware->warm_up, choices->warm_up),
                         .normalise_every =
                             chosen(hardware->normalise_every,
                                    rsc_unnormalised_byte_steps(model->decoder[which].code)),
                         .start_cost = cost > 0 ? limited_to(cost, 0, most)
                                       : hardware->metrics == METRICS_MODULO ? (most + 1) / 2
                                                                             : most};
    plan.span = span ? min_size(span, plan.window) : plan.window;
    return plan;
}

/* ---- Beginning a block ---- */

static void load_lane(turbo_model *model, size_t lane, const double *llr,
                      softbit_ref_turbo_arithmetic choices) {
    const decoder_ports *ports = &model->hardware.ports;
    const double step = ports->step > 0 ? ports->step : choices.step;
    const double gain = polarity_of(ports->sign) / step, most_nats = 1e9;
    const rounding_rule rule = rule_of(ports->channel_rounding);
    double *sums = model->sums;
    model->base.step[lane] = step;
    memset(sums, 0, model->slots * sizeof *sums);
    for (size_t i = 0; i < model->base.length; i++) /* two infinities must not make a NaN */
        sums[model->slot_of[i]] += fabs(llr[i]) > most_nats ? copysign(most_nats, llr[i]) : llr[i];
    choices.channel_max = 0;
    for (size_t slot = 0; ports->step == 0 && slot < model->slots; slot++)
        sums[slot] = softbit_ref_turbo_received(model->reference, choices, sums[slot]);
    for (size_t slot = 0; slot < model->slots; slot++)
        model->channel[slot][lane] = word_of(sums[slot] * gain, ports->channel, rule);
}

static void fill_lead_in(turbo_model *model, size_t first_slot, size_t per_step) {
    const words known_zero = as_cost(model, all_lanes(model->hardware.ports.channel.max));
    for (size_t i = 0; i < model->lead_in * per_step; i++)
        model->channel[first_slot + i] = known_zero;
}

static void restart(turbo_model *model, const softbit_ref_turbo_arithmetic *choices) {
    memset(model->extrinsic, 0, model->steps * sizeof(words));
    fill_lead_in(model, 0, 1);
    for (int which = 0; which < 2; which++) {
        const turbo_constituent *code = &model->layout.code->constituents[which];
        model_constituent *decoder = &model->decoder[which];
        fill_lead_in(model, model->parity_slot[which], code->parities);
        for (size_t i = 0; i < model->steps * code->parities; i++)
            decoder->parity[i] = as_cost(model, model->channel[model->parity_slot[which] + i]);
        words tail[SOFTBIT_TURBO_MAX_MEMORY * TURBO_OUTPUTS];
        for (size_t i = 0; i < (size_t)code->tail * (1 + code->parities); i++)
            tail[i] = as_cost(model, model->channel[model->tail_slot[which] + i]);
        softbit_ref_trellis_restart(decoder, plan_of(model, choices, which),
                                    code->tail ? tail : NULL, code->ends_in_zero);
    }
}

/* Blocks can share a run unless the kernel gives them different warm-ups. */
static softbit_status begin(softbit_ref_model *base, const double *llr, size_t blocks) {
    turbo_model *model = (turbo_model *)base;
    softbit_ref_turbo_arithmetic first = {0}, choices;
    size_t lane = 0;
    for (; lane < blocks; lane++, llr += base->length) {
        TRY(ask_kernel(model, &choices, llr));
        if (lane == 0)
            first = choices;
        if (choices.warm_up != first.warm_up || choices.span != first.span)
            break;
        load_lane(model, lane, llr, choices);
    }
    restart(model, &first);
    base->lanes = lane;
    return SOFTBIT_OK;
}

/* ---- A half-iteration ---- */

/* The bit that an encoder reads at this step. */
static size_t position(const turbo_model *model, size_t which, size_t step) {
    const size_t lead_in = model->lead_in;
    return which == 0 || step < lead_in ? step
                                        : lead_in + model->layout.permutation[step - lead_in];
}

typedef struct {
    int32_t scale_q15;
    rounding_rule rounding;
    word_format before, after; /* the limits on either side of the scaling */
} extrinsic_rule;

static extrinsic_rule extrinsic_rule_of(const turbo_hardware *hardware, size_t half) {
    const number_list *scales = &hardware->scales;
    const word_format unlimited = {.min = INT16_MIN, .max = INT16_MAX};
    return (extrinsic_rule){
        in_q15(scales->count ? scales->values[min_size(half, scales->count - 1)] : 1),
        rule_of(hardware->rounding),
        hardware->extrinsic_limit == LIMIT_BEFORE_SCALING ? hardware->extrinsic : unlimited,
        hardware->extrinsic};
}

WORDS_INLINE words limited(words values, word_format format) {
    return within(values, all_lanes(format.min), all_lanes(format.max));
}

WORDS_INLINE words extrinsic_of(words posterior, words input, extrinsic_rule rule) {
    const words zero = {0}; /* the difference saturates at 16 bits */
    const words news =
        within(posterior, greater(input, zero) + INT16_MIN, lesser(input, zero) + INT16_MAX) -
        input;
    return limited(scaled(limited(news, rule.before), rule.scale_q15, rule.rounding), rule.after);
}

static void half_iteration(softbit_ref_model *base) {
    turbo_model *model = (turbo_model *)base;
    const size_t which = base->steps_run % 2;
    model_constituent *decoder = &model->decoder[which];
    for (size_t step = 0; step < model->steps; step++) {
        const size_t bit = position(model, which, step);
        decoder->input[step] = as_cost(model, plus(model->channel[bit], model->extrinsic[bit]));
    }
    softbit_ref_trellis_run(decoder);
    const extrinsic_rule rule = extrinsic_rule_of(&model->hardware, base->steps_run);
    for (size_t step = 0; step < model->steps; step++) {
        const size_t bit = position(model, which, step);
        const words posterior = as_metric(model, decoder->output[step]);
        model->posterior[bit] = posterior;
        model->extrinsic[bit] = extrinsic_of(posterior, as_cost(model, decoder->input[step]), rule);
    }
}

/* ---- Stages ---- */

static void read_metrics(const turbo_model *model, const model_constituent *decoder, bool alpha) {
    int16_t *to = model->base.stage;
    for (size_t step = model->lead_in; step < model->steps; step++) {
        const words *metrics = alpha ? decoder->alpha + step * decoder->states
                                     : softbit_ref_trellis_beta_after(decoder, step);
        for (size_t state = 0; state < decoder->states; state++)
            *to++ = as_metric(model, metrics[state] >> decoder->spare_bits)[0];
    }
}

static bool read_stage(softbit_ref_model *base, softbit_ref_model_stage *stage, const char *name) {
    const turbo_model *model = (turbo_model *)base;
    const turbo_hardware *hardware = &model->hardware;
    const size_t first = model->lead_in, steps = model->steps - first;
    if (strcmp(name, "channel") == 0) {
        for (size_t i = 0; i < base->length; i++)
            base->stage[i] = model->channel[model->slot_of[i]][0];
        return give_count(stage, base->length, hardware->ports.channel.bits);
    }
    if (base->steps_run == 0)
        return false;
    if (strcmp(name, "extrinsic") == 0)
        return softbit_ref_give_stage(base, stage, model->extrinsic + first, steps,
                                      hardware->extrinsic.bits);
    if (strcmp(name, "posterior") == 0)
        return softbit_ref_give_stage(base, stage, model->posterior + first, steps,
                                      hardware->metric_bits);

    const model_constituent *decoder = &model->decoder[(base->steps_run - 1) % 2];
    const bool alpha = strcmp(name, "alpha") == 0, input = strcmp(name, "siso_input") == 0;
    if (alpha || strcmp(name, "beta") == 0) {
        read_metrics(model, decoder, alpha);
        return give_count(stage, steps * decoder->states, hardware->metric_bits);
    }
    if (!input && strcmp(name, "siso_output") != 0)
        return false;
    for (size_t i = 0; i < steps; i++)
        base->stage[i] = as_metric(model, (input ? decoder->input : decoder->output)[first + i])[0];
    return give_count(stage, steps, hardware->metric_bits);
}

/* ---- Making a model ---- */

static void close_model(softbit_ref_model *base) {
    turbo_model *model = (turbo_model *)base;
    softbit_ref_turbo_decoder_destroy(model->reference);
    softbit_ref_trellis_close(&model->decoder[0]);
    softbit_ref_trellis_close(&model->decoder[1]);
    free(model->slot_of);
    free(model->sums);
    free(model->channel);
    free(model->extrinsic);
    free(model->posterior);
}

static const model_kind turbo_kind = {
    .default_iterations = DEFAULT_ITERATIONS,
    .steps_per_iteration = 2,
    .stop_rules = (2U << SOFTBIT_STOP_AGREEMENT) - 1,
    .begin = begin,
    .step = half_iteration,
    .read = read_stage,
    .close = close_model,
};

/* Takes those of the kernel's choices that do not depend on the block. */
static softbit_status follow_preset(turbo_model *model, char *message) {
    turbo_hardware *hardware = &model->hardware;
    const turbo_preset *preset = preset_of(model);
    const char *name = softbit_ref_turbo_preset_names[hardware->ports.preset];
    const softbit_turbo_code *code = &model->layout.code->given;
    if (preset->kernel != KERNEL_TURBO &&
        (code->standard != SOFTBIT_TURBO_LTE || code->puncturing || code->order))
        return BAD_CODE(
            message, "turbo.preset: \"%s\" is for LTE's own codeword; \"turbo\" is for any", name);
    softbit_ref_turbo_arithmetic choices;
    double *silence = calloc(model->base.length, sizeof *silence);
    const softbit_status status =
        silence ? ask_kernel(model, &choices, silence) : SOFTBIT_ERR_MEMORY;
    free(silence);
    TRY(status);
    if (preset->metric_bits == 8 && choices.saturating_bits == 0)
        return BAD_CODE(message,
                        "turbo.preset: the kernel of \"%s\" gives a block this short 16 bits, so "
                        "expected the name without -8",
                        name);
    if (hardware->kernel_limits_channel) {
        hardware->ports.channel.max = in_units(choices.channel_max, &choices);
        hardware->ports.channel.min = -hardware->ports.channel.max;
    }
    model->lead_in = hardware->window == KERNEL_CHOOSES ? choices.lead_in : 0;
    return SOFTBIT_OK;
}

/* Modulo metrics must tell apart the branches of one step. Saturating ones need only that a metric
 * plus a branch fits 16 bits, which the model's own sums have. */
static softbit_status check_branches(const turbo_hardware *hardware, char *message,
                                     uint32_t parities) {
    const int bits = (int)hardware->metric_bits, most = (int)largest_word(bits);
    const int spread = (int)((1 + (int32_t)parities) * largest_magnitude(hardware->ports.channel) +
                             largest_magnitude(hardware->extrinsic));
    if (hardware->metrics == METRICS_MODULO && spread > most)
        return BAD_CODE(message,
                        "turbo.metric_bits: %d bits hold a difference of %d, but this code's "
                        "branches differ by up to %d in one step",
                        bits, most, spread);
    if (hardware->metrics == METRICS_SATURATING && spread > INT16_MAX - most)
        return BAD_CODE(message, "turbo.channel_bits: this code's branches cost up to %d, over %d",
                        spread, INT16_MAX - most);
    return SOFTBIT_OK;
}

static size_t slot_of_bit(const turbo_model *model, code_bit bit) {
    const size_t parities = model->layout.code->constituents[bit.encoder].parities;
    const size_t step = model->lead_in + bit.step;
    if (step >= model->steps)
        return model->tail_slot[bit.encoder] + (step - model->steps) * (1 + parities) + bit.output;
    return bit.output == 0 ? step
                           : model->parity_slot[bit.encoder] + step * parities + bit.output - 1;
}

static softbit_status prepare(turbo_model *model, char *message, const softbit_turbo_code *given) {
    softbit_ref_model *base = &model->base;
    TRY(softbit_ref_turbo_decoder_create(&model->reference, given));
    model->layout = softbit_ref_turbo_layout(model->reference);
    const turbo_code *code = model->layout.code;
    base->k = base->soft_count = code->k;
    base->length = code->length;
    if (leaves_choices(&model->hardware))
        TRY(follow_preset(model, message));

    model->slots = model->steps = model->lead_in + code->block;
    for (int which = 0; which < 2; which++) {
        const turbo_constituent *c = &code->constituents[which];
        TRY(check_branches(&model->hardware, message, c->parities));
        TRY(softbit_ref_trellis_open(&model->decoder[which], &model->hardware, rsc_of(c),
                                     model->steps));
        model->parity_slot[which] = model->slots;
        model->tail_slot[which] = model->slots + model->steps * c->parities;
        model->slots = model->tail_slot[which] + (size_t)c->tail * (1 + c->parities);
    }
    model->slot_of = calloc(code->length, sizeof *model->slot_of);
    model->sums = calloc(model->slots, sizeof *model->sums);
    model->channel = calloc(model->slots, sizeof(words));
    model->extrinsic = calloc(model->steps, sizeof(words));
    model->posterior = calloc(model->steps, sizeof(words));
    if (!model->slot_of || !model->sums || !model->channel || !model->extrinsic ||
        !model->posterior)
        return SOFTBIT_ERR_MEMORY;
    for (size_t i = 0; i < code->length; i++)
        model->slot_of[i] = (uint32_t)slot_of_bit(model, code_bit_of(model->layout.order[i]));
    base->posterior = model->posterior + model->lead_in;
    base->posterior_bits = model->hardware.metric_bits;
    return softbit_ref_model_open(base,
                                  max_size(code->length, model->steps << larger_memory(code)));
}

softbit_status softbit_ref_model_create_turbo(softbit_ref_model **model, char *message,
                                              const softbit_ref_hardware *hardware,
                                              const softbit_turbo_code *code) {
    TRY(softbit_ref_model_wanted(model, message, hardware, SECTION_TURBO));
    turbo_model *made = calloc(1, sizeof *made);
    if (!made)
        return end_message(message, SOFTBIT_ERR_MEMORY);
    made->hardware = hardware->turbo;
    made->base = (softbit_ref_model){.kind = &turbo_kind, .ports = &made->hardware.ports};
    *model = &made->base;
    return softbit_ref_model_created(model, message, prepare(made, message, code));
}

/* ---- One constituent alone ---- */

static softbit_status take_words(words *to, const int16_t *from, size_t count, word_format format) {
    for (size_t i = 0; from && i < count; i++) {
        if (from[i] < format.min || from[i] > format.max)
            return SOFTBIT_ERR_RANGE;
        to[i] = all_lanes(from[i]);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_model_constituent(softbit_ref_model *model, const int16_t *systematic,
                                             const int16_t *prior, const int16_t *parity,
                                             const int16_t *tail) {
    if (!model || !systematic || !parity)
        return SOFTBIT_ERR_NULL;
    if (model->kind != &turbo_kind || leaves_choices(&((turbo_model *)model)->hardware))
        return SOFTBIT_ERR_ARITHMETIC_CODE;
    turbo_model *turbo = (turbo_model *)model;
    const turbo_constituent *code = &turbo->layout.code->constituents[0];
    const word_format format = model->ports->channel;
    words *channel = turbo->channel;
    model->lanes = model->steps_run = 0;
    memset(channel, 0, turbo->slots * sizeof *channel);
    TRY(take_words(channel, systematic, turbo->steps, format));
    TRY(take_words(channel + turbo->parity_slot[0], parity, turbo->steps * code->parities, format));
    TRY(take_words(channel + turbo->tail_slot[0], tail, (size_t)code->tail * (1 + code->parities),
                   format));
    restart(turbo, &(softbit_ref_turbo_arithmetic){0});
    TRY(take_words(turbo->extrinsic, prior, turbo->steps, turbo->hardware.extrinsic));
    model->lanes = 1;
    model->step[0] = model->ports->step;
    return softbit_ref_model_step(model);
}
