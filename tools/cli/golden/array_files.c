#include "cli/golden/array_files.h"

#include <stdlib.h>

#include "base/common.h"
#include "io/llr_file.h"
#include "io/sample_file.h"

static int word_bits(const golden_array *array) {
    return array->type == VECTOR_BITS ? 1 : 8 * golden_type(array->type).bytes;
}

size_t array_numbers(const golden_array *array) {
    return array->length << golden_type(array->type).complex;
}

/* NumPy has no complex integers, so theirs is a last axis of two. */
static number_type npy_type(const golden_array *array) {
    return array->type == VECTOR_CI16 ? TYPE_INT16 : golden_type(array->type);
}

array_writer array_writer_open(const invocation *call, const char *folder,
                               const golden_array *array) {
    char *raw = golden_path(folder, array->name, ".bin");
    char *hex = golden_path(folder, array->name, ".hex");
    char *npy = golden_path(folder, array->name, ".npy");
    array_writer to = {.array = array};
    to.raw = output_open(call, raw);
    to.hex = output_open(call, hex);
    to.npy = numbers_create(call, npy, npy_type(array));
    free(raw);
    free(hex);
    free(npy);
    return to;
}

void array_write(const array_writer *to, const void *values) {
    const golden_array *array = to->array;
    output_write(to->raw, values, vector_bytes(array->type, array->length));
    uint8_t *unpacked = NULL;
    if (array->type == VECTOR_BITS) {
        unpacked = ALLOCATE(uint8_t, array->length);
        for (size_t i = 0; i < array->length; i++)
            unpacked[i] = (uint8_t)get_bit(values, i);
        values = unpacked;
    }
    hex_write(to->hex, values, array_numbers(array), npy_type(array), word_bits(array));
    numbers_write(to->npy, values, array_numbers(array) >> npy_type(array).complex);
    free(unpacked);
}

void array_writer_finish(const array_writer *to, uint64_t blocks) {
    npy_header *shape = &to->npy->array;
    shape->shape[shape->axes++] = blocks;
    if (to->array->role == VECTOR_STATE)
        shape->shape[shape->axes++] = to->array->half_iterations;
    shape->shape[shape->axes++] = to->array->length;
    if (to->array->type == VECTOR_CI16)
        shape->shape[shape->axes++] = 2;
}

/* The array's size is known, so a raw file's size tells how its bits are packed. */
static bit_packing packing_of(const char *path, const golden_array *array, uint64_t blocks) {
    if (container_of_name(path) != CONTAINER_RAW)
        return BITS_AUTO;
    const uint64_t size = size_of_file(path), rows = blocks * array->half_iterations;
    return size == rows * bytes_for_bits(array->length) ? BITS_PACKED
           : size == rows * array->length               ? BITS_UNPACKED
                                                        : BITS_AUTO;
}

array_reader array_reader_open(const char *path, const golden_array *array, uint64_t blocks,
                               int hex_bits) {
    array_reader from = {.array = array};
    const number_type type = golden_type(array->type);
    if (has_extension(path, ".hex") || has_extension(path, ".mem")) {
        const bool adjustable = hex_bits && type.kind == NUMBER_SIGNED;
        from.source = FROM_HEX;
        from.hex = (hex_reader){.file = input_open(path),
                                .type = type,
                                .bits = adjustable ? hex_bits : word_bits(array)};
    } else if (array->type == VECTOR_BITS) {
        from.source = FROM_BITS;
        from.bits = bit_reader_open(path, packing_of(path, array, blocks));
    } else {
        input *file = input_open(path);
        const text_form form = {.headings = type.complex ? sample_headings : llr_headings,
                                .pairs = type.complex,
                                .may_count = true};
        from.numbers = numbers_open(file, container_of_input(file), type, &form);
    }
    return from;
}

void array_reader_close(array_reader *from) {
    if (from->source == FROM_HEX)
        input_close(from->hex.file);
    else if (from->source == FROM_BITS)
        bit_reader_close(&from->bits);
    else
        numbers_close(&from->numbers);
}

bool array_read(array_reader *from, double *numbers) {
    const size_t count = array_numbers(from->array);
    if (from->source == FROM_NUMBERS)
        return numbers_read(&from->numbers, numbers, count, 1) == 1;
    if (from->source == FROM_HEX) {
        const size_t got = hex_read(&from->hex, numbers, count);
        if (got % count != 0)
            fail("%s: truncated, or of another block size: the last block has %zu words, expected "
                 "%zu",
                 from->hex.file->name, got, count);
        return got == count;
    }
    uint8_t *packed = ALLOCATE(uint8_t, bytes_for_bits(count));
    const bool got = bits_read(&from->bits, packed, count, 1) == 1;
    for (size_t i = 0; i < count; i++)
        numbers[i] = get_bit(packed, i);
    free(packed);
    return got;
}
