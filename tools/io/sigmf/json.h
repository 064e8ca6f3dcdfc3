/* The JSON of SigMF's files, as their writers leave it. */
#ifndef SOFTBIT_IO_SIGMF_JSON_H
#define SOFTBIT_IO_SIGMF_JSON_H

#include <jansson.h>

enum { SIGMF_MOST_METADATA_BYTES = 4 << 20, SIGMF_MOST_NESTING = 32 };

/* The text ends in a 0 byte, which `length` does not count. A value that Jansson cannot hold is a
 * fault only if it is used: such a number becomes a string, and such a character U+FFFD. */
json_t *sigmf_load_json(const char *name, const char *text, size_t length);

#endif
