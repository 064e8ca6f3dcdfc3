/* The header of a NumPy .npy file, versions 1 to 3. */
#ifndef SOFTBIT_IO_NUMBERS_NPY_H
#define SOFTBIT_IO_NUMBERS_NPY_H

#include "io/input.h"
#include "io/numbers/type.h"

enum { NPY_MOST_AXES = 32, NPY_MOST_HEADER = 10000, NPY_WRITTEN_HEADER = 128 };

typedef struct {
    number_type type;
    bool fortran_order;
    size_t axes;
    uint64_t shape[NPY_MOST_AXES];
    uint64_t values; /* the shape's product */
} npy_header;

/* Consumes the header, or fails. */
npy_header npy_read_header(input *from);
/* For an array of up to four axes. */
void npy_format_header(char text[NPY_WRITTEN_HEADER], const npy_header *header);

/* "(3, 4)" */
phrase npy_shape(const npy_header *header);

#endif
