/* Exit statuses, and one-line messages on standard error. */
#ifndef SOFTBIT_BASE_ERROR_H
#define SOFTBIT_BASE_ERROR_H

#include <softbit/core.h>

#include "base/system.h"

enum {
    EXIT_YES = 0,
    EXIT_NO = 1,    /* the work ran and the answer is no: a CRC or a check failed */
    EXIT_ERROR = 2, /* bad usage, bad input or an I/O error */
};

/* Prints "softbit: MESSAGE", drops every unfinished output and exits with EXIT_ERROR. Name the
 * file or option, what was found and what was expected. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
/* The same line, without stopping. */
void notice(const char *format, ...) PRINTF_LIKE(1);

/* Fails with "SUBJECT: the status's message" unless the status is SOFTBIT_OK. */
void require_ok(softbit_status status, const char *subject);

/* Zeroed memory for free(), or a failure. */
#define ALLOCATE(type, count) ((type *)allocate(count, sizeof(type)))
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
/* The same for realloc(): what is added is not zeroed. */
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* Fails if anything printed so far cannot be written. */
void flush_standard_output(void);

/* Sets the one function that fail() calls before it exits. */
void on_failure(void (*clean_up)(void));

#endif
