/* The one place where numbers enter a file: raw, .npy or text, as its name says. */
#ifndef SOFTBIT_IO_NUMBERS_WRITER_H
#define SOFTBIT_IO_NUMBERS_WRITER_H

#include "io/container.h"
#include "io/numbers/npy.h"
#include "io/output.h"

/* It belongs to its output, and needs no closing: see output.h. */
typedef struct {
    output *file;
    container container;
    number_type type;
    /* Above 1, an array has two axes, and a line of text this many values. Set it before writing.
     */
    size_t row_length;
    npy_header array; /* its shape, if that is set, in place of the rows */
    char separator;
    uint64_t values; /* written so far */
} number_writer;

number_writer *numbers_create(const invocation *call, const char *path, number_type type);

/* `count` values of the writer's type, real or complex. */
void numbers_write(number_writer *to, const void *values, size_t count);

#endif
