#include "io/table_file.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "io/numbers/reader.h"

#define LABEL_HEADINGS "label|labels|bits|binary|code|index"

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
    input *file = input_open(path);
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
        if (!(fabs(read.numbers[i]) <= FLT_MAX))
            fail("%s: found %g in row %zu of the table, expected a number that a float holds",
                 file->name, read.numbers[i], i / read.columns + 1);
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

size_t read_constellation(softbit_cf32 *points, size_t most, const char *path) {
    enum { LACKS_Q = 4 };
    static const char *const headings[] = {
        LABEL_HEADINGS " " REAL_HEADINGS " " IMAGINARY_HEADINGS,
        REAL_HEADINGS " " IMAGINARY_HEADINGS,
        LABEL_HEADINGS " " COMPLEX_HEADINGS,
        COMPLEX_HEADINGS,
        [LACKS_Q] = REAL_HEADINGS,
        NULL,
    };
    const text_form form = {.headings = headings, .pairs = true, .may_count = true};
    table read = table_read(path, &form, 4 * most);
    if (read.heading == LACKS_Q || (read.heading >= 2 && !read.complex))
        fail("%s: found real points, expected complex ones, or columns headed I and Q", path);
    const bool one_row = read.count == read.columns;
    if (read.complex && (one_row || read.columns != 4))
        read.columns = 2;
    if (!read.complex && (read.columns < 2 || read.columns > 3))
        fail("%s: found real numbers in %zu column%s, expected complex points, or columns of I and "
             "Q",
             path, read.columns, read.columns == 1 ? "" : "s");
    const size_t count = read.count / read.columns, first = read.columns - 2;
    if (count < 2 || count > most || (count & (count - 1)) || read.count % read.columns)
        fail("%s: found %zu point%s, expected a power of two from 2 to %zu", path, count,
             count == 1 ? "" : "s", most);

    uint32_t *labels = ALLOCATE(uint32_t, count);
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
    static const char *const headings[] = {"x y", "x|position|positions", NULL};
    const table read =
        table_read(path, &(text_form){.headings = headings, .may_count = true}, 4 * most);
    const bool one_row = read.count == read.columns;
    const size_t columns = read.complex ? 2 : one_row && read.heading != 0 ? 1 : read.columns;
    const size_t count = read.count / columns;
    if (columns > 2)
        fail("%s: found %zu columns, expected x, or x and y", path, columns);
    if (count > most)
        fail("%s: found %zu positions, expected at most %zu", path, count, most);
    for (size_t i = 0; i < count; i++)
        positions[i] = (softbit_cf32){(float)read.numbers[i * columns],
                                      columns == 2 ? (float)read.numbers[2 * i + 1] : 0};
    free(read.numbers);
    return count;
}

uint32_t *read_permutation(size_t *count, size_t most, const char *path) {
    static const char *const headings[] = {"permutation|interleaver|pi|p", NULL};
    const text_form form = {.headings = headings, .pairs = true, .may_count = true};
    const table read = table_read(path, &form, 2 * most);
    if (read.complex)
        fail("%s: found complex values, expected a permutation", path);
    /* Two columns that are each a permutation are i and p(i). */
    uint32_t *order = ALLOCATE(uint32_t, read.count);
    const size_t rows = read.count / 2;
    bool numbered =
        read.columns == 2 && rows > 1 && take_permutation(order, read.numbers, 2, rows) == rows;
    for (size_t i = 0; numbered && i < rows; i++)
        numbered = order[i] == i;
    *count = numbered ? rows : read.count;
    if (*count > most)
        fail("%s: found %zu entries, expected at most %zu", path, *count, most);
    const double *first = read.numbers + numbered;
    const size_t stride = 1 + numbered, taken = take_permutation(order, first, stride, *count);
    if (taken < *count)
        fail("%s: found %g at entry %zu (counting from 0), expected each of 0 to %zu, or 1 to %zu, "
             "once",
             path, first[taken * stride], taken, *count - 1, *count);
    free(read.numbers);
    return order;
}
