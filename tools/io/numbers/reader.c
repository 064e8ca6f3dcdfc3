#include "io/numbers/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"

static number_reader open_raw(input *file, number_type type, uint64_t bytes) {
    number_reader from = {.file = file, .type = type, .total = INPUT_SIZE_UNKNOWN};
    if (bytes != INPUT_SIZE_UNKNOWN && bytes % type.bytes == 0)
        from.total = bytes / type.bytes;
    return from;
}

static void require_array_bytes(const number_reader *from, uint64_t bytes) {
    const uint64_t expected = from->total * from->type.bytes;
    if (bytes == expected)
        return;
    if (from->container == CONTAINER_RAW)
        fail("%s: truncated: found %" PRIu64 " bytes of data, expected %" PRIu64, from->file->name,
             bytes, expected);
    const phrase shape = npy_shape(&from->array), type = type_name(from->type);
    fail("%s: %s, expected %" PRIu64 " bytes of data for the shape %s of %s", from->file->name,
         bytes < expected ? "truncated" : "found more after the array", expected, shape.text,
         type.text);
}

static void drop_axes_of_one(npy_header *array) {
    size_t kept = 0;
    for (size_t i = 0; i < array->axes; i++)
        if (array->shape[i] > 1)
            array->shape[kept++] = array->shape[i];
    array->axes = kept;
}

number_reader numbers_open(input *file, container kind, number_type raw, const text_form *form) {
    const bool sized = file->size != INPUT_SIZE_UNKNOWN;
    if (kind == CONTAINER_RAW)
        return open_raw(file, raw, sized ? file->size - file->position : file->size);
    number_reader from = {.file = file, .container = kind, .total = INPUT_SIZE_UNKNOWN};
    if (kind == CONTAINER_TEXT) {
        from.text = text_open(file, form);
        from.type = TYPE_FLOAT64;
        from.type.complex = from.text->layout.complex;
        return from;
    }
    from.array = npy_read_header(file);
    from.type = from.array.type;
    from.total = from.array.values << from.type.complex;
    if (sized)
        require_array_bytes(&from, file->size - file->position);
    return from;
}

void numbers_close(number_reader *from) {
    if (from->text)
        text_close(from->text);
    free(from->transposed);
    input_close(from->file);
}

uint64_t numbers_columns(const number_reader *from) {
    if (from->text)
        return from->text->layout.columns;
    return from->array.axes > 1 ? from->array.shape[from->array.axes - 1] : 1;
}

size_t numbers_preview(number_reader *from, double numbers[MOST_PREVIEW]) {
    if (from->text) {
        const double *held;
        const size_t count = min_size(text_peek(from->text, &held), MOST_PREVIEW);
        memcpy(numbers, held, count * sizeof *held);
        return count;
    }
    const uint8_t *bytes;
    const size_t size = from->type.bytes;
    const size_t wanted = from->container == CONTAINER_RAW ? size : MOST_PREVIEW * size;
    size_t count = min_size(input_peek(from->file, &bytes, wanted) / size, MOST_PREVIEW);
    count = count < from->total ? count : (size_t)from->total;
    type_to_doubles(numbers, bytes, count, from->type);
    return count;
}

/* True if the last axes hold one block, or the very last holds several. */
static bool blocks_are_rows(const npy_header *array, uint64_t length) {
    uint64_t values = 1;
    for (size_t axis = array->axes; axis > 0 && values < length; axis--)
        values *= array->shape[axis - 1];
    return array->axes < 2 || values == length ||
           (array->shape[array->axes - 1] % length == 0 && array->shape[0] != length);
}

/* Decides in which order an array's values are read. */
static void orient_array(number_reader *from, size_t length) {
    npy_header array = from->array;
    drop_axes_of_one(&array);
    const uint64_t values = max_size(1, length >> from->type.complex);
    if (!blocks_are_rows(&array, values)) {
        const phrase shape = npy_shape(&from->array);
        if (array.axes > 2 || array.shape[0] != values)
            fail("%s: found the shape %s, expected %" PRIu64 " values in each row or column",
                 from->file->name, shape.text, values);
        array.shape[0] = array.shape[1];
        array.shape[1] = values;
        array.fortran_order = !array.fortran_order;
    }
    if (array.fortran_order && array.axes > 1) {
        input_make_seekable(from->file);
        require_array_bytes(from, from->file->size - from->file->position);
        from->transposed = transposer_open(from->file, &array);
    }
}

static void require_whole_blocks(const number_reader *from, uint64_t bytes, size_t length) {
    const size_t size = from->type.bytes, block_bytes = length * size;
    const bool raw = from->container == CONTAINER_RAW;
    const size_t unit = raw ? 1 : size << from->type.complex;
    const char *noun = raw ? "byte" : "value";
    const uint64_t found = bytes % block_bytes / unit;
    if (bytes == 0 && block_bytes == unit)
        fail("%s: empty, expected %ss", from->file->name, noun);
    if (bytes == 0)
        fail("%s: empty, expected blocks of %zu %ss", from->file->name, block_bytes / unit, noun);
    if (bytes % block_bytes != 0)
        fail("%s: truncated, or of another block size or format: the last block has %" PRIu64
             " %s%s, expected %zu%s%s",
             from->file->name, found, noun, found == 1 ? "" : "s", block_bytes / unit,
             from->advice.text[0] ? "; " : "", from->advice.text);
}

/* Text is read as it comes, so only at its end can it show that its blocks were columns. */
static void refuse_blocks_in_columns(const number_reader *from, size_t length) {
    const uint64_t values = length >> from->type.complex, rows = from->text->rows;
    const uint64_t columns = (from->count >> from->type.complex) / rows;
    if (values > 2 && rows == values && columns > 1 && columns != values && !from->text->short_line)
        fail("%s: found %" PRIu64 " rows of %" PRIu64 " values, which may be a block in each "
             "column; expected a block in each row, or one value a line",
             from->file->name, rows, columns);
}

/* Returns bytes, since a raw file may end within a number. */
static size_t read_bytes(number_reader *from, void *stored, size_t count) {
    const size_t size = from->type.bytes;
    if (from->text)
        return size * text_read(from->text, stored, count);
    if (from->total == INPUT_SIZE_UNKNOWN)
        return input_read(from->file, stored, count * size);
    const uint64_t left = from->total - from->count;
    const size_t wanted = size * (count < left ? count : (size_t)left);
    if (from->transposed) {
        transposer_read(from->transposed, stored, wanted);
        return wanted;
    }
    const size_t got = input_read(from->file, stored, wanted);
    const bool ends = from->container == CONTAINER_NPY && count >= left;
    if (got < wanted || ends)
        require_array_bytes(from, from->count * size + got + input_skip(from->file, ends));
    return got;
}

size_t numbers_read_stored(number_reader *from, void *stored, size_t length, size_t most) {
    const size_t size = from->type.bytes;
    if (from->count == 0 && from->container == CONTAINER_NPY)
        orient_array(from, length);
    if (from->count == 0 && from->total != INPUT_SIZE_UNKNOWN)
        require_whole_blocks(from, from->total * size, length);
    else if (from->count == 0 && !from->text && from->file->size != INPUT_SIZE_UNKNOWN)
        require_whole_blocks(from, from->file->size - from->file->position, length);

    const size_t bytes = read_bytes(from, stored, length * most);
    if (bytes > 0 || from->count == 0)
        require_whole_blocks(from, bytes, length);
    from->count += bytes / size;
    if (from->text && bytes < length * most * size)
        refuse_blocks_in_columns(from, length);
    return bytes / size / length;
}

size_t numbers_read(number_reader *from, double *numbers, size_t length, size_t most) {
    if (from->type.kind == NUMBER_FLOAT && from->type.bytes == sizeof *numbers &&
        !from->type.big_endian)
        return numbers_read_stored(from, numbers, length, most);
    void *stored = allocate(length * most, from->type.bytes);
    const size_t blocks = numbers_read_stored(from, stored, length, most);
    type_to_doubles(numbers, stored, blocks * length, from->type);
    free(stored);
    return blocks;
}

size_t numbers_read_part(number_reader *from, double *numbers, size_t length) {
    if (from->count == 0 && from->container == CONTAINER_NPY)
        orient_array(from, length);
    void *stored = allocate(length, from->type.bytes);
    const size_t count = read_bytes(from, stored, length) / from->type.bytes;
    type_to_doubles(numbers, stored, count, from->type);
    free(stored);
    from->count += count;
    if (from->text && count < length && from->count > 0)
        refuse_blocks_in_columns(from, length);
    return count;
}

size_t numbers_at_hand(number_reader *from, size_t length, size_t most) {
    if (from->container != CONTAINER_RAW || from->file->size != INPUT_SIZE_UNKNOWN)
        return most;
    const uint8_t *bytes;
    const size_t blocks = input_peek(from->file, &bytes, 1) / (length * from->type.bytes);
    return max_size(1, min_size(most, blocks));
}
