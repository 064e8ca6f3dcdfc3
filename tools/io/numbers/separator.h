/* Finds what separates the cells of a text file. */
#ifndef SOFTBIT_IO_NUMBERS_SEPARATOR_H
#define SOFTBIT_IO_NUMBERS_SEPARATOR_H

#include "io/numbers/scanner.h"

/* What the caller knows of the file. */
typedef struct {
    /* Sets of columns to pick by their headings, the best first; it ends with NULL. A set has a
     * space between columns and a bar between names for one: "i|re q|im". */
    const char *const *headings;
    bool pairs;     /* a row holds two numbers or more, so "1,5" is two */
    bool bits;      /* "0110" is four numbers */
    bool may_count; /* 0, 1, 2 ... are data, not the numbers of the rows or columns */
} text_form;

/* Fails if a comma may as well be a decimal mark. */
char find_separator(const scanner *text, const char *name, const text_form *form);

#endif
