/* Reads a column-major array in row-major order, in constant memory. */
#ifndef SOFTBIT_IO_NUMBERS_TRANSPOSER_H
#define SOFTBIT_IO_NUMBERS_TRANSPOSER_H

#include "io/numbers/npy.h"

typedef struct transposer transposer;

/* The array is the rest of the input, which must be seekable. Release the result with free(). */
transposer *transposer_open(input *from, const npy_header *array);

/* The caller knows where the array ends. */
void transposer_read(transposer *self, void *bytes, size_t count);

#endif
