/* Works out, from the start of a text file, how it is laid out. */
#ifndef SOFTBIT_IO_NUMBERS_SURVEY_H
#define SOFTBIT_IO_NUMBERS_SURVEY_H

#include "io/numbers/separator.h"

enum { MOST_NAMED_COLUMNS = 4, NO_HEADING = -1 };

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
