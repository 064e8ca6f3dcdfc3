/* The one place where numbers leave a file: raw, .npy or text, in constant memory. LLR, bit, sample
 * and table files are built on it. */
#ifndef SOFTBIT_IO_NUMBERS_READER_H
#define SOFTBIT_IO_NUMBERS_READER_H

#include "io/container.h"
#include "io/numbers/choice.h"
#include "io/numbers/text.h"
#include "io/numbers/transposer.h"

enum { MOST_PREVIEW = 4096 };

/* Counts are of numbers, of which a complex value has two. */
typedef struct {
    input *file;
    container container;
    number_type type; /* text gives doubles */
    uint64_t count;   /* read so far */
    uint64_t total;   /* INPUT_SIZE_UNKNOWN for text, or a raw pipe */
    phrase advice;    /* added to the message if the last block is short */

    npy_header array;
    text_reader *text;
    transposer *transposed;
} number_reader;

/* It takes over the input. `raw` is the type if the file does not say. */
number_reader numbers_open(input *file, container kind, number_type raw, const text_form *form);
void numbers_close(number_reader *from);

/* The values along the last axis, or in a row of text; 1 for a vector or a raw file. */
uint64_t numbers_columns(const number_reader *from);

/* Some of the first numbers, to judge the file by. Call it before reading. */
size_t numbers_preview(number_reader *from, double numbers[MOST_PREVIEW]);

/* Read up to `most` blocks of `length` numbers, and return their count: 0 at the end. An empty file
 * or a part of a block is a failure. The blocks of an array may be its rows or its columns. */
size_t numbers_read(number_reader *from, double *numbers, size_t length, size_t most);
/* The same, unconverted: of `from->type`. */
size_t numbers_read_stored(number_reader *from, void *stored, size_t length, size_t most);

/* One block of a file that may stop anywhere. Returns the numbers that there were. */
size_t numbers_read_part(number_reader *from, double *numbers, size_t length);

/* How many blocks to ask for, 1 to `most`, so as not to hold back those that a live source has
 * already sent. */
size_t numbers_at_hand(number_reader *from, size_t length, size_t most);

#endif
