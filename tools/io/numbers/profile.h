/* What the values of a column show of it, whatever its heading. */
#ifndef SOFTBIT_IO_NUMBERS_PROFILE_H
#define SOFTBIT_IO_NUMBERS_PROFILE_H

#include "io/numbers/scanner.h"

typedef struct {
    size_t numbers, words;
    size_t complex, bits; /* numbers that are written as complex; that are 0 or 1 */
    double first, last;
    size_t rises, unit_rises; /* steps up; those of exactly 1 */
    size_t falls, restarts;   /* steps down; those to the first value, or to 0 or 1 */
} column_profile;

typedef struct {
    column_profile *columns; /* for free() */
    size_t width;            /* of the widest row */
} table_profile;

/* Of the rest of a sample. */
table_profile profile_table(scanner sample);
void profile_add(column_profile *column, double value);

/* 0, 1, 2 ... or 1, 2, 3 ..., for long enough to tell. */
bool counts_rows(const column_profile *column);
/* It rises from row to row, as an index or a time does, and noise does not. */
bool keeps_rising(const column_profile *column);
/* 0 and 1 alone, for long enough to tell. */
bool holds_bits(const column_profile *column);

#endif
