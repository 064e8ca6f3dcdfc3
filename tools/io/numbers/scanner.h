/* Splits text into cells, and reads a cell as a number. Rows may be of any length. */
#ifndef SOFTBIT_IO_NUMBERS_SCANNER_H
#define SOFTBIT_IO_NUMBERS_SCANNER_H

#include "io/input.h"

enum { SCANNER_BYTES = 1 << 16, MOST_CELL = 200 };

typedef enum { ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } text_encoding;

/* Beside ',', ';' and '\t'. */
enum {
    SEPARATOR_BLANKS = ' ', /* any run of spaces and tabs */
    SEPARATOR_LIST = '[',   /* [[1, 2], [3, 4]] or [1 2; 3 4]: line ends mean nothing */
    SEPARATOR_NONE = '0',   /* each character is a cell: 0110 */
};

/* A copy made by scanner_sample() looks ahead without consuming anything. */
typedef struct {
    input *file; /* NULL once there is no more to read */
    text_encoding encoding;
    char *text;
    size_t at, end;
    uint64_t line;
    char separator;
    bool in_row;
} scanner;

typedef struct {
    char text[MOST_CELL + 1]; /* without its quotes or the blanks around it */
    uint64_t line;
    bool comment; /* a whole line, without its # or % */
    bool ends_row;
} cell;

/* It reads the first SCANNER_BYTES at once. */
scanner scanner_open(input *from);
void scanner_close(scanner *self);
/* The text that is held, short of any cell that it cuts. */
scanner scanner_sample(const scanner *self, char separator);

/* False at the end. */
bool scan_cell(scanner *self, cell *next);

typedef struct {
    double re, im;
    bool complex;
    char mark; /* its decimal point or comma, or 0 */
} cell_number;

/* 1.5, 1,5, -2e3, Inf, NaN, 1+2i, 1 - 2j, (1+2j) or (1,2). */
bool parse_cell(cell_number *number, const char *text);
/* True for what a spreadsheet or a data frame puts in place of a number: #DIV/0!, n/a. */
bool marks_missing_value(const char *text);

#endif
