/* One array of golden vectors, in its three files; and the same array as someone else wrote it. */
#ifndef SOFTBIT_CLI_GOLDEN_ARRAY_FILES_H
#define SOFTBIT_CLI_GOLDEN_ARRAY_FILES_H

#include "cli/golden/hex.h"
#include "cli/golden/manifest.h"
#include "io/bit_file.h"

/* It needs no closing: see output.h. */
typedef struct {
    const golden_array *array;
    output *raw, *hex;
    number_writer *npy;
} array_writer;

array_writer array_writer_open(const invocation *call, const char *folder,
                               const golden_array *array);
/* One block's values, or those of one half-iteration. */
void array_write(const array_writer *to, const void *values);
/* Sets the shape, once the array's half-iterations have been counted. */
void array_writer_finish(const array_writer *to, uint64_t blocks);

typedef struct {
    const golden_array *array;
    enum { FROM_NUMBERS, FROM_BITS, FROM_HEX } source;
    number_reader numbers;
    bit_reader bits;
    hex_reader hex;
} array_reader;

/* The numbers in one block or half-iteration: two for each complex value. */
size_t array_numbers(const golden_array *array);

/* `hex_bits` is 0 for the width of the array's type. */
array_reader array_reader_open(const char *path, const golden_array *array, uint64_t blocks,
                               int hex_bits);
void array_reader_close(array_reader *from);
/* Reads array_numbers(), or returns false at the end. */
bool array_read(array_reader *from, double *numbers);

#endif
