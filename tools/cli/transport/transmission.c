#include "cli/transport/transmission.h"

#include <string.h>

static const choice standard_choices[] = {
    {"lte", STANDARD_LTE}, {"nr", STANDARD_NR}, {"5g", STANDARD_NR}, {0}};

const choice channel_choices[] = {
    {"dl-sch", DL_SCH}, {"sl-sch", SL_SCH}, {"ul-sch", UL_SCH},
    {"npusch", NPUSCH}, {"bch", BCH},       {"dci", DCI},
    {"uci", UCI},       {"pdsch", DL_SCH},  {"pmch", DL_SCH},
    {"pssch", SL_SCH},  {"pusch", UL_SCH},  {"pbch", BCH},
    {"pdcch", DCI},     {"pucch", UCI},     {0},
};

const choice transmission_modulations[] = {
    {"pi2bpsk", SOFTBIT_PI2_BPSK}, {"qpsk", SOFTBIT_QPSK},     {"16qam", SOFTBIT_QAM16},
    {"64qam", SOFTBIT_QAM64},      {"256qam", SOFTBIT_QAM256}, {"1024qam", SOFTBIT_QAM1024},
    {"bpsk", SOFTBIT_BPSK},        {"4qam", SOFTBIT_QPSK},     {0},
};

static const choice yes_or_no[] = {{"no", 0}, {"yes", 1}, {0}};

static const char *parse_code_rate(void *field, const char *text) {
    const size_t length = strcspn(text, "/");
    phrase top = {""};
    phrase_add(&top, "%.*s", (int)length, text);
    double *rate = field, bottom = 1;
    if (parse_real(rate, top.text) && (!text[length] || parse_real(&bottom, text + length + 1)) &&
        *rate > 0 && *rate < bottom) {
        *rate /= bottom;
        return NULL;
    }
    return "a rate above 0 and below 1, such as 0.663 or 679/1024";
}

#define FIELD(...) OPTION(transmission_fields, __VA_ARGS__)

/* Earlier ones decide which of the later a recording has. */
const option transmission_options[] = {
    FIELD(standard, "standard", "NAME", "LTE, or 5G NR", .choices = standard_choices),
    FIELD(channel, "channel", "NAME", "LTE has the first four, and NR all but sl-sch and npusch",
          .choices = channel_choices),
    FIELD(modulation, "modulation", "M", "the constellation; pi2bpsk is NR's, and bpsk LTE's",
          .choices = transmission_modulations),
    FIELD(tbs, "tbs", "BITS", "the payload's size; on a shared channel, a multiple of 8", .min = 1,
          .max = MOST_PAYLOAD_BITS),
    FIELD(rv, "rv", "N", "the redundancy version", .max = 3),
    FIELD(unscrambled, "unscrambled", "WHICH", "of LTE: whether the scrambler is left out",
          .choices = yes_or_no),
    FIELD(c_init, "c-init", "N", "the scrambler's seed", .max = INT32_MAX),
    FIELD(scrambler_offset, "scrambler-offset", "N",
          "of LTE: where in its sequence the scrambler starts", .max = UINT32_MAX),
    FIELD(layers, "layers", "N", "N_L of the rate matcher: 2 for LTE's transmit diversity",
          .min = 1, .max = SOFTBIT_LTE_MAX_LAYERS),
    FIELD(soft_buffer_bits, "soft-buffer-bits", "N", "a limit on each code block's N_cb",
          .min = SOFTBIT_LTE_MIN_SOFT_BUFFER_BITS, .max = UINT32_MAX),
    FIELD(interleaver_columns, "interleaver-columns", "N",
          "of LTE's uplink (default 12) and sidelink (default 10; 12 in modes 1 and 2)", .min = 1,
          .max = SOFTBIT_LTE_MAX_COLUMNS),
    FIELD(guard_symbol, "guard-symbol", "WHICH",
          "whether the sidelink's last column is the guard's, and not sent (default: encode says "
          "yes with 10 or 12 columns, and decode if it is all zeros)",
          .choices = yes_or_no, .no_default = true),
    FIELD(tones, "tones", "N", "of NPUSCH: 1, 3, 6 or 12", .min = 1, .max = 12),
    FIELD(code_rate, "code-rate", "R",
          "of NR's shared channels: the target rate of the first transmission, such as 679/1024",
          .max = 1, .parse = parse_code_rate),
    FIELD(rnti, "rnti", "N", "of DCI: the CRC's mask", .max = UINT16_MAX),
    FIELD(ssb_max, "ssb-max", "L", "of BCH: L_max, which is 4, 8 or 64", .min = 4, .max = 64),
    FIELD(ssb_index, "ssb-index", "N", "of BCH: the index of the SS/PBCH block", .max = 63),
    {0},
};

const transmission_fields transmission_defaults = {.layers = 1};

size_t symbol_bits_of(const transmission_fields *transmission) {
    return softbit_bits_per_symbol(
        &(softbit_constellation){.modulation = transmission->modulation});
}

size_t sent_bits_of(const transmission_fields *transmission) {
    return transmission->symbols * symbol_bits_of(transmission);
}

typedef enum {
    FOREIGN, /* the other standard's */
    UNUSED,  /* another channel's */
    CHECKED, /* read, but not written */
    ALLOWED,
    REQUIRED
} field_use;

#define AT(name) offsetof(transmission_fields, name)

/* What a recording of this standard and channel makes of a field. */
static field_use use_of(const option *field, const transmission_fields *transmission) {
    const bool is_nr = transmission->standard == STANDARD_NR, is_shared = !is_control(transmission);
    const radio_channel channel = transmission->channel;
    switch (field->offset) {
    case AT(standard):
        return ALLOWED;
    case AT(rv):
        return is_shared ? REQUIRED : UNUSED;
    case AT(layers):
    case AT(soft_buffer_bits):
        return is_shared ? ALLOWED : UNUSED;
    case AT(interleaver_columns):
        return is_nr ? FOREIGN : channel == NPUSCH ? UNUSED : channel == DL_SCH ? CHECKED : ALLOWED;
    case AT(guard_symbol):
        return is_nr ? FOREIGN : channel == SL_SCH ? ALLOWED : channel == DL_SCH ? CHECKED : UNUSED;
    case AT(tones):
        return is_nr ? FOREIGN : channel == NPUSCH ? REQUIRED : UNUSED;
    case AT(c_init):
        return transmission->unscrambled ? CHECKED : REQUIRED;
    case AT(scrambler_offset):
        return is_nr ? FOREIGN : transmission->scrambler_offset ? ALLOWED : CHECKED;
    case AT(unscrambled):
        return is_nr ? FOREIGN : transmission->unscrambled ? ALLOWED : CHECKED;
    case AT(code_rate):
        return !is_nr ? FOREIGN : is_shared ? REQUIRED : UNUSED;
    case AT(rnti):
        return !is_nr ? FOREIGN : channel == DCI ? REQUIRED : UNUSED;
    case AT(ssb_max):
    case AT(ssb_index):
        return !is_nr ? FOREIGN : channel == BCH ? REQUIRED : UNUSED;
    default:
        return REQUIRED;
    }
}

static phrase key_of(const option *field) {
    phrase key = {"softbit:"};
    phrase_add(&key, "%s", field->name);
    for (char *dash; (dash = strchr(key.text, '-'));)
        *dash = '_';
    return key;
}

_Static_assert(sizeof(softbit_modulation) == sizeof(uint32_t), "an enum is read as a uint32_t");

static bool read_field(void *to, const option *field, const sigmf_reader *from, const char *key) {
    if (field->kind == OPTION_REAL)
        return sigmf_get_real(from, to, key, field->min, field->max);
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

static void require_channel(const transmission_fields *transmission, const char *subject) {
    const radio_channel channel = transmission->channel;
    if (transmission->standard == STANDARD_LTE && is_control(transmission))
        fail("%s: channel: found %s, expected dl-sch, sl-sch, ul-sch or npusch, or else --standard "
             "nr",
             subject, choice_name(channel_choices, channel));
    if (transmission->standard == STANDARD_NR && (channel == SL_SCH || channel == NPUSCH))
        fail("%s: channel: found %s, expected NR's dl-sch, ul-sch, bch, dci or uci", subject,
             choice_name(channel_choices, channel));
}

void transmission_read(transmission_fields *transmission, const invocation *call,
                       const sigmf_reader *from) {
    for (const option *field = transmission_options; field->name; field++) {
        const field_use use = use_of(field, transmission);
        const phrase key = key_of(field);
        if (use >= CHECKED && !option_given(call, field->name) &&
            !read_field((char *)transmission + field->offset, field, from, key.text) &&
            use == REQUIRED)
            fail("%s: %s is missing, expected that field or --%s", from->name, key.text,
                 field->name);
    }
}

static json_t *value_of(const option *field, const transmission_fields *transmission) {
    if (field->kind == OPTION_REAL)
        return json_real(transmission->code_rate);
    uint32_t value;
    memcpy(&value, (const char *)transmission + field->offset, sizeof value);
    if (field->offset == AT(interleaver_columns))
        value = columns_of(transmission);
    if (field->choices)
        return json_string(choice_name(field->choices, (int)value));
    return value >= field->min ? json_integer(value) : NULL;
}

json_t *transmission_json(const transmission_fields *transmission) {
    json_t *fields = json_object();
    /* A recording that states no standard is of LTE. */
    for (const option *field = transmission_options + (transmission->standard == STANDARD_LTE);
         field->name; field++) {
        json_t *value =
            use_of(field, transmission) >= ALLOWED ? value_of(field, transmission) : NULL;
        if (value)
            json_object_set_new(fields, key_of(field).text, value);
    }
    return fields;
}

void require_fields(const transmission_fields *transmission, const invocation *call,
                    const char *subject) {
    const bool is_nr = transmission->standard == STANDARD_NR;
    require_channel(transmission, subject);
    for (const option *field = transmission_options; field->name; field++) {
        const field_use use = use_of(field, transmission);
        if (use == FOREIGN && option_given(call, field->name))
            fail("--%s: found it with %s, expected it only with --standard %s", field->name,
                 is_nr ? "NR" : "LTE", is_nr ? "lte" : "nr");
        if (use == UNUSED && option_given(call, field->name))
            fail("--%s: found it with the channel %s, expected a channel that has this field",
                 field->name, choice_name(channel_choices, transmission->channel));
    }
    if (transmission->modulation == 0)
        fail("%s: --modulation is missing, expected %s", subject,
             choice_list(transmission_modulations + !is_nr).text);
    if (!is_nr && transmission->modulation == SOFTBIT_PI2_BPSK)
        fail("%s: modulation: found pi2bpsk, expected it only with --standard nr; for NPUSCH, undo "
             "the rotation and give bpsk",
             subject);
    if (is_nr && transmission->modulation == SOFTBIT_BPSK)
        fail("%s: modulation: found bpsk, expected NR's pi2bpsk", subject);
    if (transmission->channel == NPUSCH && transmission->tones == 0)
        fail("%s: --tones is missing, expected 1, 3, 6 or 12", subject);
    if (transmission->tbs == 0)
        fail("%s: --tbs is missing, expected the payload's size in bits", subject);
    if (is_nr && !is_control(transmission) && transmission->code_rate == 0)
        fail("%s: --code-rate is missing or 0, expected the target rate, such as 679/1024",
             subject);
}
