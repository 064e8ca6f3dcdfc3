/* Curves from a table of text, such as CSV, in the form of results. docs/simulation.md has the
 * headings. */
#ifndef SOFTBIT_SIM_CURVE_TABLE_H
#define SOFTBIT_SIM_CURVE_TABLE_H

#include <jansson.h>

#include "io/input.h"

/* It closes the input. The object has `axis`, `points`, and a figure for each column of values. */
json_t *curve_table_read(input *file);

/* True if a column holds this quantity, such as "ber". */
bool curve_table_has(const json_t *read, const char *key);

/* Fails unless a column is among the keys that are drawn, and warns of those that are not. */
void curve_table_account(const json_t *read, const char *name, const char *const *drawn,
                         size_t count);

#endif
