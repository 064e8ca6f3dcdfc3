/* Small tables, as text or .npy, read whole. */
#ifndef SOFTBIT_IO_TABLE_FILE_H
#define SOFTBIT_IO_TABLE_FILE_H

#include <softbit/core.h>

#include "io/input.h"
#include "io/numbers/choice.h"
#include "io/numbers/form.h"

/* A complex value is two columns. */
typedef struct {
    double *numbers; /* row by row, all finite; for free() */
    size_t count;
    size_t columns; /* the last row of a text file may be short */
    bool complex;
    int heading;      /* which of the form's sets was found: see text_layout */
    phrase *headings; /* of text that is read `by_heading`, where NaN is a gap; for free() */
} table;

/* More than `limit` numbers is a failure. `form` may be NULL. */
table table_read(const char *path, const text_form *form, size_t limit);
/* The same, for an input that it takes over. */
table table_read_from(input *file, const text_form *form, size_t limit);

/* Points in the order of their labels, and returns their number, a power of two. The file has I and
 * Q columns or complex values, and may have a column of labels, in decimal or binary. */
size_t read_constellation(softbit_cf32 *points, size_t most, const char *path);

/* Antenna positions as x + jy, and returns their number. The file has x alone, or x and y. */
size_t read_positions(softbit_cf32 *positions, size_t most, const char *path);

/* A permutation of 0 to count - 1, for free(). The file may count from 1, as MATLAB does. */
uint32_t *read_permutation(size_t *count, size_t most, const char *path);

#endif
