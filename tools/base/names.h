/* Names as people type them. */
#ifndef SOFTBIT_BASE_NAMES_H
#define SOFTBIT_BASE_NAMES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/system.h"

/* True for spellings of one name: in any letter case, with or without hyphens, underscores and
 * spaces, British or American, the number first or last (16QAM, qam16, 16-QAM). */
bool same_name(const char *a, const char *b);
/* True if `part` is within the name, spelt as freely. */
bool name_contains(const char *name, const char *part);

/* True if the path ends in this extension (".npy"), in any letter case. */
bool has_extension(const char *path, const char *extension);

/* One of a list that ends with {0}. An entry that repeats an earlier value is an alias: it is
 * accepted, but not listed. */
typedef struct {
    const char *name;
    int value;
} choice;

/* NULL if there is none. */
const choice *choice_named(const choice *choices, const char *name);
const char *choice_name(const choice *choices, int value);

/* The bytes of the printable UTF-8 character that the text starts with, or 0. */
size_t character_bytes(const char *start);

/* Text for a message, which lives as long as its variable or its full expression. */
typedef struct {
    char text[512];
} phrase;

/* Adds to the end, and cuts off what does not fit. */
void phrase_add(phrase *to, const char *format, ...) PRINTF_LIKE(2);

/* "a, b or c". */
phrase choice_list(const choice *choices);

#endif
