#include "io/sigmf/metadata.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/sigmf/paths.h"

#define LARGEST_COUNT (UINT64_C(1) << 62)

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

static void check_extensions(const sigmf_reader *from) {
    const json_t *extensions = field_of(from->global, "core:extensions");
    for (size_t i = 0; i < json_array_size(extensions); i++) {
        const json_t *extension = json_array_get(extensions, i);
        const json_t *version = field_of(extension, "version");
        const char *name = json_string_value(field_of(extension, "name"));
        const bool own = name && strcmp(name, "softbit") == 0;
        if (!own && json_is_false(field_of(extension, "optional")))
            fail("%s: core:extensions: it requires '%.60s', expected only optional extensions "
                 "beside softbit's own",
                 from->name, name ? name : "");
        if (own && json_is_string(version) &&
            strtol(json_string_value(version), NULL, 10) >
                strtol(SIGMF_EXTENSION_VERSION, NULL, 10))
            sigmf_refuse(from, "the softbit extension's version", version,
                         "one compatible with " SIGMF_EXTENSION_VERSION);
    }
}

/* A collection has no samples of its own. A stream is an object, or a pair of a name and a hash. */
static void refuse_collection(const sigmf_reader *from) {
    const json_t *collection = field_of(from->metadata, "collection");
    if (!collection || from->global)
        return;
    const json_t *streams = field_of(collection, "core:streams");
    phrase names = {""};
    for (size_t i = 0; i < json_array_size(streams); i++) {
        const json_t *stream = json_array_get(streams, i);
        const char *name = json_string_value(json_is_array(stream) ? json_array_get(stream, 0)
                                                                   : field_of(stream, "name"));
        if (name)
            phrase_add(&names, "%s%s", names.text[0] ? ", " : ": ", name);
    }
    fail("%s: found a SigMF collection, expected one of its recordings%s", from->name, names.text);
}

void sigmf_parse(sigmf_reader *from, const char *text, size_t length) {
    from->metadata = sigmf_load_json(from->name, text, length);
    from->global = field_of(from->metadata, "global");
    refuse_collection(from);
    if (!json_is_object(from->global))
        sigmf_refuse(from, "global", from->global, "an object, as in SigMF metadata");
    check_extensions(from);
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

const json_t *sigmf_field(const sigmf_reader *from, const char *key) {
    const json_t *own = field_of(from->selected, key);
    return own ? own : field_of(from->global, key);
}

bool sigmf_get_integer(const sigmf_reader *from, uint64_t *value, const char *key, uint64_t min,
                       uint64_t max) {
    const json_t *found = sigmf_field(from, key);
    if (found)
        *value = whole_number(from, key, found, min, max);
    return found != NULL;
}

bool sigmf_get_real(const sigmf_reader *from, double *value, const char *key, double min,
                    double max) {
    const json_t *found = sigmf_field(from, key);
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
    const json_t *found = sigmf_field(from, key);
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
