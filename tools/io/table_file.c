#include "io/table_file.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "io/numbers/profile.h"
#include "io/numbers/reader.h"

#define LABEL_NAMES                                                                                \
    "*label|labels|bit|bits|binary|code|codeword|gray|grey|word|pattern|mapping|dibit|tribit>"     \
    "symbol|symbols|sym|decimal|dec|integer|value|data>index|idx|id|number|no|nr|point|k|m|n"
#define X_NAMES "x|dx|px|xpos|xcoord|east|easting"
#define Y_NAMES "y|dy|py|ypos|ycoord|north|northing"
#define PERMUTATION_NAMES "permutation|perm|interleaver|pi|p|\xCF\x80"

/* Text has zero bytes only as UTF-16, which starts with 0xFE or 0xFF. */
static bool is_binary(input *file) {
    const uint8_t *bytes;
    const size_t count = input_peek(file, &bytes, 1);
    for (size_t i = 0; i < count && bytes[0] < 0xFE; i++)
        if (bytes[i] < '\t')
            return true;
    return false;
}

table table_read(const char *path, const text_form *form, size_t limit) {
    return table_read_from(input_open(path), form, limit);
}

table table_read_from(input *file, const text_form *form, size_t limit) {
    const container kind =
        container_of_input(file) == CONTAINER_NPY ? CONTAINER_NPY : CONTAINER_TEXT;
    if (kind == CONTAINER_TEXT && is_binary(file))
        fail("%s: found binary data, expected a table as text or .npy", file->name);
    number_reader from = numbers_open(file, kind, TYPE_FLOAT64, form ? form : &(text_form){0});
    table read = {.numbers = ALLOCATE(double, limit + 1),
                  .complex = from.type.complex,
                  .heading = from.text ? from.text->layout.heading : NO_HEADING};
    read.count = numbers_read(&from, read.numbers, 1, limit + 1);
    read.columns = (size_t)numbers_columns(&from) << read.complex;
    if (read.count > limit)
        fail("%s: too large, expected at most %zu numbers", file->name, limit);
    for (size_t i = 0; i < read.count; i++)
        if (fabs(read.numbers[i]) > FLT_MAX || (isnan(read.numbers[i]) && !from.text))
            fail("%s: found %g in row %zu of the table, expected a number that a float holds",
                 file->name, read.numbers[i], i / read.columns + 1);
    if (from.text) {
        read.headings = from.text->layout.headings;
        from.text->layout.headings = NULL;
    }
    numbers_close(&from);
    return read;
}

/* Column `first` of each row is 0 to rows - 1 in some order, or else 1 to rows. Returns the index
 * of the first that is not, or `rows`. */
static size_t take_permutation(uint32_t *order, const double *first, size_t stride, size_t rows) {
    double base = 1;
    for (size_t i = 0; i < rows; i++)
        base = first[i * stride] == 0 ? 0 : base;
    bool *seen = ALLOCATE(bool, rows);
    size_t i = 0;
    for (; i < rows; i++) {
        const double index = first[i * stride] - base;
        if (index < 0 || index >= (double)rows || index != floor(index) || seen[(size_t)index])
            break;
        order[i] = (uint32_t)index;
        seen[order[i]] = true;
    }
    free(seen);
    return i;
}

/* 101 becomes 5; what is not binary, -1. */
static double from_binary_digits(double decimal) {
    double value = 0;
    for (int place = 0; decimal >= 1 && place < 16; place++, decimal = floor(decimal / 10)) {
        const double digit = fmod(decimal, 10);
        if (digit != 0 && digit != 1)
            return -1;
        value += ldexp(digit, place);
    }
    return decimal == 0 ? value : -1;
}

static bool take_labels(uint32_t *labels, const table *from, size_t column, size_t rows) {
    if (take_permutation(labels, from->numbers + column, from->columns, rows) == rows)
        return true;
    double *binary = ALLOCATE(double, rows);
    for (size_t i = 0; i < rows; i++)
        binary[i] = from_binary_digits(from->numbers[i * from->columns + column]);
    const bool taken = take_permutation(labels, binary, 1, rows) == rows;
    free(binary);
    return taken;
}

static column_profile profile_column(const table *from, size_t column) {
    column_profile values = {0};
    for (size_t i = column; i < from->count; i += from->columns)
        profile_add(&values, from->numbers[i]);
    return values;
}

static bool varies(const table *from, size_t column) {
    const column_profile values = profile_column(from, column);
    return values.rises + values.falls > 0;
}

/* Two columns without headings are I and Q, but a label and a level look like that too. */
static void refuse_labelled_levels(const table *from, uint32_t *labels, const char *path) {
    const size_t rows = from->count / 2;
    for (size_t column = 0; column < 2; column++)
        if (rows >= 4 && take_labels(labels, from, column, rows) && varies(from, 1 - column))
            fail("%s: column %zu may be labels, expected I and Q: give the columns headings", path,
                 column + 1);
}

size_t read_constellation(softbit_cf32 *points, size_t most, const char *path) {
    enum { FIRST_COMPLEX = 2 };
    static const char *const sets[] = {
        LABEL_NAMES " " REAL_NAMES " " IMAGINARY_NAMES,
        REAL_NAMES " " IMAGINARY_NAMES,
        [FIRST_COMPLEX] = LABEL_NAMES " " COMPLEX_NAMES,
        COMPLEX_NAMES,
        NULL,
    };
    const text_form form = {
        .headings = {sets, POLAR_NAMES "|amplitude|energy|power|probability",
                     "complex points or columns headed I and Q, and perhaps 'label'", true},
        .pairs = true,
        .may_count = true};
    table read = table_read(path, &form, 4 * most);
    if (read.heading >= 0 && (read.heading >= FIRST_COMPLEX) != read.complex)
        fail("%s: found %s points, expected complex ones, or real columns headed I and Q", path,
             read.complex ? "complex parts of" : "real");
    const bool one_row = read.count == read.columns;
    if (read.complex && read.heading == NO_HEADING && (one_row || read.columns != 4))
        read.columns = 2;
    if (read.complex && read.columns > 4)
        fail("%s: found %zu columns, expected complex points, perhaps after their labels", path,
             read.columns / 2);
    if (!read.complex && (read.columns < 2 || read.columns > 3))
        fail("%s: found real numbers in %zu column%s, expected complex points, or columns of I and "
             "Q",
             path, read.columns, read.columns == 1 ? "" : "s");
    const size_t count = read.count / read.columns, first = read.columns - 2;
    if (count < 2 || count > most || (count & (count - 1)) || read.count % read.columns)
        fail("%s: found %zu point%s, expected a power of two from 2 to %zu", path, count,
             count == 1 ? "" : "s", most);

    uint32_t *labels = ALLOCATE(uint32_t, count);
    if (first == 0 && !read.complex && read.heading == NO_HEADING)
        refuse_labelled_levels(&read, labels, path);
    if (first > 0 && !take_labels(labels, &read, 0, count))
        fail("%s: expected the labels 0 to %zu, each once, in decimal or binary, before the points",
             path, count - 1);
    for (size_t i = 0; i < count; i++) {
        const double *point = read.numbers + i * read.columns + first;
        points[first > 0 ? labels[i] : i] = (softbit_cf32){(float)point[0], (float)point[1]};
    }
    free(labels);
    free(read.numbers);
    return count;
}

size_t read_positions(softbit_cf32 *positions, size_t most, const char *path) {
    enum { WITH_Z, ONLY_Y = 3, ONLY_Z };
    static const char *const sets[] = {[WITH_Z] = X_NAMES " " Y_NAMES " z|zpos|zcoord|up|height",
                                       X_NAMES " " Y_NAMES,
                                       "*" X_NAMES ">position",
                                       [ONLY_Y] = "*" Y_NAMES,
                                       [ONLY_Z] = "*z",
                                       NULL};
    const text_form form = {.headings = {sets,
                                         POLAR_NAMES "|azimuth|spacing|latitude|longitude|name",
                                         "columns headed x, or x and y, in one unit", true},
                            .may_count = true};
    const table read = table_read(path, &form, 4 * most);
    const bool unnamed = read.heading == NO_HEADING, one_row = read.count == read.columns;
    const size_t columns = unnamed && one_row ? 1U << read.complex : read.columns;
    const size_t count = read.count / columns;
    if (read.heading == ONLY_Z || (read.heading == WITH_Z && varies(&read, 2)))
        fail("%s: 'z' varies, expected antennas in the plane of x and y; choose the columns to "
             "read with --columns",
             path);
    if (columns > 2 && (read.heading != WITH_Z || read.complex))
        fail("%s: found %zu columns, expected x, or x and y; choose them with --columns", path,
             columns >> read.complex);
    if (count > most)
        fail("%s: found %zu positions, expected at most %zu", path, count, most);
    const column_profile first = profile_column(&read, 0);
    if (unnamed && !read.complex && columns == 2 && counts_rows(&first) && varies(&read, 1))
        notice("%s: column 1 is read as x; if it numbers the antennas, give --columns 2", path);
    for (size_t i = 0; i < count; i++) {
        const double *row = read.numbers + i * columns;
        positions[i] = read.heading == ONLY_Y && columns == 1
                           ? (softbit_cf32){0, (float)row[0]}
                           : (softbit_cf32){(float)row[0], columns > 1 ? (float)row[1] : 0};
    }
    free(read.numbers);
    return count;
}

static void require_permutation(uint32_t *order, const double *first, size_t stride, size_t count,
                                const char *path) {
    const size_t taken = take_permutation(order, first, stride, count);
    if (taken < count)
        fail("%s: found %g at entry %zu (counting from 0), expected each of 0 to %zu, or 1 to %zu, "
             "once",
             path, first[taken * stride], taken, count - 1, count);
}

uint32_t *read_permutation(size_t *count, size_t most, const char *path) {
    enum { OUTPUT_AND_INPUT };
    static const char *const sets[] = {
        [OUTPUT_AND_INPUT] = "*output|out|to|destination|dest|dst|target|new|write|interleaved "
                             "*input|in|from|source|src|old|read|original|natural",
        "*index|idx|i|j|k|n|position " PERMUTATION_NAMES,
        PERMUTATION_NAMES,
        NULL};
    const text_form form = {
        .headings = {sets, "inverse|inv|deinterleaver|deinterleaved|destination|dest|dst|target",
                     "p(i), or i and p(i), where output i is input p(i)", true},
        .pairs = true,
        .may_count = true};
    const table read = table_read(path, &form, 2 * most);
    if (read.complex)
        fail("%s: found complex values, expected a permutation", path);
    /* Without headings, two columns are i and p(i) if the first counts. */
    const column_profile first = profile_column(&read, 0);
    const bool in_order = first.unit_rises + 1 == first.numbers;
    const bool counts = in_order && first.numbers > 1 && first.first <= 1;
    uint32_t *order = ALLOCATE(uint32_t, read.count), *sources = ALLOCATE(uint32_t, read.count);
    const bool numbered =
        read.columns == 2 &&
        (read.heading != NO_HEADING ||
         (counts && take_permutation(order, read.numbers, 1, read.count) < read.count));
    if (read.heading == OUTPUT_AND_INPUT && !in_order)
        fail("%s: its headings of an input and an output may mean p(i) or its inverse; give "
             "--columns A,B, where output A is input B",
             path);
    *count = read.count >> numbered;
    if (*count > most)
        fail("%s: found %zu entries, expected at most %zu", path, *count, most);
    require_permutation(numbered ? sources : order, read.numbers + numbered, 1 + numbered, *count,
                        path);
    if (numbered) {
        uint32_t *places = sources + *count;
        require_permutation(places, read.numbers, 2, *count, path);
        for (size_t i = 0; i < *count; i++)
            order[places[i]] = sources[i];
    }
    free(sources);
    free(read.numbers);
    return order;
}
