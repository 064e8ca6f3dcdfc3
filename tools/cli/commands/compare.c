#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "cli/golden/array_files.h"
#include "io/report.h"

typedef struct {
    double tolerance;
    const char *array;
    uint32_t hex_bits;
} compare_settings;

static const option options[] = {
    OPTION(compare_settings, tolerance, "tolerance", "X",
           "the largest difference that passes, in each array's unit; bits must always be equal",
           .min = 0, .max = INFINITY),
    OPTION(compare_settings, array, "array", "NAME",
           "the array that a file holds, if its name does not say"),
    OPTION(compare_settings, hex_bits, "hex-bits", "N",
           "the width of signed words in your hex files, if not that of the array's type", .min = 2,
           .max = 32),
    COLUMNS_OPTION,
    {0},
};

typedef struct {
    const golden_array *array; /* NULL if there is none */
    uint64_t block, half;
    size_t number;
    double expected, found;
} difference;

typedef struct {
    compare_settings settings;
    char *folder;
    manifest golden;
    json_t *files; /* a report on each */
    difference first;
} comparison;

/* Within a block, inputs come first, then the states in turn, then the outputs. */
static bool comes_before(const difference *a, const difference *b) {
    if (!a->array || !b->array)
        return a->array != NULL;
    if (a->block != b->block)
        return a->block < b->block;
    return a->array->role != b->array->role ? a->array->role < b->array->role : a->half < b->half;
}

typedef struct {
    uint64_t rows, differences;
    double max_error;
    difference first;
} tally;

static void compare_row(tally *sum, const golden_array *array, const double *expected,
                        const double *found, double tolerance) {
    const bool single = golden_type(array->type).kind == NUMBER_FLOAT; /* text has rounded it */
    for (size_t i = 0; i < array_numbers(array); i++) {
        const double value = single ? (float)found[i] : found[i];
        const double error = value == expected[i] ? 0
                             : isnan(value)       ? INFINITY
                                                  : fabs(value - expected[i]);
        sum->max_error = fmax(sum->max_error, error);
        if (error > tolerance && sum->differences++ == 0)
            sum->first = (difference){array,
                                      sum->rows / array->half_iterations,
                                      sum->rows % array->half_iterations,
                                      i,
                                      expected[i],
                                      value};
    }
    sum->rows++;
}

static tally compare_rows(const comparison *self, const golden_array *array, const char *path) {
    const uint64_t blocks = self->golden.blocks, rows = blocks * array->half_iterations;
    char *golden_file = golden_path(self->folder, array->name, ".bin");
    if (size_of_file(golden_file) != rows * vector_bytes(array->type, array->length))
        fail("%s: is missing, or not of the size that the manifest gives", golden_file);
    array_reader golden = array_reader_open(golden_file, array, blocks, 0);
    array_reader theirs = array_reader_open(path, array, blocks, (int)self->settings.hex_bits);
    double *expected = ALLOCATE(double, array_numbers(array));
    double *found = ALLOCATE(double, array_numbers(array));
    tally sum = {0};
    while (sum.rows < rows && array_read(&golden, expected) && array_read(&theirs, found))
        compare_row(&sum, array, expected, found,
                    array->type == VECTOR_BITS ? 0 : self->settings.tolerance);
    if (sum.rows < rows || array_read(&theirs, found))
        fail("%s: found %s %" PRIu64 " values, expected the %" PRIu64 " of '%s'", path,
             sum.rows < rows ? "only" : "more than", sum.rows * array->length, rows * array->length,
             array->name);
    array_reader_close(&golden);
    array_reader_close(&theirs);
    free(expected);
    free(found);
    free(golden_file);
    return sum;
}

static void compare_file(comparison *self, const golden_array *array, const char *path) {
    const tally sum = compare_rows(self, array, path);
    const uint64_t values = sum.rows * array_numbers(array);
    if (comes_before(&sum.first, &self->first))
        self->first = sum.first;
    json_array_append_new(self->files, json_pack("{ss so sI sI so}", "array", array->name, "file",
                                                 json_path(path), "values", (json_int_t)values,
                                                 "differences", (json_int_t)sum.differences,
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
    for (size_t i = 0; i < self->golden.array_count; i++)
        if (same_name(self->golden.arrays[i].name, name))
            return &self->golden.arrays[i];
    const phrase names = names_to_compare(&self->golden);
    fail("%s: the vectors have no array '%s'; give --array and one of: %s", path, name, names.text);
}

/* ---- Reporting ---- */

static json_t *difference_as_json(const difference *first) {
    if (!first->array)
        return json_null();
    const bool complex = golden_type(first->array->type).complex;
    json_t *report = json_pack(
        "{ss sI sI ss* so so}", "array", first->array->name, "block", (json_int_t)first->block,
        "position", (json_int_t)(first->number >> complex), "part",
        !complex            ? NULL
        : first->number % 2 ? "im"
                            : "re",
        "expected", json_measure(first->expected), "found", json_measure(first->found));
    if (first->array->role == VECTOR_STATE)
        json_object_update_new(report,
                               json_pack("{sI sI}", "iteration", (json_int_t)first->half / 2,
                                         "half_iteration", (json_int_t)first->half));
    return report;
}

static void print_difference(const difference *first) {
    const bool complex = golden_type(first->array->type).complex;
    printf("The first difference is in %s: block %" PRIu64, first->array->name, first->block);
    if (first->array->role == VECTOR_STATE)
        printf(", iteration %" PRIu64 " (half-iteration %" PRIu64 ")", first->half / 2,
               first->half);
    printf(", position %zu%s, all counting from 0: found ", first->number >> complex,
           !complex            ? ""
           : first->number % 2 ? " (imaginary part)"
                               : " (real part)");
    if (isnan(first->found))
        printf("no number");
    else
        printf("%.10g", first->found);
    printf(", expected %.10g.\n", first->expected);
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
        printf(self->settings.tolerance > 0 ? "All within the tolerance.\n" : "All equal.\n");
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

    if (call->common.json)
        print_json(json_pack("{sb sf sO so}", "ok", !self.first.array, "tolerance",
                             self.settings.tolerance, "files", self.files, "first_difference",
                             difference_as_json(&self.first)));
    else
        print_table(&self);
    json_decref(self.files);
    free(self.folder);
    return self.first.array ? EXIT_NO : EXIT_YES;
}

const command compare_command = {
    .name = "compare",
    .summary = "compare another implementation's output with golden vectors",
    .details =
        "GOLDEN is a folder that 'softbit vectors' wrote. YOURS is a file named after one of "
        "its arrays, or a folder of such files: raw, .npy, text, or hex as $writememh writes "
        "it. The exit status is 1 if they differ.",
    .example = "softbit compare golden rtl/extrinsic.hex rtl/bits.hex\n"
               "softbit compare golden dump.txt --array soft --tolerance 2",
    .operands = "GOLDEN YOURS [YOURS...]",
    .min_operands = 2,
    .max_operands = SIZE_MAX,
    .common = TAKES_JSON,
    .run = run,
};
