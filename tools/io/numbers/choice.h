/* --columns: the user's own choice of a text table's columns. It holds for the whole run, so that
 * every reader of text heeds it. */
#ifndef SOFTBIT_IO_NUMBERS_CHOICE_H
#define SOFTBIT_IO_NUMBERS_CHOICE_H

#include "base/options.h"

/* For each table of options that goes with a file of numbers. It has no field there. */
#define COLUMNS_OPTION                                                                             \
    {                                                                                              \
        .name = "columns", .value_name = "[FILE:]LIST", .kind = OPTION_TEXT,                       \
        .help = "the columns to read from text, in order: headings, numbers from 1, or all",       \
        .parse = choose_columns                                                                    \
    }
const char *choose_columns(void *no_field, const char *text);

/* The list for this file, or NULL. */
const char *chosen_columns(const char *name);

/* Fails if a list was given that no file has asked for. */
void require_columns_used(void);

#endif
