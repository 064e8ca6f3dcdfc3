#include "ref/model/ldpc_preset.h"

#include <stdlib.h>
#include <string.h>

#include "core/config.h"
#include "ref/ldpc/decoder.h"
#include "ref/model/presets.h"

typedef struct {
    softbit_ref_model base;
    ldpc_hardware hardware;
    softbit_ldpc_code code;
    int16_t *shifts; /* a copy of the code's table */
    softbit_ldpc_options options;
    softbit_ref_ldpc_arithmetic arithmetic;

    /* A block that runs step by step. */
    ref_ldpc_decoder state;
    size_t message_count;
    int16_t *channel;
    words *posterior;
} preset_model;

static softbit_status decode(softbit_ref_model *base, uint8_t *bits, double *soft,
                             softbit_turbo_result *result, const double *llr,
                             const softbit_ref_model_options *given) {
    const preset_model *model = (preset_model *)base;
    softbit_ldpc_options options = model->options;
    options.iterations = given->iterations;
    options.stop = given->stop;
    softbit_ldpc_result found;
    TRY(softbit_ref_ldpc_decode(bits, soft, &found, llr, &model->code, &options,
                                &model->arithmetic));
    if (result)
        *result = (softbit_turbo_result){.iterations = found.iterations,
                                         .half_iterations = 2 * found.iterations,
                                         .weakest_llr = found.weakest_llr,
                                         .stopped = found.stopped};
    return SOFTBIT_OK;
}

static softbit_status begin(softbit_ref_model *base, const double *llr, size_t blocks) {
    (void)blocks;
    preset_model *model = (preset_model *)base;
    ref_ldpc_decoder *state = &model->state;
    free(state->posteriors);
    state->posteriors = NULL;
    const softbit_ref_ldpc_arithmetic arithmetic = model->arithmetic;
    TRY(softbit_ref_ldpc_begin(state, llr, model->options.algorithm, &arithmetic));
    for (size_t i = 0; i < base->length; i++) /* a filler's posterior is beyond any channel word */
        model->channel[i] = (int16_t)fmin(state->posteriors[ldpc_punctured_bits(&state->shape) + i],
                                          state->channel_max);
    base->step[0] = state->step;
    base->lanes = 1;
    return SOFTBIT_OK;
}

static void iterate(softbit_ref_model *base) {
    preset_model *model = (preset_model *)base;
    model->message_count = softbit_ref_ldpc_iterate(&model->state);
    for (size_t i = 0; i < base->soft_count; i++)
        model->posterior[i][0] = (int16_t)model->state.posteriors[i];
}

static bool read_stage(softbit_ref_model *base, softbit_ref_model_stage *stage, const char *name) {
    const preset_model *model = (preset_model *)base;
    if (strcmp(name, "channel") == 0) {
        memcpy(base->stage, model->channel, base->length * sizeof *base->stage);
        return give_count(stage, base->length, base->ports->channel.bits);
    }
    if (base->steps_run > 0 && strcmp(name, "posterior") == 0)
        return softbit_ref_give_stage(base, stage, model->posterior, base->soft_count,
                                      base->posterior_bits);
    if (base->steps_run == 0 || strcmp(name, "messages") != 0)
        return false;
    for (size_t i = 0; i < model->message_count; i++)
        base->stage[i] = (int16_t)model->state.messages[i];
    return give_count(stage, model->message_count, model->hardware.message.bits);
}

static void close_model(softbit_ref_model *base) {
    const preset_model *model = (preset_model *)base;
    free(model->shifts);
    free(model->state.posteriors);
    free(model->channel);
    free(model->posterior);
}

static const model_kind preset_kind = {
    LDPC_KIND,       .decode_one = decode, .begin = begin,
    .step = iterate, .read = read_stage,   .close = close_model,
};

static softbit_status keep_code(preset_model *model, const softbit_ldpc_code *code) {
    ldpc_shape *shape = &model->state.shape;
    TRY(softbit_ldpc_read_code(shape, code));
    TRY(READ_CONFIG(model->code, code));
    if (shape->graph)
        return SOFTBIT_OK;
    model->code.shifts = model->shifts = calloc(shape->rows * shape->columns, sizeof(int16_t));
    if (!model->shifts)
        return SOFTBIT_ERR_MEMORY;
    softbit_ldpc_keep_table(shape, model->shifts);
    return SOFTBIT_OK;
}

static int32_t bits_to_hold(uint32_t most) {
    int32_t bits = 2;
    while ((uint32_t)largest_word(bits) < most)
        bits++;
    return bits;
}

softbit_status softbit_ref_ldpc_preset_create(softbit_ref_model **model,
                                              const ldpc_hardware *hardware,
                                              const softbit_ldpc_code *code) {
    preset_model *made = calloc(1, sizeof *made);
    if (!made)
        return SOFTBIT_ERR_MEMORY;
    softbit_ref_model *base = *model = &made->base;
    *base = (softbit_ref_model){.kind = &preset_kind, .ports = &made->hardware.ports};
    made->options =
        (softbit_ldpc_options){.size = sizeof made->options,
                               .algorithm = softbit_ref_ldpc_presets[hardware->ports.preset]};
    TRY(softbit_ref_ldpc_kernel_arithmetic(&made->arithmetic, &made->options));
    made->hardware = *hardware;
    made->hardware.ports.channel.bits = bits_to_hold(made->arithmetic.channel_max);
    made->hardware.message.bits = bits_to_hold(made->arithmetic.message_max);
    made->hardware.posterior.bits = (int32_t)made->arithmetic.posterior_bits;
    TRY(keep_code(made, code));
    const ldpc_shape *shape = &made->state.shape;
    size_ldpc_model(base, shape, &made->hardware);
    made->channel = calloc(base->length, sizeof *made->channel);
    base->posterior = made->posterior = calloc(base->soft_count, sizeof(words));
    if (!made->channel || !made->posterior)
        return SOFTBIT_ERR_MEMORY;
    return softbit_ref_model_open(base, shape->entries * shape->lifting);
}
