/* Bit files: packed, one bit a byte, .npy or text. In memory, bits are packed, the first in the top
 * of the first byte, and each block is padded to a whole byte. */
#ifndef SOFTBIT_IO_BIT_FILE_H
#define SOFTBIT_IO_BIT_FILE_H

#include "io/numbers/reader.h"
#include "io/numbers/writer.h"

/* BITS_AUTO is packed, unless the file's name or content says otherwise. */
typedef enum { BITS_AUTO, BITS_PACKED, BITS_UNPACKED } bit_packing;

/* --input-bits and --output-bits. Each fills a bit_packing: GROUPS({bit_input_options, &packing})
 */
extern const option bit_input_options[], bit_output_options[];

typedef struct {
    input *file;
    bool packed;
    number_reader numbers;
} bit_reader;

bit_reader bit_reader_open(const char *path, bit_packing packing);
void bit_reader_close(bit_reader *from);

/* Reads up to `most` blocks of `length` bits, and returns their number: 0 at the end. An empty file
 * or a part of a block is a failure. */
size_t bits_read(bit_reader *from, uint8_t *bits, size_t length, size_t most);

/* One block of a file that may stop anywhere. Returns the bits that there were. */
size_t bits_read_part(bit_reader *from, uint8_t *bits, size_t length);

/* A whole file of at most `limit` bits, for free(). */
uint8_t *bits_read_all(const char *path, bit_packing packing, size_t *count, size_t limit);

/* It needs no closing: see output.h. */
typedef struct {
    output *file;
    bool packed;
    number_writer *numbers;
} bit_writer;

bit_writer bit_writer_open(const invocation *call, const char *path, bit_packing packing);
/* In .npy and text, a block is a row. */
void bits_write(const bit_writer *to, const uint8_t *bits, size_t length, size_t blocks);
/* With no rows. `count` is a multiple of 8, except in the last call. */
void bits_write_stream(const bit_writer *to, const uint8_t *bits, size_t count);

#endif
