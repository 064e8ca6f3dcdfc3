#include "cli/golden/array_files.h"

#include <stdlib.h>

#include "base/common.h"
#include "io/llr_file.h"
#include "io/sample_file.h"

static int word_bits(const golden_array *array) {
    if (array->bits)
        return array->bits;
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

static bool is_named_as_words(const char *path) {
    return has_extension(path, ".hex") || has_extension(path, ".mem");
}

static hex_reader open_words(input *file, const golden_array *array, word_form words) {
    const number_type type = golden_type(array->type);
    const bool adjustable = type.kind == NUMBER_SIGNED;
    hex_reader from = {
        .file = file, .type = type, .binary = words.radix == 2, .may_be_cut = words.may_be_cut};
    from.bits = adjustable && words.bits ? words.bits : word_bits(array);
    if (!words.radix)
        from.binary = seems_binary_words(file, divide_up((size_t)from.bits, 4));
    if (from.binary && adjustable)
        from.bits = words.bits;
    return from;
}

array_reader array_reader_open(const char *path, const golden_array *array, uint64_t blocks,
                               word_form words) {
    array_reader from = {.array = array};
    const number_type type = golden_type(array->type);
    const bool has_words = words.radix || is_named_as_words(path);
    if (array->type == VECTOR_BITS && !has_words) {
        from.source = FROM_BITS;
        from.bits = bit_reader_open(path, packing_of(path, array, blocks));
        return from;
    }
    input *file = input_open(path);
    if (!has_words && seems_binary_words(file, 0))
        words.radix = 2;
    if (has_words || words.radix) {
        from.source = FROM_HEX;
        from.hex = open_words(file, array, words);
    } else {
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

size_t array_read(array_reader *from, double *numbers) {
    const size_t count = array_numbers(from->array);
    if (from->source == FROM_NUMBERS)
        return numbers_read_part(&from->numbers, numbers, count);
    if (from->source == FROM_HEX)
        return hex_read(&from->hex, numbers, count);
    uint8_t *packed = ALLOCATE(uint8_t, bytes_for_bits(count));
    const size_t got = bits_read_part(&from->bits, packed, count);
    for (size_t i = 0; i < got; i++)
        numbers[i] = get_bit(packed, i);
    free(packed);
    return got;
}
