/* A layered min-sum decoder in a hardware's words. */
#include <stdlib.h>

#include "core/iteration.h"
#include "ref/model/ldpc_preset.h"
#include "ref/model/model.h"

typedef struct {
    softbit_ref_model base;
    ldpc_hardware hardware;
    ldpc_shape shape;    /* without its table */
    ldpc_entry *entries; /* of each row, in the order of decoding */
    size_t degrees[SOFTBIT_LDPC_MAX_COLUMNS];
    words *channel;   /* [code bits] */
    words *posterior; /* [soft bits] */
    words *messages;  /* by row in order, check and edge */
} ldpc_model;

static size_t message_count(const ldpc_model *model) {
    return model->shape.entries * model->shape.lifting;
}

static softbit_status begin(softbit_ref_model *base, const double *llr, size_t blocks) {
    const ldpc_model *model = (ldpc_model *)base;
    const decoder_ports *ports = base->ports;
    const size_t punctured = ldpc_punctured_bits(&model->shape);
    const double gain = polarity_of(ports->sign) / ports->step;
    const rounding_rule rule = rule_of(ports->channel_rounding);
    for (size_t lane = 0; lane < blocks; lane++) {
        base->step[lane] = ports->step;
        for (size_t i = 0; i < base->length; i++)
            model->channel[i][lane] = word_of(*llr++ * gain, ports->channel, rule);
    }
    const words known_zero = all_lanes(word_of(INFINITY * gain, ports->channel, rule));
    for (size_t i = 0; i < model->shape.fillers; i++)
        model->channel[base->k - punctured + i] = known_zero;
    memset(model->posterior, 0, punctured * sizeof(words));
    memcpy(model->posterior + punctured, model->channel, base->length * sizeof(words));
    memset(model->messages, 0, message_count(model) * sizeof(words));
    base->lanes = blocks;
    return SOFTBIT_OK;
}

/* ---- An iteration ---- */

WORDS_INLINE words *bit_of(const ldpc_model *model, ldpc_entry entry, size_t check) {
    const size_t z = model->shape.lifting, turned = check + entry.shift;
    return &model->posterior[entry.column * z + (turned < z ? turned : turned - z)];
}

typedef struct {
    words min, max, message_max, offset;
    words flip; /* all ones if positive is one */
    int32_t factor_q15;
    rounding_rule rounding;
    bool stores_change;
} check_rule;

WORDS_INLINE words magnitude(words word) { return greater(word, -word); }

/* `mask` is all ones or 0 in each lane. */
WORDS_INLINE words negated_where(words mask, words word) { return (word ^ mask) - mask; }

WORDS_INLINE words corrected(const check_rule *rule, words size) {
    return greater(scaled(size, rule->factor_q15, rule->rounding) - rule->offset, (words){0});
}

/* An input of 0 may count as either sign: then every other message is 0. */
WORDS_INLINE void update_check(const ldpc_model *model, const check_rule *rule, words *messages,
                               const ldpc_entry *row, size_t degree, size_t check) {
    words in[SOFTBIT_LDPC_MAX_COLUMNS], *bits[SOFTBIT_LDPC_MAX_COLUMNS];
    words least = rule->message_max, next = least, odd = {0};
    for (size_t e = 0; e < degree; e++) {
        bits[e] = bit_of(model, row[e], check);
        in[e] = within(*bits[e] - messages[e], rule->min, rule->max);
        next = lesser(next, greater(least, magnitude(in[e])));
        least = lesser(least, magnitude(in[e]));
        odd ^= (in[e] >> 15) ^ rule->flip;
    }
    const words to_others = corrected(rule, least), to_weakest = corrected(rule, next);
    for (size_t e = 0; e < degree; e++) {
        const words size = to_others + ((magnitude(in[e]) == least) & (to_weakest - to_others));
        const words message = negated_where(odd ^ (in[e] >> 15), size);
        *bits[e] = within(in[e] + message, rule->min, rule->max);
        messages[e] = rule->stores_change ? *bits[e] - in[e] : message;
    }
}

static void iterate(softbit_ref_model *base) {
    const ldpc_model *model = (ldpc_model *)base;
    const ldpc_hardware *hardware = &model->hardware;
    const check_rule rule = {.min = all_lanes(hardware->posterior.min),
                             .max = all_lanes(hardware->posterior.max),
                             .message_max = all_lanes(hardware->message.max),
                             .offset = all_lanes(hardware->offset),
                             .flip = all_lanes(-(hardware->ports.sign == POSITIVE_IS_ONE)),
                             .factor_q15 = in_q15(hardware->factor),
                             .rounding = rule_of(hardware->rounding),
                             .stores_change = hardware->stored == STORED_CHANGE};
    const ldpc_entry *row = model->entries;
    words *messages = model->messages;
    for (size_t turn = 0; turn < model->shape.rows; row += model->degrees[turn++])
        for (size_t check = 0; check < model->shape.lifting; check++) {
            update_check(model, &rule, messages, row, model->degrees[turn], check);
            messages += model->degrees[turn];
        }
}

static words failed_checks(const softbit_ref_model *base) {
    const ldpc_model *model = (const ldpc_model *)base;
    const words flip = all_lanes(-(base->ports->sign == POSITIVE_IS_ONE));
    const words tie = all_lanes(base->ports->tie);
    const ldpc_entry *row = model->entries;
    words failed = {0};
    for (size_t turn = 0; turn < model->shape.rows; row += model->degrees[turn++])
        for (size_t check = 0; check < model->shape.lifting; check++) {
            words odd = {0};
            for (size_t e = 0; e < model->degrees[turn]; e++)
                odd ^= negated_where(flip, *bit_of(model, row[e], check)) < tie;
            failed |= odd;
        }
    return failed;
}

static bool read_stage(softbit_ref_model *base, softbit_ref_model_stage *stage, const char *name) {
    const ldpc_model *model = (ldpc_model *)base;
    if (strcmp(name, "channel") == 0)
        return softbit_ref_give_stage(base, stage, model->channel, base->length,
                                      base->ports->channel.bits);
    if (base->steps_run > 0 && strcmp(name, "posterior") == 0)
        return softbit_ref_give_stage(base, stage, model->posterior, base->soft_count,
                                      base->posterior_bits);
    return base->steps_run > 0 && strcmp(name, "messages") == 0 &&
           softbit_ref_give_stage(base, stage, model->messages, message_count(model),
                                  model->hardware.message.bits);
}

/* ---- Making a model ---- */

static void close_model(softbit_ref_model *base) {
    const ldpc_model *model = (ldpc_model *)base;
    free(model->entries);
    free(model->channel);
    free(model->posterior);
    free(model->messages);
}

static const model_kind ldpc_kind = {
    LDPC_KIND,          .begin = begin,       .step = iterate, .failed_checks = failed_checks,
    .read = read_stage, .close = close_model,
};

/* The file may list rows that this code does not use. */
static softbit_status list_rows(ldpc_model *model, char *message) {
    const number_list *order = &model->hardware.row_order;
    const size_t rows = model->shape.rows;
    bool listed[SOFTBIT_LDPC_MAX_COLUMNS] = {false};
    ldpc_entry *next = model->entries;
    for (size_t i = 0, turn = 0; i < (order->count ? order->count : rows); i++) {
        const size_t row = order->count ? (size_t)order->values[i] : i;
        if (row < rows) {
            listed[row] = true;
            next += model->degrees[turn++] = softbit_ldpc_row(next, &model->shape, row);
        }
    }
    for (size_t row = 0; row < rows; row++)
        if (!listed[row])
            return BAD_CODE(message, "ldpc.row_order: row %u is missing, and this code has %u rows",
                            (unsigned)row, (unsigned)rows);
    return SOFTBIT_OK;
}

static softbit_status prepare(ldpc_model *model, char *message, const softbit_ldpc_code *code) {
    softbit_ref_model *base = &model->base;
    ldpc_shape *shape = &model->shape;
    TRY(softbit_ldpc_read_code(shape, code));
    size_ldpc_model(base, shape, &model->hardware);
    model->entries = calloc(shape->entries, sizeof *model->entries);
    model->channel = calloc(base->length, sizeof(words));
    base->posterior = model->posterior = calloc(base->soft_count, sizeof(words));
    model->messages = calloc(message_count(model), sizeof(words));
    if (!model->entries || !model->channel || !model->posterior || !model->messages)
        return SOFTBIT_ERR_MEMORY;
    TRY(list_rows(model, message));
    shape->shifts = NULL;
    return softbit_ref_model_open(base, message_count(model));
}

softbit_status softbit_ref_model_create_ldpc(softbit_ref_model **model, char *message,
                                             const softbit_ref_hardware *hardware,
                                             const softbit_ldpc_code *code) {
    TRY(softbit_ref_model_wanted(model, message, hardware, SECTION_LDPC));
    if (hardware->ldpc.ports.preset)
        return softbit_ref_model_created(
            model, message, softbit_ref_ldpc_preset_create(model, &hardware->ldpc, code));
    ldpc_model *made = calloc(1, sizeof *made);
    if (!made)
        return end_message(message, SOFTBIT_ERR_MEMORY);
    made->hardware = hardware->ldpc;
    made->base = (softbit_ref_model){.kind = &ldpc_kind, .ports = &made->hardware.ports};
    *model = &made->base;
    return softbit_ref_model_created(model, message, prepare(made, message, code));
}
