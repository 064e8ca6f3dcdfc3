#include "links/source.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/sample_source.h"
#include "io/sigmf/metadata.h"
#include "io/table_file.h"
#include "links/complex_numbers.h"
#include "links/turbo_description.h"

phrase field_key(const char *name) {
    phrase key = {"softbit:"};
    for (const char *c = name; *c; c++)
        phrase_add(&key, "%c", *c == '-' ? '_' : *c);
    return key;
}

bool is_table_option(const option *which) {
    return which->value_name && strstr(which->value_name, "FILE");
}

/* NULL if the option overrides it. */
static const json_t *field_of(const link_source *from, const char *name) {
    if (!from->recording || option_given(from->call, name))
        return NULL;
    return sigmf_field(from->recording, field_key(name).text);
}

bool source_states(const link_source *from, const char *name) {
    return option_given(from->call, name) || field_of(from, name);
}

phrase source_subject(const link_source *from, const char *name) {
    phrase subject = {""};
    if (field_of(from, name))
        phrase_add(&subject, "%s: %s", from->recording->name, field_key(name).text);
    else
        phrase_add(&subject, "--%s", name);
    return subject;
}

static _Noreturn void refuse_field(const link_source *from, const char *name,
                                   const char *expected) {
    sigmf_refuse(from->recording, field_key(name).text, field_of(from, name), expected);
}

static void *kept(const link_source *from, const void *bytes, size_t count) {
    return memcpy(pool_take(from->buffers, count, 0), bytes, count);
}

/* ---- Single values ---- */

/* A field calls a modulation what the library does, whatever the option's name for it. */
static const char *chosen_name(const link_source *from, const option *which) {
    choice names[16] = {0};
    for (size_t i = 0; which->choices[i].name && i + 1 < COUNT_OF(names); i++) {
        names[i] = which->choices[i];
        if (strcmp(which->name, "modulation") == 0)
            names[i].name = softbit_modulation_name((softbit_modulation)names[i].value);
    }
    int value = 0;
    sigmf_get_choice(from->recording, &value, field_key(which->name).text, names);
    return choice_name(which->choices, value);
}

/* As it would be typed. */
static const char *field_text(const link_source *from, const option *which, const json_t *field) {
    const phrase key = field_key(which->name);
    phrase text = {""};
    if (which->choices && json_is_string(field))
        return chosen_name(from, which);
    if (which->kind == OPTION_TEXT && json_string_length(field) > 0)
        return kept(from, json_string_value(field), json_string_length(field) + 1);
    if (which->kind == OPTION_INTEGER) {
        uint64_t whole = 0;
        if (which->choices && !json_is_integer(field))
            return chosen_name(from, which);
        sigmf_get_integer(from->recording, &whole, key.text, (uint64_t)which->min,
                          which->max > 0 ? (uint64_t)which->max
                                         : UINT64_MAX >> (64 - 8 * which->size));
        phrase_add(&text, "%" PRIu64, whole);
        if (which->choices && !choice_named(which->choices, text.text))
            return chosen_name(from, which);
    } else if (which->kind == OPTION_REAL || json_is_number(field)) {
        double real = json_number_value(field);
        if (which->kind == OPTION_REAL)
            sigmf_get_real(from->recording, &real, key.text, which->min, which->max);
        phrase_add(&text, "%.17g", real);
    } else {
        refuse_field(from, which->name, "a string");
    }
    return kept(from, &text, sizeof text);
}

void source_read_field(const link_source *from, const bound_option *bound) {
    const option *which = bound->option;
    const json_t *field = field_of(from, which->name);
    if (!field || is_table_option(which))
        return;
    if (which->kind != OPTION_FLAG)
        option_store(which, bound->settings, field_text(from, which, field));
    else if (json_is_true(field))
        option_store(which, bound->settings, NULL);
    else if (!json_is_false(field))
        refuse_field(from, which->name, "true or false");
}

/* ---- Tables ---- */

static void remember(link_source *from, link_table which) {
    if (from->table_count < LINK_MOST_TABLES)
        from->tables[from->table_count++] = which;
}

static uint32_t *permutation_of_field(const link_source *from, const char *name, size_t count) {
    const json_t *list = field_of(from, name);
    const phrase subject = source_subject(from, name);
    if (!json_is_array(list))
        refuse_field(from, name, "an array of indices");
    if (json_array_size(list) != count)
        fail("%s: found an interleaver of %zu bits, expected %zu", subject.text,
             json_array_size(list), count);
    uint32_t *permutation = POOL_BUFFER(from->buffers, uint32_t, count);
    bool *taken = memset(POOL_BUFFER(from->buffers, bool, count), 0, count * sizeof(bool));
    for (size_t i = 0; i < count; i++) {
        const json_t *entry = json_array_get(list, i);
        const uint64_t index = (uint64_t)json_integer_value(entry);
        if (!json_is_integer(entry) || index >= count || taken[index])
            fail("%s: entry %zu (counting from 0) is wrong, expected each of 0 to %zu once",
                 subject.text, i, count - 1);
        taken[index] = true;
        permutation[i] = (uint32_t)index;
    }
    return permutation;
}

const uint32_t *source_permutation(link_source *from, const char *name, const char *typed,
                                   size_t count, uint64_t seed) {
    const uint32_t *permutation;
    if (typed) {
        uint32_t *made = make_interleaver(source_subject(from, name).text, typed, count, seed);
        permutation = kept(from, made, count * sizeof *made);
        free(made);
    } else if (field_of(from, name)) {
        permutation = permutation_of_field(from, name, count);
    } else {
        return NULL;
    }
    remember(from, (link_table){name, permutation, .count = count});
    return permutation;
}

static softbit_cf32 *values_of_field(const link_source *from, const char *name, size_t *count,
                                     size_t most) {
    const json_t *list = field_of(from, name);
    *count = json_array_size(list);
    if (*count == 0 || *count > most) {
        phrase expected = {""};
        phrase_add(&expected, "an array of 1 to %zu pairs of numbers", most);
        refuse_field(from, name, expected.text);
    }
    softbit_cf32 *values = POOL_BUFFER(from->buffers, softbit_cf32, *count);
    for (size_t i = 0; i < *count; i++) {
        softbit_cf64 value;
        if (json_unpack(json_array_get(list, i), "[FF!]", &value.re, &value.im) != 0 ||
            !(fabs(value.re) <= FLT_MAX && fabs(value.im) <= FLT_MAX))
            fail("%s: entry %zu (counting from 0) is wrong, expected a pair of finite numbers",
                 source_subject(from, name).text, i);
        values[i] = c_narrow(value);
    }
    return values;
}

/* The values in the shape's last axis that is longer than 1; or 1. */
static size_t row_length(table_shape shape) {
    size_t axis = COUNT_OF(shape.sizes);
    while (axis > 0 && shape.sizes[axis - 1] < 2)
        axis--;
    return axis > 0 ? shape.sizes[axis - 1] : 1;
}

/* Real numbers that have no headings may be a real matrix, or I and Q. */
static void require_plain_reals(const sample_reader *file, table_shape shape) {
    const uint64_t columns = numbers_columns(&file->numbers), row = row_length(shape);
    if (file->numbers.type.complex || samples_are_named_pairs(file) || row == 1 || columns == 1)
        return;
    if ((columns == row) == (columns == 2))
        fail("%s: found real numbers in %" PRIu64 " columns, which may or may not be I and Q; "
             "expected complex values, or columns headed I and Q",
             file->file->name, columns);
}

/* The file's axes, in values. Returns their number. Those of text are known only by its rows. */
static size_t axes_of(uint64_t sizes[NPY_MOST_AXES], const sample_reader *file) {
    const number_reader *numbers = &file->numbers;
    const size_t axes = numbers->text ? 1 : numbers->array.axes;
    for (size_t i = 0; i < axes; i++)
        sizes[i] = numbers->text ? numbers_columns(numbers) : numbers->array.shape[i];
    if (axes > 0 && !numbers->type.complex && !file->real)
        sizes[axes - 1] /= 2;
    return axes;
}

/* From the last axis on, each run of the file must be one of the shape, or the whole file. */
static void require_shape(const sample_reader *file, size_t count, table_shape shape) {
    uint64_t sizes[NPY_MOST_AXES], run = 1, expected = 1;
    size_t left = COUNT_OF(shape.sizes);
    for (size_t axis = axes_of(sizes, file); axis-- > 0;) {
        run *= sizes[axis];
        while (expected < run && left > 0)
            expected *= max_size(shape.sizes[--left], 1);
        if (expected == run || run == count)
            continue;
        if (expected < run && run / sizes[axis] % expected == 0) /* an axis of frames */
            return;
        phrase wanted = {""};
        for (size_t i = 0; i < COUNT_OF(shape.sizes); i++)
            if (shape.sizes[i] > 0)
                phrase_add(&wanted, "%s%zu", wanted.text[0] ? " x " : "", shape.sizes[i]);
        fail("%s: found an axis of %" PRIu64 " values, expected the last axes to be %s: %s",
             file->file->name, sizes[axis], shape.names, wanted.text);
    }
}

static softbit_cf32 *values_of_file(const link_source *from, const char *path, size_t *count,
                                    size_t most, table_shape shape) {
    sample_reader file =
        sample_reader_open(path, (sample_settings){.may_be_real = true, .is_table = true});
    require_plain_reals(&file, shape);
    softbit_cf32 *read = samples_read_all(&file, count, most);
    require_shape(&file, *count, shape);
    softbit_cf32 *values = kept(from, read, *count * sizeof *read);
    free(read);
    sample_reader_close(&file);
    return values;
}

softbit_cf32 *source_array(link_source *from, const char *name, const char *path, size_t *count,
                           size_t most, table_shape shape) {
    if (!source_states(from, name))
        return NULL;
    softbit_cf32 *values = path ? values_of_file(from, path, count, most, shape)
                                : values_of_field(from, name, count, most);
    remember(from, (link_table){name, .values = values, .count = *count});
    return values;
}

softbit_constellation source_constellation(link_source *from, const char *path,
                                           softbit_modulation modulation) {
    static const char name[] = "constellation";
    const bool modulation_typed = option_given(from->call, "modulation");
    if (!path && (modulation_typed || !field_of(from, name)))
        return (softbit_constellation){.modulation = modulation};
    const phrase subject = source_subject(from, name);
    if (path ? modulation_typed : source_states(from, "modulation"))
        fail("%s: it gives the points, so expected no modulation with it", subject.text);
    size_t count;
    softbit_cf32 *points;
    if (path) {
        points = POOL_BUFFER(from->buffers, softbit_cf32, SOFTBIT_MAX_TABLE_POINTS);
        count = read_constellation(points, SOFTBIT_MAX_TABLE_POINTS, path);
    } else {
        points = values_of_field(from, name, &count, SOFTBIT_MAX_TABLE_POINTS);
    }
    const double energy = c_energy(points, count) / (double)count;
    if (count < 2 || (count & (count - 1)) || energy == 0 || isinf(energy))
        fail("%s: found %zu points of mean energy %g, expected a power of two, and some energy",
             subject.text, count, energy);
    if (fabs(energy - 1) > 1e-6) /* so that a saved table reads back as it was */
        c_mul_all(points, points, count, (softbit_cf64){1 / sqrt(energy), 0});
    remember(from, (link_table){name, .values = points, .count = count});
    return (softbit_constellation){SOFTBIT_TABLE, (uint32_t)count, points};
}

json_t *table_as_json(link_table which) {
    json_t *list = json_array();
    for (size_t i = 0; i < which.count; i++)
        json_array_append_new(list, which.indices ? json_integer(which.indices[i])
                                                  : json_pack("[ff]", (double)which.values[i].re,
                                                              (double)which.values[i].im));
    return list;
}
