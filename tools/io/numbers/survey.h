/* Works out, from the start of a text file, how it is laid out. */
#ifndef SOFTBIT_IO_NUMBERS_SURVEY_H
#define SOFTBIT_IO_NUMBERS_SURVEY_H

#include "io/numbers/scanner.h"

enum { MOST_NAMED_COLUMNS = 4, NO_HEADING = -1 };

/* What the caller knows of the file. */
typedef struct {
    /* Sets of columns to pick by their headings, the best first; it ends with NULL. A set has a
     * space between columns and a bar between names for one: "i|re q|im". */
    const char *const *headings;
    bool pairs;     /* a row holds two numbers or more, so "1,5" is two */
    bool bits;      /* "0110" is four numbers */
    bool may_count; /* 0, 1, 2 ... are data, not the numbers of the rows or columns */
} text_form;

typedef struct {
    uint64_t first_line; /* of the data */
    bool complex;
    size_t columns; /* values taken from the first row */

    int heading;                       /* the set that was found, or NO_HEADING */
    size_t picked[MOST_NAMED_COLUMNS]; /* with a heading: where each of its columns is */
    size_t heading_width;
    size_t margin; /* without: empty cells at the start of each row */
    bool numbered; /* and after those, a row number */
} text_layout;

/* Sets the scanner's separator, and consumes nothing. Fails if the text is ambiguous. */
text_layout survey_text(scanner *text, const char *name, const text_form *form);

#endif
