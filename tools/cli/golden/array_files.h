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

/* What the user says of a dump of words. */
typedef struct {
    int bits;        /* in a signed word; 0 for the array's own, or a binary word's digits */
    int radix;       /* 2 or 16; 0 to go by the file's name and content */
    bool may_be_cut; /* in the middle of a word */
} word_form;

array_reader array_reader_open(const char *path, const golden_array *array, uint64_t blocks,
                               word_form words);
void array_reader_close(array_reader *from);
/* Reads array_numbers(), or fewer at the end. */
size_t array_read(array_reader *from, double *numbers);

#endif
