#include "cli/lte/transmission.h"

#include <inttypes.h>
#include <string.h>

static const choice lte_channel_choices[] = {
    {"dl-sch", SOFTBIT_LTE_DL_SCH}, {"sl-sch", SOFTBIT_LTE_SL_SCH}, {"pdsch", SOFTBIT_LTE_DL_SCH},
    {"pmch", SOFTBIT_LTE_DL_SCH},   {"pssch", SOFTBIT_LTE_SL_SCH},  {0},
};

const choice lte_modulation_choices[] = {
    {"qpsk", SOFTBIT_QPSK},
    {"16qam", SOFTBIT_QAM16},
    {"64qam", SOFTBIT_QAM64},
    {"256qam", SOFTBIT_QAM256},
    {"1024qam", SOFTBIT_QAM1024},
    {"4qam", SOFTBIT_QPSK},
    {0},
};

static const choice guard_choices[] = {{"no", 0}, {"yes", 1}, {0}};

#define FIELD(...) OPTION(softbit_lte_transmission, __VA_ARGS__)

/* A recording must have those before "layers". Only the sidelink has "interleaver-columns" on. */
enum { REQUIRED_FIELDS = 5, COMMON_FIELDS = 7 };

const option transmission_options[] = {
    FIELD(channel, "channel", "NAME", "the downlink, or the sidelink with its channel interleaver",
          .choices = lte_channel_choices),
    FIELD(modulation, "modulation", "M", "the constellation", .choices = lte_modulation_choices),
    FIELD(tbs, "tbs", "BITS", "the payload's size, a multiple of 8", .min = 8,
          .max = SOFTBIT_LTE_MAX_TBS),
    FIELD(rv, "rv", "N", "the redundancy version", .max = 3),
    FIELD(c_init, "c-init", "N", "the scrambler's seed", .max = INT32_MAX),
    FIELD(layers, "layers", "N", "N_L of the rate matcher: 2 for transmit diversity", .min = 1,
          .max = SOFTBIT_LTE_MAX_LAYERS),
    FIELD(soft_buffer_bits, "soft-buffer-bits", "N", "a limit on each code block's N_cb",
          .min = SOFTBIT_LTE_MIN_SOFT_BUFFER_BITS, .max = UINT32_MAX),
    FIELD(interleaver_columns, "interleaver-columns", "N",
          "of the sidelink: 10 in modes 3 and 4, 12 in modes 1 and 2", .min = 1,
          .max = SOFTBIT_LTE_MAX_COLUMNS),
    FIELD(guard_symbol, "guard-symbol", "WHICH",
          "whether the sidelink's last column is the guard's, and not sent (default: encode says "
          "yes with 10 or 12 columns, and decode if it is all zeros)",
          .choices = guard_choices, .no_default = true),
    {0},
};

const softbit_lte_transmission transmission_defaults = {
    .size = sizeof transmission_defaults, .layers = 1, .interleaver_columns = 10};

static phrase key_of(const option *field) {
    phrase key = {"softbit:"};
    phrase_add(&key, "%s", field->name);
    for (char *dash; (dash = strchr(key.text, '-'));)
        *dash = '_';
    return key;
}

_Static_assert(sizeof(softbit_modulation) == sizeof(uint32_t), "each field is read as a uint32_t");

static bool read_field(void *to, const option *field, const sigmf_reader *from, const char *key) {
    int chosen = 0;
    uint64_t number = 0;
    if (field->choices
            ? !sigmf_get_choice(from, &chosen, key, field->choices)
            : !sigmf_get_integer(from, &number, key, (uint64_t)field->min, (uint64_t)field->max))
        return false;
    const uint32_t value = field->choices ? (uint32_t)chosen : (uint32_t)number;
    memcpy(to, &value, sizeof value);
    return true;
}

void transmission_read(softbit_lte_transmission *transmission, const invocation *call,
                       const sigmf_reader *from) {
    for (const option *field = transmission_options; field->name; field++) {
        const phrase key = key_of(field);
        if (!option_given(call, field->name) &&
            !read_field((char *)transmission + field->offset, field, from, key.text) &&
            field < transmission_options + REQUIRED_FIELDS)
            fail("%s: %s is missing, expected that field or --%s", from->name, key.text,
                 field->name);
    }
}

json_t *transmission_fields(const softbit_lte_transmission *transmission) {
    json_t *fields = json_object();
    for (const option *field = transmission_options; field->name; field++) {
        if (transmission->channel != SOFTBIT_LTE_SL_SCH &&
            field == transmission_options + COMMON_FIELDS)
            break;
        const phrase key = key_of(field);
        uint32_t value;
        memcpy(&value, (const char *)transmission + field->offset, sizeof value);
        if (field->choices)
            json_object_set_new(fields, key.text,
                                json_string(choice_name(field->choices, (int)value)));
        else if (value >= field->min)
            json_object_set_new(fields, key.text, json_integer(value));
    }
    return fields;
}

void require_transmission(const softbit_lte_transmission *transmission, const char *subject) {
    if (transmission->modulation == 0)
        fail("%s: --modulation is missing, expected qpsk, 16qam, 64qam, 256qam or 1024qam",
             subject);
    if (transmission->tbs == 0)
        fail("%s: --tbs is missing, expected the payload's size in bits", subject);
    const uint32_t tbs = transmission->tbs;
    const softbit_status status = softbit_lte_transmission_check(transmission);
    if (status == SOFTBIT_ERR_TBS)
        fail("%s: tbs: found %" PRIu32 ", expected a multiple of 8; the nearest are %" PRIu32
             " and %" PRIu32,
             subject, tbs, tbs / 8 * 8, tbs / 8 * 8 + 8);
    if (status == SOFTBIT_ERR_SYMBOL_COUNT) {
        const bool layers_divide = transmission->symbols % transmission->layers == 0;
        fail("%s: found %" PRIu32 " symbols, expected a multiple of the %" PRIu32 " %s", subject,
             transmission->symbols,
             layers_divide ? transmission->interleaver_columns : transmission->layers,
             layers_divide ? "interleaver columns" : "layers");
    }
    require_ok(status, subject);
}
