/* Finds what separates the cells of a text file. */
#ifndef SOFTBIT_IO_NUMBERS_SEPARATOR_H
#define SOFTBIT_IO_NUMBERS_SEPARATOR_H

#include "io/numbers/form.h"
#include "io/numbers/scanner.h"

/* Fails if a comma may as well be a decimal mark. */
char find_separator(const scanner *text, const char *name, const text_form *form);

#endif
