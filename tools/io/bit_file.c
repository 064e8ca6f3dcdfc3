#include "io/bit_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/numbers/guess.h"

enum { CHUNK = 4096 };

static const choice packing_choices[] = {
    {"auto", BITS_AUTO}, {"packed", BITS_PACKED}, {"unpacked", BITS_UNPACKED}, {0}};

typedef struct {
    bit_packing packing;
} bit_settings;

const option bit_input_options[] = {
    OPTION(bit_settings, packing, "input-bits", "NAME",
           "eight bits in each byte of the input, or one", .choices = packing_choices),
    COLUMNS_OPTION,
    {0},
};

const option bit_output_options[] = {
    OPTION(bit_settings, packing, "output-bits", "NAME",
           "eight bits in each byte of the output, or one; auto packs all but .npy and text",
           .choices = packing_choices),
    {0},
};

static const char *const heading_sets[] = {"bit|bits|data>value", NULL};

/* It waits for more of a live source only while all that has come is 0 or 1. */
static bool starts_with_small_bytes(input *file) {
    const uint8_t *bytes;
    for (size_t count = 0; count < CHUNK && input_peek(file, &bytes, count + 1) > count; count++)
        if (bytes[count] > 1)
            return false;
    return true;
}

static bool seems_packed(number_reader *numbers) {
    if (!same_type(numbers->type, TYPE_UINT8))
        return false;
    const bool raw = numbers->container == CONTAINER_RAW;
    if (!starts_with_small_bytes(numbers->file))
        return true;
    double first[MOST_PREVIEW];
    const size_t count = numbers_preview(numbers, first);
    if (raw && !look_like_bits(first, count))
        return true;
    if (raw)
        notice("%s: read as one bit a byte, since it has only 0 and 1; --input-bits says which",
               numbers->file->name);
    return false;
}

bit_reader bit_reader_open(const char *path, bit_packing packing) {
    input *file = input_open(path);
    const text_form form = {.headings = {.sets = heading_sets, .expected = "a column headed 'bit'"},
                            .bits = true};
    bit_reader from = {.file = file};
    from.numbers =
        numbers_open(file, container_of_bits(file, packing == BITS_PACKED), TYPE_UINT8, &form);
    const phrase type = type_name(from.numbers.type);
    if (from.numbers.type.complex || (packing == BITS_PACKED && from.numbers.type.bytes > 1))
        fail("%s: found values of type %s, expected %s", file->name, type.text,
             packing == BITS_PACKED ? "uint8" : "bits");
    from.packed = packing == BITS_AUTO ? seems_packed(&from.numbers) : packing == BITS_PACKED;
    return from;
}

void bit_reader_close(bit_reader *from) { numbers_close(&from->numbers); }

/* `values` are the last that were read. */
static void pack(const bit_reader *from, uint8_t *bits, size_t first, const double *values,
                 size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (values[i] != 0 && values[i] != 1)
            fail("%s: found %g at value %" PRIu64
                 " (counting from 0), expected 0 or 1; to take the "
                 "file's bytes as they are, give --input-bits packed",
                 from->file->name, values[i], from->numbers.count - count + i);
        set_bit(bits, first + i, values[i] == 1);
    }
}

size_t bits_read(bit_reader *from, uint8_t *bits, size_t length, size_t most) {
    const size_t block_bytes = bytes_for_bits(length);
    if (from->packed)
        return numbers_read_stored(&from->numbers, bits, block_bytes, most);
    double *values = ALLOCATE(double, length);
    size_t blocks = 0;
    for (; blocks < most && numbers_read(&from->numbers, values, length, 1); blocks++) {
        memset(bits + blocks * block_bytes, 0, block_bytes);
        pack(from, bits + blocks * block_bytes, 0, values, length);
    }
    free(values);
    return blocks;
}

size_t bits_read_part(bit_reader *from, uint8_t *bits, size_t length) {
    double *values = ALLOCATE(double, length);
    const size_t count =
        numbers_read_part(&from->numbers, values, from->packed ? bytes_for_bits(length) : length);
    if (from->packed)
        for (size_t i = 0; i < count; i++)
            bits[i] = (uint8_t)values[i];
    else
        pack(from, bits, 0, values, count);
    free(values);
    return from->packed ? min_size(8 * count, length) : count;
}

uint8_t *bits_read_all(const char *path, bit_packing packing, size_t *count, size_t limit) {
    bit_reader from = bit_reader_open(path, packing);
    const size_t room = bytes_for_bits(limit) + CHUNK;
    uint8_t *bits = ALLOCATE(uint8_t, room);
    *count = from.packed ? 8 * numbers_read_stored(&from.numbers, bits, 1, room) : 0;
    double values[CHUNK];
    for (size_t got;
         !from.packed && *count <= limit && (got = numbers_read(&from.numbers, values, 1, CHUNK));
         *count += got)
        pack(&from, bits, *count, values, got);
    if (*count > limit)
        fail("%s: too large, expected at most %zu bits", from.file->name, limit);
    bit_reader_close(&from);
    return bits;
}

bit_writer bit_writer_open(const invocation *call, const char *path, bit_packing packing) {
    number_writer *numbers = numbers_create(call, path, TYPE_UINT8);
    const bool packed =
        packing == BITS_AUTO ? numbers->container == CONTAINER_RAW : packing == BITS_PACKED;
    if (packed && numbers->container == CONTAINER_TEXT)
        numbers->container = CONTAINER_RAW; /* the payload itself is the text */
    return (bit_writer){numbers->file, packed, numbers};
}

void bits_write_stream(const bit_writer *to, const uint8_t *bits, size_t count) {
    if (to->packed) {
        numbers_write(to->numbers, bits, bytes_for_bits(count));
        return;
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        uint8_t unpacked[CHUNK];
        const size_t piece = min_size(CHUNK, count - done);
        for (size_t i = 0; i < piece; i++)
            unpacked[i] = (uint8_t)get_bit(bits, done + i);
        numbers_write(to->numbers, unpacked, piece);
    }
}

void bits_write(const bit_writer *to, const uint8_t *bits, size_t length, size_t blocks) {
    const size_t block_bytes = bytes_for_bits(length);
    to->numbers->row_length = to->packed ? block_bytes : length;
    if (to->packed)
        numbers_write(to->numbers, bits, blocks * block_bytes);
    for (size_t block = 0; !to->packed && block < blocks; block++)
        bits_write_stream(to, bits + block * block_bytes, length);
}
