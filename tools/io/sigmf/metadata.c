#include "io/sigmf/metadata.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/sigmf/paths.h"

#define LARGEST_COUNT (UINT64_C(1) << 62)

/* Tested first, since the parser recurses. */
static bool nests_too_deeply(const char *text, size_t length) {
    bool quoted = false;
    int depth = 0;
    for (size_t i = 0; i < length && depth <= SIGMF_MOST_NESTING; i++) {
        if (text[i] == '"')
            quoted = !quoted;
        else if (quoted)
            i += text[i] == '\\';
        else
            depth += (text[i] == '{' || text[i] == '[') - (text[i] == '}' || text[i] == ']');
    }
    return depth > SIGMF_MOST_NESTING;
}

/* A null is as good as no field. */
static json_t *field_of(const json_t *object, const char *key) {
    json_t *found = json_object_get(object, key);
    return json_is_null(found) ? NULL : found;
}

void sigmf_refuse(const sigmf_reader *from, const char *key, const json_t *found,
                  const char *expected) {
    if (!found)
        fail("%s: %s is missing, expected %s", from->name, key, expected);
    const char *shown = json_dumps(found, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    fail("%s: %s: found %.60s, expected %s", from->name, key, shown ? shown : "a value", expected);
}

static void check_extension_version(const sigmf_reader *from) {
    const json_t *extensions = field_of(from->global, "core:extensions");
    for (size_t i = 0; i < json_array_size(extensions); i++) {
        const json_t *extension = json_array_get(extensions, i);
        const json_t *version = field_of(extension, "version");
        const char *name = json_string_value(field_of(extension, "name"));
        if (name && strcmp(name, "softbit") == 0 && json_is_string(version) &&
            strtol(json_string_value(version), NULL, 10) >
                strtol(SIGMF_EXTENSION_VERSION, NULL, 10))
            sigmf_refuse(from, "the softbit extension's version", version,
                         "one compatible with " SIGMF_EXTENSION_VERSION);
    }
}

void sigmf_parse(sigmf_reader *from, const char *text, size_t length) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    const size_t skipped = strncmp(text, byte_order_mark, 3) == 0 ? 3 : 0;
    if (length > SIGMF_MOST_METADATA_BYTES)
        fail("%s: too large, expected at most %d bytes", from->name, SIGMF_MOST_METADATA_BYTES);
    if (nests_too_deeply(text, length))
        fail("%s: nested too deeply, expected at most %d levels of JSON", from->name,
             SIGMF_MOST_NESTING);
    json_error_t error;
    from->metadata = json_loadb(text + skipped, length - skipped, JSON_REJECT_DUPLICATES, &error);
    if (!from->metadata)
        fail("%s: line %d: %s; expected SigMF metadata in JSON", from->name, error.line,
             error.text);
    from->global = field_of(from->metadata, "global");
    if (!json_is_object(from->global))
        sigmf_refuse(from, "global", from->global, "an object, as in SigMF metadata");
    check_extension_version(from);
}

static uint64_t whole_number(const sigmf_reader *from, const char *key, const json_t *found,
                             uint64_t min, uint64_t max) {
    const double real = json_real_value(found);
    json_int_t value = -1;
    if (json_is_integer(found))
        value = json_integer_value(found);
    else if (json_is_real(found) && real == floor(real) && fabs(real) <= 0x1p53)
        value = (json_int_t)real;
    if (value >= 0 && (uint64_t)value >= min && (uint64_t)value <= max)
        return (uint64_t)value;
    phrase expected = {""};
    phrase_add(&expected, "a whole number from %" PRIu64 " to %" PRIu64, min, max);
    sigmf_refuse(from, key, found, expected.text);
}

uint64_t sigmf_count_in(const sigmf_reader *from, const json_t *object, const char *key,
                        uint64_t if_absent) {
    const json_t *found = field_of(object, key);
    return found ? whole_number(from, key, found, 0, LARGEST_COUNT) : if_absent;
}

const char *sigmf_text(const sigmf_reader *from, const char *key) {
    const json_t *found = field_of(from->global, key);
    if (found && !json_is_string(found))
        sigmf_refuse(from, key, found, "a string");
    return json_string_value(found);
}

json_t *sigmf_list(const sigmf_reader *from, const char *key) {
    json_t *list = field_of(from->metadata, key);
    bool is_list = !list || json_is_array(list);
    for (size_t i = 0; i < json_array_size(list); i++)
        is_list = is_list && json_is_object(json_array_get(list, i));
    if (!is_list)
        sigmf_refuse(from, key, list, "an array of objects");
    return list;
}

static const json_t *field(const sigmf_reader *from, const char *key) {
    const json_t *own = field_of(from->selected, key);
    return own ? own : field_of(from->global, key);
}

bool sigmf_get_integer(const sigmf_reader *from, uint64_t *value, const char *key, uint64_t min,
                       uint64_t max) {
    const json_t *found = field(from, key);
    if (found)
        *value = whole_number(from, key, found, min, max);
    return found != NULL;
}

bool sigmf_get_real(const sigmf_reader *from, double *value, const char *key, double min,
                    double max) {
    const json_t *found = field(from, key);
    if (!found)
        return false;
    *value = json_number_value(found);
    if (json_is_number(found) && *value >= min && *value <= max)
        return true;
    phrase expected = {""};
    phrase_add(&expected, isinf(max) ? "a number from %g up" : "a number from %g to %g", min, max);
    sigmf_refuse(from, key, found, expected.text);
}

bool sigmf_get_choice(const sigmf_reader *from, int *value, const char *key,
                      const choice *choices) {
    const json_t *found = field(from, key);
    if (!found)
        return false;
    const choice *chosen =
        json_is_string(found) ? choice_named(choices, json_string_value(found)) : NULL;
    if (!chosen) {
        const phrase expected = choice_list(choices);
        sigmf_refuse(from, key, found, expected.text);
    }
    *value = chosen->value;
    return true;
}

void sigmf_require_channels(const sigmf_reader *from, uint32_t channels) {
    if (from->channels != channels)
        fail("%s: core:num_channels: found %" PRIu32 ", expected %" PRIu32, from->name,
             from->channels, channels);
}
