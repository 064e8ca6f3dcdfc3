/* Tells headerless binary files from the other ways of storing numbers, so that none of those is
 * misread as one. */
#ifndef SOFTBIT_IO_CONTAINER_H
#define SOFTBIT_IO_CONTAINER_H

#include "io/input.h"

typedef enum { CONTAINER_RAW, CONTAINER_NPY, CONTAINER_TEXT } container;

container container_of_name(const char *path);
/* By its first bytes, which stay unread, or else by its name. It fails on a kind of file that holds
 * numbers in some other way, such as a workbook or a MAT-file. */
container container_of_input(input *file);
/* A payload may be any bytes, other text too. So this asks more of text, and takes none if the
 * bits are known to be packed. */
container container_of_bits(input *file, bool packed);

#endif
