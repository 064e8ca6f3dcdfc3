#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "cli/golden/array_files.h"
#include "io/report.h"

typedef struct {
    double tolerance;
    const char *array, *word_bits;
    uint32_t hex_bits;
    int radix;
    bool partial;
} compare_settings;

static const choice radix_choices[] = {{"auto", 0}, {"2", 2}, {"16", 16}, {0}};

static const option options[] = {
    OPTION(compare_settings, tolerance, "tolerance", "X",
           "the largest difference that passes, in each array's unit; bits must always be equal",
           .min = 0, .max = INFINITY),
    OPTION(compare_settings, array, "array", "NAME",
           "the array that a file holds, if its name does not say"),
    OPTION(compare_settings, partial, "partial", NULL,
           "pass a dump that stops early, if it is right as far as it goes"),
    OPTION(compare_settings, radix, "radix", "R",
           "read each file as $writememb or $writememh writes it, whatever its name",
           .choices = radix_choices),
    OPTION(compare_settings, word_bits, "word-bits", "N",
           "the width of your signed words, 2 to 64; or by array, as extrinsic=8,soft=12"),
    OPTION(compare_settings, hex_bits, "hex-bits", "N", "the same as --word-bits N", .min = 2,
           .max = 64),
    COLUMNS_OPTION,
    {0},
};

typedef struct {
    const golden_array *array; /* NULL if there is none */
    uint64_t block, half;
    size_t number;
    double expected, found;
    bool in_words; /* from a file of hex or binary words */
} difference;

typedef struct {
    compare_settings settings;
    char *folder;
    manifest golden;
    json_t *files; /* a report on each */
    difference first, first_missing;
} comparison;

/* NULL if there is none. */
static const golden_array *array_named(const manifest *golden, const char *name) {
    for (size_t i = 0; i < golden->array_count; i++)
        if (same_name(golden->arrays[i].name, name))
            return &golden->arrays[i];
    return NULL;
}

/* Within a block, inputs come first, then the states in turn, then the outputs. */
static bool comes_before(const difference *a, const difference *b) {
    if (!a->array || !b->array)
        return a->array != NULL;
    if (a->block != b->block)
        return a->block < b->block;
    return a->array->role != b->array->role ? a->array->role < b->array->role : a->half < b->half;
}

/* The place of a file's number, counting from 0. */
static difference place_of(const golden_array *array, uint64_t index) {
    const uint64_t row = index / array_numbers(array);
    return (difference){.array = array,
                        .block = row / array->half_iterations,
                        .half = row % array->half_iterations,
                        .number = (size_t)(index % array_numbers(array))};
}

typedef struct {
    uint64_t values, differences;
    double max_error;
    difference first;
} tally;

static void compare_value(tally *sum, const golden_array *array, double expected, double found,
                          double tolerance) {
    if (golden_type(array->type).kind == NUMBER_FLOAT)
        found = (float)found; /* text has rounded it */
    const double error = found == expected ? 0 : isnan(found) ? INFINITY : fabs(found - expected);
    sum->max_error = fmax(sum->max_error, error);
    if (error > tolerance && sum->differences++ == 0) {
        sum->first = place_of(array, sum->values);
        sum->first.expected = expected;
        sum->first.found = found;
    }
    sum->values++;
}

static uint64_t values_in(const comparison *self, const golden_array *array) {
    return self->golden.blocks * array->half_iterations * array_numbers(array);
}

/* Of a list such as "12" or "extrinsic=8,alpha=11". 0 if it gives none for this array. */
static int width_for(const comparison *self, const golden_array *array) {
    int for_all = (int)self->settings.hex_bits, for_it = 0;
    for (const char *item = self->settings.word_bits; item;) {
        const size_t length = strcspn(item, ",");
        phrase text = {""};
        phrase_add(&text, "%.*s", (int)length, item);
        char *equals = strchr(text.text, '=');
        uint64_t bits;
        if (!parse_integer(&bits, equals ? equals + 1 : text.text) || bits < 2 || bits > 64)
            fail("--word-bits: found '%s', expected N or ARRAY=N, with N from 2 to 64", text.text);
        if (equals)
            *equals = '\0';
        if (!equals)
            for_all = (int)bits;
        else if (!array_named(&self->golden, text.text))
            fail("--word-bits: the vectors have no array '%s'", text.text);
        else if (array_named(&self->golden, text.text) == array)
            for_it = (int)bits;
        item = item[length] ? item + length + 1 : NULL;
    }
    return for_it ? for_it : for_all;
}

static tally compare_values(const comparison *self, const golden_array *array, const char *path) {
    const uint64_t blocks = self->golden.blocks, rows = blocks * array->half_iterations;
    char *golden_file = golden_path(self->folder, array->name, ".bin");
    if (size_of_file(golden_file) != rows * vector_bytes(array->type, array->length))
        fail("%s: is missing, or not of the size that the manifest gives", golden_file);
    const word_form words = {width_for(self, array), self->settings.radix, self->settings.partial};
    array_reader golden = array_reader_open(golden_file, array, blocks, (word_form){0});
    array_reader theirs = array_reader_open(path, array, blocks, words);
    double *expected = ALLOCATE(double, array_numbers(array));
    double *found = ALLOCATE(double, array_numbers(array));
    const double tolerance = array->type == VECTOR_BITS ? 0 : self->settings.tolerance;
    tally sum = {0}, written = {0}; /* a memory that was not filled ends in undefined words */
    for (size_t count; (count = array_read(&theirs, found)) > 0;) {
        if (array_read(&golden, expected) == 0)
            fail("%s: found more than %" PRIu64 " values, expected the %" PRIu64 " of '%s'", path,
                 rows * array->length, rows * array->length, array->name);
        for (size_t i = 0; i < count; i++) {
            compare_value(&sum, array, expected[i], found[i], tolerance);
            if (!isnan(found[i]) || !self->settings.partial)
                written = sum;
        }
    }
    if (written.values == 0)
        fail("%s: found no value, expected those of '%s'", path, array->name);
    written.first.in_words = theirs.source == FROM_HEX;
    array_reader_close(&golden);
    array_reader_close(&theirs);
    free(expected);
    free(found);
    free(golden_file);
    return written;
}

static void compare_file(comparison *self, const golden_array *array, const char *path) {
    const tally sum = compare_values(self, array, path);
    const uint64_t missing = values_in(self, array) - sum.values;
    const difference end = missing ? place_of(array, sum.values) : (difference){0};
    if (comes_before(&sum.first, &self->first))
        self->first = sum.first;
    if (comes_before(&end, &self->first_missing))
        self->first_missing = end;
    json_array_append_new(self->files,
                          json_pack("{ss so sI sI sI so}", "array", array->name, "file",
                                    json_path(path), "values", (json_int_t)sum.values, "missing",
                                    (json_int_t)missing, "differences", (json_int_t)sum.differences,
                                    "max_error", json_measure(sum.max_error)));
}

static phrase names_to_compare(const manifest *golden) {
    phrase names = {""};
    for (size_t i = 0; i < golden->array_count; i++)
        if (golden->arrays[i].role != VECTOR_INPUT)
            phrase_add(&names, "%s%s", names.text[0] ? ", " : "", golden->arrays[i].name);
    return names;
}

static void compare_folder(comparison *self, const char *folder) {
    static const char *const extensions[] = {".bin", ".npy", ".hex", ".mem", ".txt", ".csv"};
    const size_t before = json_array_size(self->files);
    for (size_t i = 0; i < self->golden.array_count; i++)
        for (size_t j = 0; j < COUNT_OF(extensions); j++) {
            const golden_array *array = &self->golden.arrays[i];
            char *path = golden_path(folder, array->name, extensions[j]);
            if (array->role != VECTOR_INPUT && size_of_file(path) != INPUT_SIZE_UNKNOWN)
                compare_file(self, array, path);
            free(path);
        }
    const phrase names = names_to_compare(&self->golden);
    if (json_array_size(self->files) == before)
        fail("%s: found no file to compare, expected one named after an array: %s", folder,
             names.text);
}

static const golden_array *array_of_file(const comparison *self, const char *path) {
    const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
    phrase stem = {""};
    phrase_add(&stem, "%.*s", (int)strcspn(base, "."), base);
    const char *name = self->settings.array ? self->settings.array : stem.text;
    if (array_named(&self->golden, name))
        return array_named(&self->golden, name);
    const phrase names = names_to_compare(&self->golden);
    fail("%s: the vectors have no array '%s'; give --array and one of: %s", path, name, names.text);
}

/* ---- Reporting ---- */

static json_t *place_as_json(const difference *at) {
    if (!at->array)
        return json_null();
    const bool complex = golden_type(at->array->type).complex;
    json_t *report =
        json_pack("{ss sI sI ss*}", "array", at->array->name, "block", (json_int_t)at->block,
                  "position", (json_int_t)(at->number >> complex), "part",
                  !complex         ? NULL
                  : at->number % 2 ? "im"
                                   : "re");
    if (at->array->by_iteration)
        json_object_set_new(report, "iteration", json_integer((json_int_t)at->half));
    else if (at->array->role == VECTOR_STATE)
        json_object_update_new(report, json_pack("{sI sI}", "iteration", (json_int_t)at->half / 2,
                                                 "half_iteration", (json_int_t)at->half));
    const size_t states = at->array->states;
    if (states)
        json_object_update_new(report,
                               json_pack("{sI sI}", "step", (json_int_t)(at->number / states),
                                         "state", (json_int_t)(at->number % states)));
    return report;
}

static json_t *difference_as_json(const difference *first) {
    json_t *report = place_as_json(first);
    if (first->array)
        json_object_update_new(report,
                               json_pack("{so so}", "expected", json_measure(first->expected),
                                         "found", json_measure(first->found)));
    return report;
}

static void print_place(const difference *at) {
    const bool complex = golden_type(at->array->type).complex;
    printf("%s: block %" PRIu64, at->array->name, at->block);
    if (at->array->by_iteration)
        printf(", iteration %" PRIu64, at->half);
    else if (at->array->role == VECTOR_STATE)
        printf(", iteration %" PRIu64 " (half-iteration %" PRIu64 ")", at->half / 2, at->half);
    const size_t states = at->array->states;
    if (states)
        printf(", step %zu, state %zu", at->number / states, at->number % states);
    printf(", position %zu%s, all counting from 0", at->number >> complex,
           !complex         ? ""
           : at->number % 2 ? " (imaginary part)"
                            : " (real part)");
}

static void print_difference(const difference *first) {
    printf("The first difference is in ");
    print_place(first);
    if (isnan(first->found))
        printf(": found no number");
    else
        printf(": found %.10g", first->found);
    printf(", expected %.10g.\n", first->expected);
    int exponent;
    if (first->in_words && first->expected < 0 &&
        frexp(first->found - first->expected, &exponent) == 0.5 &&
        first->found >= -first->expected && exponent > 3)
        printf("They are equal as words of %d bits: --word-bits gives that width.\n", exponent - 1);
}

static void print_table(const comparison *self) {
    printf("%-16s %10s %11s %10s  %s\n", "array", "values", "differences", "max error", "file");
    for (size_t i = 0; i < json_array_size(self->files); i++) {
        const char *array, *file;
        json_int_t values, differences;
        json_t *error;
        json_unpack(json_array_get(self->files, i), "{ss ss sI sI so}", "array", &array, "file",
                    &file, "values", &values, "differences", &differences, "max_error", &error);
        printf("%-16s %10lld %11lld %10.6g  %s\n", array, (long long)values, (long long)differences,
               json_is_null(error) ? INFINITY : json_real_value(error), file);
    }
    if (self->first.array)
        print_difference(&self->first);
    else
        printf("All %s%s.\n", self->settings.tolerance > 0 ? "within the tolerance" : "equal",
               self->first_missing.array ? ", as far as the dump goes" : "");
    if (self->first_missing.array) {
        printf("The dump stops early. Its first missing value is in ");
        print_place(&self->first_missing);
        puts(self->first.array || self->settings.partial ? "." : ". --partial lets that pass.");
    }
}

static void open_golden(comparison *self, const char *path) {
    self->folder = golden_path(path, "", "");
    const bool names_manifest = has_extension(path, ".json");
    if (names_manifest) {
        const char *slash = strrchr(path, '/');
        snprintf(self->folder, strlen(path), "%.*s", slash ? (int)(slash + 1 - path) : 1,
                 slash ? path : ".");
    }
    char *inside = golden_path(path, MANIFEST_NAME, "");
    self->golden = manifest_read(names_manifest ? path : inside);
    free(inside);
}

static int run(invocation *call) {
    comparison self = {0};
    parse_arguments(call, GROUPS({options, &self.settings}));
    open_golden(&self, call->operands[0]);
    self.files = json_array();
    for (size_t i = 1; i < call->operand_count; i++)
        if (is_folder(call->operands[i]))
            compare_folder(&self, call->operands[i]);
        else
            compare_file(&self, array_of_file(&self, call->operands[i]), call->operands[i]);

    const bool ok = !self.first.array && (self.settings.partial || !self.first_missing.array);
    if (call->common.json)
        print_json(json_pack("{sb sf sO so so}", "ok", ok, "tolerance", self.settings.tolerance,
                             "files", self.files, "first_difference",
                             difference_as_json(&self.first), "first_missing",
                             place_as_json(&self.first_missing)));
    else
        print_table(&self);
    json_decref(self.files);
    free(self.folder);
    return ok ? EXIT_YES : EXIT_NO;
}

const command compare_command = {
    .name = "compare",
    .summary = "compare another implementation's output with golden vectors",
    .details =
        "GOLDEN is a folder that 'softbit vectors' wrote. YOURS is a file named after one of "
        "its arrays, or a folder of such files: raw, .npy, text, or words as $writememh or "
        "$writememb writes them. The exit status is 1 if they differ, or if a file stops early.",
    .example = "softbit compare golden rtl/extrinsic.hex rtl/bits.hex\n"
               "softbit compare golden dump.txt --array soft --tolerance 2",
    .operands = "GOLDEN YOURS [YOURS...]",
    .min_operands = 2,
    .max_operands = SIZE_MAX,
    .common = TAKES_JSON,
    .run = run,
};
