/* The numbers of a text file, row by row, in constant memory. docs/files.md has the rules. */
#ifndef SOFTBIT_IO_NUMBERS_TEXT_H
#define SOFTBIT_IO_NUMBERS_TEXT_H

#include "io/numbers/survey.h"

enum { TEXT_QUEUE = 4096 };

typedef struct {
    const char *name;
    scanner cells;
    text_layout layout;
    bool ragged; /* rows may differ in length */

    uint64_t rows;       /* finished so far */
    uint64_t row_length; /* of the first, in cells */
    uint64_t short_line; /* of a shorter row, which must be the last; or 0 */
    uint64_t column, filled;
    bool sizes_follow; /* Octave has announced a row that gives the array's sizes */
    char mark;
    cell_number picked[MOST_PICKED_COLUMNS];

    size_t start, end;
    double queue[TEXT_QUEUE];
} text_reader;

text_reader *text_open(input *from, const text_form *form);
void text_close(text_reader *self);

/* A complex file gives two numbers for each value. Fewer than `most` only at the end. */
size_t text_read(text_reader *self, double *numbers, size_t most);
/* The next numbers, without consuming them. */
size_t text_peek(text_reader *self, const double **numbers);

#endif
