/* Parsing a recording's metadata, and reading its fields. */
#ifndef SOFTBIT_IO_SIGMF_METADATA_H
#define SOFTBIT_IO_SIGMF_METADATA_H

#include "io/sigmf/json.h"
#include "io/sigmf/sigmf.h"

/* Sets `metadata` and `global`. The text ends in a 0 byte, which `length` does not count. */
void sigmf_parse(sigmf_reader *from, const char *text, size_t length);

_Noreturn void sigmf_refuse(const sigmf_reader *from, const char *key, const json_t *found,
                            const char *expected);

/* A count of bytes or samples in one of the metadata's objects. */
uint64_t sigmf_count_in(const sigmf_reader *from, const json_t *object, const char *key,
                        uint64_t if_absent);

/* A field of "global", or NULL. */
const char *sigmf_text(const sigmf_reader *from, const char *key);

/* "captures" or "annotations", as an array of objects; or NULL. */
json_t *sigmf_list(const sigmf_reader *from, const char *key);

#endif
