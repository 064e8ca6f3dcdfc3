/* What a reader of text expects of its file, and how the file turns out to be laid out. */
#ifndef SOFTBIT_IO_NUMBERS_FORM_H
#define SOFTBIT_IO_NUMBERS_FORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/names.h"

#define I_NAMES "re|real|realpart>i|inphase"
#define Q_NAMES "im|imag|imaginary|imagpart|imaginarypart>q|quad|quadrature"
#define REAL_NAMES I_NAMES ">x|cos"
#define IMAGINARY_NAMES Q_NAMES ">y|sin"
#define COMPLEX_NAMES "point|points|iq|complex>value>symbol|symbols>sample|samples"
#define POLAR_NAMES                                                                                \
    "radius|rho|magnitude|mag|modulus|abs|phase|angle|theta|phi|arg|deg|degrees|rad|radians"

/* The headings of one kind of table. */
typedef struct {
    /* Sets of columns, the best first; it ends with NULL. A space parts the columns of a set, a bar
     * the names of one, and '>' its better names from its worse: "re>i|inphase im>q". A column
     * marked '*' takes any heading with such a word in it. The others take the name itself; or, if
     * there are several, headings that are alike but for the name: rx_i and rx_q. */
    const char *const *sets;
    const char *foreign;  /* words that show a column to be some other quantity */
    const char *expected; /* for messages: "columns headed I and Q" */
    bool strict;          /* an unknown column may change what the others mean */
} table_headings;

typedef struct {
    table_headings headings;
    bool pairs;     /* a row holds two numbers or more, so "1,5" is two */
    bool bits;      /* "0110" is four numbers */
    bool may_count; /* 0, 1, 2 ... are data, not the numbers of the rows or columns */
    /* The caller gets every column with its heading, and says what each means. A cell that is empty
     * or NaN is then a gap, and is read as NaN. */
    bool by_heading;
} text_form;

enum { MOST_PICKED_COLUMNS = 256 };
enum { NO_HEADING = -1, CHOSEN_COLUMNS = -2 };

typedef struct {
    uint64_t first_line; /* of the data */
    bool complex;
    size_t columns; /* values taken from the first row */

    int heading; /* the set that was found; CHOSEN_COLUMNS, by the user; or NO_HEADING */
    size_t picked[MOST_PICKED_COLUMNS]; /* with either of the first two: where each column is */
    phrase *headings;                   /* with `by_heading`: of those columns; for free() */
    size_t heading_width;
    size_t margin;        /* with NO_HEADING: empty cells at the start of each row */
    size_t numbered;      /* and after those, cells that number the row */
    bool pairs_in_series; /* with NO_HEADING: it had headings such as I0, Q0, I1, Q1 */
} text_layout;

#endif
