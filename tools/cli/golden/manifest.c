#include "cli/golden/manifest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/report.h"

#define FORMAT "softbit-vectors"

enum { MOST_BYTES = 1 << 16, MOST_LENGTH = 1 << 26, MOST_HALVES = 1 << 12 };

static const choice roles[] = {
    {"input", VECTOR_INPUT}, {"state", VECTOR_STATE}, {"output", VECTOR_OUTPUT}, {0}};

static const choice types[] = {
    {"bits", VECTOR_BITS},       {"int8", VECTOR_INT8},
    {"int16", VECTOR_INT16},     {"uint32", VECTOR_UINT32},
    {"float32", VECTOR_FLOAT32}, {"ci16", VECTOR_CI16},
    {"cf32", VECTOR_CF32},       {0},
};

number_type golden_type(vector_type type) {
    const number_type stored[VECTOR_TYPES] = {
        TYPE_UINT8,   TYPE_INT8,  TYPE_INT16,  {.kind = NUMBER_UNSIGNED, .bytes = 4},
        TYPE_FLOAT32, TYPE_INT16, TYPE_FLOAT32};
    number_type chosen = stored[type];
    chosen.complex = type == VECTOR_CI16 || type == VECTOR_CF32;
    return chosen;
}

char *golden_path(const char *folder, const char *name, const char *extension) {
    const size_t bytes = strlen(folder) + strlen(name) + strlen(extension) + 2;
    char *path = ALLOCATE(char, bytes);
    const bool has_slash = folder[0] && folder[strlen(folder) - 1] == '/';
    snprintf(path, bytes, "%s%s%s%s", folder, has_slash ? "" : "/", name, extension);
    return path;
}

json_t *manifest_as_json(const manifest *contents, json_t *about) {
    int version = 1;
    for (size_t i = 0; i < contents->array_count; i++)
        version = contents->arrays[i].bits ? MANIFEST_VERSION : version;
    json_t *root =
        json_pack("{ss si ss}", "format", FORMAT, "version", version, "softbit", softbit_version());
    json_object_update_new(root, about);
    json_t *arrays = json_array();
    for (size_t i = 0; i < contents->array_count; i++) {
        const golden_array *array = &contents->arrays[i];
        json_t *entry = json_pack("{ss ss ss ss* sI}", "name", array->name, "role",
                                  choice_name(roles, (int)array->role), "type",
                                  choice_name(types, (int)array->type), "unit", array->unit,
                                  "length", (json_int_t)array->length);
        if (array->role == VECTOR_STATE)
            json_object_set_new(entry, array->by_iteration ? "iterations" : "half_iterations",
                                json_integer((json_int_t)array->half_iterations));
        if (array->bits)
            json_object_set_new(entry, "bits", json_integer(array->bits));
        if (array->states)
            json_object_set_new(entry, "states", json_integer((json_int_t)array->states));
        json_array_append_new(arrays, entry);
    }
    json_object_set_new(root, "blocks", json_integer((json_int_t)contents->blocks));
    json_object_set_new(root, "arrays", arrays);
    return root;
}

static size_t count_in(const char *path, const json_t *object, const char *key, json_int_t most) {
    const json_int_t count = json_integer_value(json_object_get(object, key));
    if (count < 1 || count > most)
        fail("%s: expected '%s' to be a whole number from 1 to %lld", path, key, (long long)most);
    return (size_t)count;
}

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static int choice_in(const char *path, const json_t *object, const char *key,
                     const choice *choices) {
    const choice *chosen = choice_named(choices, text_in(object, key));
    if (!chosen) {
        const phrase expected = choice_list(choices);
        fail("%s: found the %s '%s', expected %s", path, key, text_in(object, key), expected.text);
    }
    return chosen->value;
}

static golden_array read_array(const char *path, const json_t *entry) {
    golden_array array = {.role = (vector_role)choice_in(path, entry, "role", roles),
                          .type = (vector_type)choice_in(path, entry, "type", types),
                          .length = count_in(path, entry, "length", MOST_LENGTH),
                          .half_iterations = 1};
    array.by_iteration = json_object_get(entry, "iterations") != NULL;
    if (array.role == VECTOR_STATE)
        array.half_iterations = count_in(
            path, entry, array.by_iteration ? "iterations" : "half_iterations", MOST_HALVES);
    if (array.type == VECTOR_INT16 && json_object_get(entry, "bits"))
        array.bits = (int)count_in(path, entry, "bits", 16);
    if (json_object_get(entry, "states"))
        array.states = count_in(path, entry, "states", MOST_LENGTH);
    const char *name = text_in(entry, "name");
    const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");
    if (length == 0 || length > MOST_NAME || name[length])
        fail("%s: found the name '%s', expected up to %d small letters, digits or underscores",
             path, name, MOST_NAME);
    memcpy(array.name, name, length);
    return array;
}

manifest manifest_read(const char *path) {
    json_t *root = read_versioned_json(path, MOST_BYTES, FORMAT, MANIFEST_VERSION,
                                       "a manifest that 'softbit vectors' wrote");
    const json_t *arrays = json_object_get(root, "arrays");
    manifest contents = {.blocks = count_in(path, root, "blocks", INT32_MAX),
                         .array_count = json_array_size(arrays)};
    if (contents.array_count < 1 || contents.array_count > MOST_ARRAYS)
        fail("%s: expected 'arrays' to list 1 to %d arrays", path, MOST_ARRAYS);
    for (size_t i = 0; i < contents.array_count; i++)
        contents.arrays[i] = read_array(path, json_array_get(arrays, i));
    json_decref(root);
    return contents;
}
