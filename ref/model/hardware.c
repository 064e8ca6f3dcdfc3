/* The keys of an arithmetic file, their defaults, and which of them can go together. */
#include "ref/model/hardware.h"

#include <stdlib.h>
#include <string.h>

#include "core/common.h"
#include "ref/model/presets.h"

enum { FILE_VERSION = 1 };

const char *const softbit_ref_section_names[SECTIONS] = {"turbo", "ldpc", "demapper"};

#define CHOICES(...) .kind = KEY_CHOICE, .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define SIGNS CHOICES("positive-is-zero", "positive-is-one")
#define ROUNDINGS CHOICES("half-up", "half-away", "half-even", "floor", "toward-zero")
#define KEY(name, field, ...)                                                                      \
    { name, offsetof(SECTION, field), __VA_ARGS__ }
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define WORD_KEYS(name, field, most_bits)                                                          \
    KEY(name "_bits", field.bits, .kind = KEY_WHOLE, 2, most_bits),                                \
        KEY(name "_min", field.min, .kind = KEY_WHOLE, INT16_MIN, -1),                             \
        KEY(name "_max", field.max, .kind = KEY_WHOLE, 1, INT16_MAX)
/* NOLINTEND(bugprone-macro-parentheses) */
#define PORT_KEYS(presets)                                                                         \
    KEY("preset", ports.preset, KEY_CHOICE, .choices = (presets)), KEY("sign", ports.sign, SIGNS), \
        KEY("tie", ports.tie, .kind = KEY_WHOLE, 0, 1),                                            \
        KEY("step", ports.step, .kind = KEY_REAL, 1e-6, 1000),                                     \
        WORD_KEYS("channel", ports.channel, 14),                                                   \
        KEY("channel_rounding", ports.channel_rounding, ROUNDINGS)

#define SECTION turbo_hardware
static const model_key turbo_keys[] = {
    PORT_KEYS(softbit_ref_turbo_preset_names),
    WORD_KEYS("extrinsic", extrinsic, 15),
    KEY("extrinsic_limit", extrinsic_limit, CHOICES("after-scaling", "before-scaling")),
    KEY("scales", scales, .kind = KEY_REAL_LIST, 0, 1),
    KEY("rounding", rounding, ROUNDINGS),
    KEY("correction", correction, .kind = KEY_WHOLE_LIST, 0, 255),
    KEY("metric_bits", metric_bits, .kind = KEY_WHOLE, 4, 16),
    KEY("metrics", metrics, CHOICES("modulo", "saturating")),
    KEY("normalise", normalise, CHOICES("least", "state-0")),
    KEY("normalise_every", normalise_every, .kind = KEY_WHOLE, 1, SOFTBIT_TURBO_MAX_K),
    KEY("window", window, .kind = KEY_WHOLE, 1, SOFTBIT_TURBO_MAX_K),
    KEY("span", span, .kind = KEY_WHOLE, 1, SOFTBIT_TURBO_MAX_K),
    KEY("warm_up", warm_up, .kind = KEY_WHOLE, 0, SOFTBIT_TURBO_MAX_K),
    KEY("alpha_edge", alpha_edge, CHOICES("equal", "previous")),
    KEY("beta_edge", beta_edge, CHOICES("equal", "previous")),
    KEY("last_span", last_span, CHOICES("warm-up", "next-window")),
    KEY("block_start", block_start, CHOICES("known", "equal")),
    KEY("block_end", block_end, CHOICES("known", "equal")),
    KEY("start_cost", start_cost, .kind = KEY_WHOLE, 1, INT16_MAX),
    {0},
};
#undef SECTION

#define SECTION ldpc_hardware
static const model_key ldpc_keys[] = {
    PORT_KEYS(softbit_ref_ldpc_preset_names), /* "preset" must be the first */
    WORD_KEYS("posterior", posterior, 15),
    KEY("message_bits", message.bits, .kind = KEY_WHOLE, 2, 15),
    KEY("message_max", message.max, .kind = KEY_WHOLE, 1, INT16_MAX),
    KEY("offset", offset, .kind = KEY_WHOLE, 0, INT16_MAX),
    KEY("factor", factor, .kind = KEY_REAL, 0.01, 1),
    KEY("rounding", rounding, ROUNDINGS),
    KEY("stored", stored, CHOICES("message", "change")),
    KEY("row_order", row_order, .kind = KEY_WHOLE_LIST, 0, SOFTBIT_LDPC_MAX_COLUMNS - 1),
    {0},
};
#undef SECTION

#define SECTION demapper_hardware
static const model_key demapper_keys[] = {
    KEY("sign", ports.sign, SIGNS),
    KEY("step", ports.step, .kind = KEY_REAL, 1e-6, 1000),
    WORD_KEYS("llr", ports.channel, 16),
    KEY("rounding", ports.channel_rounding, ROUNDINGS),
    KEY("symbol_step", symbol_step, .kind = KEY_REAL, 1e-9, 1000),
    WORD_KEYS("symbol", symbol, 16),
    KEY("symbol_rounding", symbol_rounding, ROUNDINGS),
    KEY("algorithm", algorithm, CHOICES("maxlog", "logmap")),
    {0},
};
#undef SECTION

/* ---- What the sections share ---- */

static bool word_key_given(const section_reader *section, const char *word, const char *part) {
    char name[SOFTBIT_REF_MESSAGE_BYTES] = "";
    softbit_ref_say(name, "%s_%s", word, part);
    return softbit_ref_key_given(section, name);
}

/* A width in the file sets aside the limits that a preset had for its own. */
static softbit_status complete_word(word_format *format, char *message,
                                    const section_reader *section, const char *word) {
    const char *name = section->name;
    if (format->bits == 0)
        return BAD_FILE(message, "%s.%s_bits is missing", name, word);
    const bool own_width = word_key_given(section, word, "bits");
    const int32_t most = largest_word(format->bits);
    if (format->max == 0 || (own_width && !word_key_given(section, word, "max")))
        format->max = most;
    if (format->min == 0 || (own_width && !word_key_given(section, word, "min")))
        format->min = -format->max;
    if (format->max > most || format->min < -most - 1)
        return BAD_FILE(message, "%s.%s_%s: found %d, which does not fit the %d bits of %s_bits",
                        name, word, format->max > most ? "max" : "min",
                        (int)(format->max > most ? format->max : format->min), (int)format->bits,
                        word);
    return SOFTBIT_OK;
}

static softbit_status complete_ports(decoder_ports *ports, char *message,
                                     const section_reader *section) {
    if (ports->step == 0 && !ports->preset)
        return BAD_FILE(message, "%s.step is missing: the nats in one unit of a channel word",
                        section->name);
    if (ports->step == 0 && ports->channel_rounding != ROUND_HALF_UP)
        return BAD_FILE(message, "%s.channel_rounding: expected a step with it", section->name);
    return complete_word(&ports->channel, message, section, "channel");
}

/* The preset's keys go under the file's, wherever the file names it. */
static softbit_status read_over_preset(json_reader *from, section_reader *section,
                                       const char *preset) {
    json_reader keys = {preset, preset, from->message};
    TRY(softbit_ref_read_section(&keys, section));
    return softbit_ref_read_section(from, section);
}

/* ---- Turbo codes ---- */

static softbit_status check_metrics(const turbo_hardware *turbo, char *message,
                                    const section_reader *section) {
    enum { MOST_SATURATING_BITS = 14 }; /* a difference of two sums then fits 16 bits */
    const int bits = (int)turbo->metric_bits, most = (int)largest_word(bits);
    const bool modulo = turbo->metrics == METRICS_MODULO;
    if (!modulo && bits > MOST_SATURATING_BITS)
        return BAD_FILE(message,
                        "turbo.metric_bits: found %d, expected at most %d if they saturate", bits,
                        MOST_SATURATING_BITS);
    const int input =
        (int)(largest_magnitude(turbo->ports.channel) + largest_magnitude(turbo->extrinsic));
    if (input > most)
        return BAD_FILE(message,
                        "turbo.metric_bits: %d bits hold %d, but a channel word and an extrinsic "
                        "add up to %d",
                        bits, most, input);
    if (turbo->start_cost > most)
        return BAD_FILE(message, "turbo.start_cost: found %d, but %d bits of metric hold %d",
                        (int)turbo->start_cost, bits, most);
    for (size_t i = 0; i < turbo->correction.count; i++)
        if (turbo->correction.values[i] > most / 2.0)
            return BAD_FILE(message, "turbo.correction: found %g, expected at most half of %d",
                            turbo->correction.values[i], most);
    static const char *const saturating_keys[] = {"normalise", "normalise_every"};
    for (size_t i = 0; modulo && i < COUNT_OF(saturating_keys); i++)
        if (softbit_ref_key_given(section, saturating_keys[i]))
            return BAD_FILE(message, "turbo.%s: modulo metrics are never normalised",
                            saturating_keys[i]);
    return SOFTBIT_OK;
}

static softbit_status read_turbo(turbo_hardware *turbo, json_reader *from) {
    section_reader section = {"turbo", turbo_keys, turbo, 0};
    const json_reader start = *from;
    turbo->normalise_every = 1;
    TRY(softbit_ref_read_section(from, &section));
    if (turbo->ports.preset) {
        turbo->window = turbo->span = turbo->warm_up = KERNEL_CHOOSES;
        turbo->normalise_every = turbo->start_cost = KERNEL_CHOOSES;
        *from = start;
        TRY(read_over_preset(from, &section, softbit_ref_turbo_presets[turbo->ports.preset].keys));
        turbo->kernel_limits_channel = !word_key_given(&section, "channel", "bits") &&
                                       !word_key_given(&section, "channel", "min") &&
                                       !word_key_given(&section, "channel", "max");
        if (turbo->window > 0 && turbo->span == KERNEL_CHOOSES)
            turbo->span = 0;
    }
    TRY(complete_ports(&turbo->ports, from->message, &section));
    TRY(complete_word(&turbo->extrinsic, from->message, &section, "extrinsic"));
    if (turbo->window > 0 && turbo->span > turbo->window)
        return BAD_FILE(from->message, "turbo.span: found %d, expected at most the window's %d",
                        (int)turbo->span, (int)turbo->window);
    if (turbo->metric_bits == 0)
        return BAD_FILE(from->message, "turbo.metric_bits is missing");
    return check_metrics(turbo, from->message, &section);
}

/* ---- LDPC codes, and the demapper ---- */

static softbit_status check_ldpc(const ldpc_hardware *ldpc, char *message) {
    const word_format channel = ldpc->ports.channel, posterior = ldpc->posterior;
    if (channel.max > posterior.max || channel.min < posterior.min)
        return BAD_FILE(
            message, "ldpc.posterior_bits: a posterior holds %d to %d, but a channel word %d to %d",
            (int)posterior.min, (int)posterior.max, (int)channel.min, (int)channel.max);
    if (ldpc->message.max > posterior.max)
        return BAD_FILE(message, "ldpc.message_bits: a message reaches %d, but a posterior only %d",
                        (int)ldpc->message.max, (int)posterior.max);
    if (ldpc->offset >= ldpc->factor * ldpc->message.max)
        return BAD_FILE(message, "ldpc.offset: found %d, which leaves nothing of any message",
                        (int)ldpc->offset);
    bool listed[SOFTBIT_LDPC_MAX_COLUMNS] = {false};
    for (size_t i = 0; i < ldpc->row_order.count; i++) {
        const size_t row = (size_t)ldpc->row_order.values[i];
        if (listed[row])
            return BAD_FILE(message, "ldpc.row_order: found row %u twice", (unsigned)row);
        listed[row] = true;
    }
    return SOFTBIT_OK;
}

static softbit_status read_ldpc(ldpc_hardware *ldpc, json_reader *from) {
    section_reader section = {"ldpc", ldpc_keys, ldpc, 0};
    ldpc->factor = 1;
    TRY(softbit_ref_read_section(from, &section));
    if (ldpc->ports.preset) {
        for (const model_key *key = ldpc_keys + 1; key->name; key++)
            if (softbit_ref_key_given(&section, key->name))
                return BAD_FILE(from->message, "ldpc.%s: expected no other key beside a preset",
                                key->name);
        return SOFTBIT_OK;
    }
    TRY(complete_ports(&ldpc->ports, from->message, &section));
    TRY(complete_word(&ldpc->posterior, from->message, &section, "posterior"));
    TRY(complete_word(&ldpc->message, from->message, &section, "message"));
    return check_ldpc(ldpc, from->message);
}

static softbit_status read_demapper(demapper_hardware *demapper, json_reader *from) {
    section_reader section = {"demapper", demapper_keys, demapper, 0};
    TRY(softbit_ref_read_section(from, &section));
    if (demapper->ports.step == 0 || demapper->symbol_step == 0)
        return BAD_FILE(from->message, "demapper.%s is missing",
                        demapper->ports.step == 0 ? "step" : "symbol_step");
    TRY(complete_word(&demapper->ports.channel, from->message, &section, "llr"));
    return complete_word(&demapper->symbol, from->message, &section, "symbol");
}

/* ---- The file ---- */

typedef struct {
    softbit_ref_hardware *hardware;
    bool has_format, has_version, has_description;
} file_reader;

static softbit_status only_once(bool *seen, json_reader *from, json_string key) {
    if (*seen)
        return BAD_FILE(from->message, "%.*s: given twice", key.length, key.start);
    *seen = true;
    return SOFTBIT_OK;
}

static softbit_status read_version(json_reader *from) {
    double version;
    if (!softbit_ref_json_number(from, &version)) {
        softbit_ref_say(from->message, "version: ");
        return softbit_ref_json_expected(from, "a number");
    }
    return version == FILE_VERSION
               ? SOFTBIT_OK
               : BAD_FILE(from->message, "version: found %g, expected %d%s", version, FILE_VERSION,
                          version > FILE_VERSION ? ": it needs a newer softbit" : "");
}

static softbit_status read_member(json_reader *from, json_string key, void *context) {
    file_reader *file = context;
    softbit_ref_hardware *hardware = file->hardware;
    json_string text;
    if (softbit_ref_json_is(key, "format")) {
        TRY(only_once(&file->has_format, from, key));
        return softbit_ref_json_string(from, &text) &&
                       softbit_ref_json_is(text, "softbit-arithmetic")
                   ? SOFTBIT_OK
                   : BAD_FILE(from->message, "format: expected \"softbit-arithmetic\"");
    }
    if (softbit_ref_json_is(key, "version")) {
        TRY(only_once(&file->has_version, from, key));
        return read_version(from);
    }
    if (softbit_ref_json_is(key, "description")) {
        TRY(only_once(&file->has_description, from, key));
        return softbit_ref_json_string(from, &text)
                   ? SOFTBIT_OK
                   : BAD_FILE(from->message, "description: expected a string");
    }
    for (int section = 0; section < SECTIONS; section++)
        if (softbit_ref_json_is(key, softbit_ref_section_names[section])) {
            TRY(only_once(&hardware->has[section], from, key));
            return section == SECTION_TURBO  ? read_turbo(&hardware->turbo, from)
                   : section == SECTION_LDPC ? read_ldpc(&hardware->ldpc, from)
                                             : read_demapper(&hardware->demapper, from);
        }
    return BAD_FILE(from->message, "%.*s: unknown key", key.length, key.start);
}

static softbit_status read_file(softbit_ref_hardware *hardware, char *message, const char *text) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    json_reader from = {text, text, message};
    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0)
        from.next += strlen(byte_order_mark);
    file_reader file = {.hardware = hardware};
    TRY(softbit_ref_json_object(&from, read_member, &file));
    if (!softbit_ref_json_mark(&from, 0))
        return softbit_ref_json_expected(&from, "the end of the file");
    if (!file.has_format)
        return BAD_FILE(message, "format is missing: expected \"softbit-arithmetic\"");
    return file.has_version ? SOFTBIT_OK
                            : BAD_FILE(message, "version is missing: expected %d", FILE_VERSION);
}

softbit_status softbit_ref_hardware_create(softbit_ref_hardware **hardware, char *message,
                                           const char *text) {
    start_message(message);
    if (!hardware)
        return end_message(message, SOFTBIT_ERR_NULL);
    *hardware = calloc(1, sizeof **hardware);
    const softbit_status status = !text        ? SOFTBIT_ERR_NULL
                                  : !*hardware ? SOFTBIT_ERR_MEMORY
                                               : read_file(*hardware, message, text);
    if (status != SOFTBIT_OK) {
        free(*hardware);
        *hardware = NULL;
    }
    return end_message(message, status);
}

void softbit_ref_hardware_destroy(softbit_ref_hardware *hardware) { free(hardware); }
