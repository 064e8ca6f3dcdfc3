/* Finds which of the lines above a table's data names its columns, and which are titles. */
#ifndef SOFTBIT_IO_NUMBERS_HEADING_H
#define SOFTBIT_IO_NUMBERS_HEADING_H

#include "io/numbers/form.h"
#include "io/numbers/scanner.h"

/* A column with one of the first gives the order of the rows. The others may be quantities. */
#define ORDER_NAMES "index|idx|row|no|nr|id|time|bitindex|sampleindex|antenna|ant|element"
#define NUMBERING_NAMES                                                                            \
    ORDER_NAMES "|i|j|k|n|t|num|number|count|unnamed|position|sample|block|frame|channel"

enum { MOST_LINES_ABOVE = 16 };

/* The last few lines of words before the data. */
typedef struct {
    struct line_above {
        scanner start;
        bool comment;
        bool set_apart; /* a blank line follows */
    } lines[MOST_LINES_ABOVE];
    size_t count;
} lines_above;

void add_line_above(lines_above *above, scanner start, bool comment);

typedef struct {
    cell *cells;  /* for free() */
    size_t width; /* 0 if there is no heading */
    uint64_t line;
    bool comment;
    bool known; /* it has a word that a heading might */
} heading_row;

/* The heading of `width` columns. */
heading_row find_heading(const lines_above *above, size_t width, const table_headings *headings);

/* For a table without a heading: fails if its title reads as one that says otherwise. */
void refuse_contrary_title(const lines_above *above, const char *name,
                           const table_headings *headings);

#endif
