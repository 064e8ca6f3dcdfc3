/* The one rule for the columns of every text table: each is used as its heading says, or is named
 * in a message. */
#ifndef SOFTBIT_IO_NUMBERS_COLUMNS_H
#define SOFTBIT_IO_NUMBERS_COLUMNS_H

#include "io/numbers/heading.h"
#include "io/numbers/profile.h"

typedef struct {
    const char *name;
    const text_form *form;
    const char *chosen; /* by the user; or NULL */
    heading_row heading;
    table_profile values;
} surveyed_table;

/* Picks columns, or leaves NO_HEADING if they are to be read in turn; or fails. The layout comes
 * with its margin, and with the row numbers that its values show. */
void lay_out_columns(text_layout *layout, const surveyed_table *table);

#endif
