/* What a command prints when its work is done. */
#ifndef SOFTBIT_IO_REPORT_H
#define SOFTBIT_IO_REPORT_H

#include <jansson.h>

#include "io/output.h"

/* Prints the object of --json, and releases it. The outputs are flushed first, so that no report
 * comes before an error. */
void print_json(json_t *object);
/* Writes a JSON file, indented. The object stays the caller's. */
void write_json(output *to, const json_t *object);

/* An object whose "format" is this, and whose "version" is no later. Or else it fails, and says
 * that it expected `what`. */
json_t *read_versioned_json(const char *path, size_t most_bytes, const char *format, int version,
                            const char *what);

/* A number; or null for an infinity or NaN, which JSON lacks. */
json_t *json_measure(double value);

/* A string; for a path that is not UTF-8, with '?' in place of each byte above 127. */
json_t *json_path(const char *path);

/* For the key "isa": the instruction set, or "ref" with --engine ref. */
const char *engine_name(const invocation *call);

/* A line for people: on standard output, or on standard error if an output has taken that. */
void print_summary(const char *format, ...) PRINTF_LIKE(1);

/* CPU time that this thread has used. */
double thread_seconds(void);

#endif
