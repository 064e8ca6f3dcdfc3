#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"

static void (*failure_hook)(void);

void on_failure(void (*clean_up)(void)) { failure_hook = clean_up; }

static void print_line(const char *format, va_list arguments) {
    char line[8192];
    vsnprintf(line, sizeof line, format, arguments);
    /* A file name or a quoted value may hold a line break, or bytes that are no text. */
    for (char *c = line; *c;) {
        const size_t bytes = character_bytes(c);
        if (bytes == 0)
            *c++ = '?';
        c += bytes;
    }
    fprintf(stderr, "softbit: %s\n", line);
}

void fail(const char *format, ...) {
    if (failure_hook)
        failure_hook();
    fflush(stdout);
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
    _Exit(EXIT_ERROR); /* not exit(): other threads may still be at work */
}

void notice(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

void require_ok(softbit_status status, const char *subject) {
    if (status != SOFTBIT_OK)
        fail("%s: %s", subject, softbit_status_message(status));
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        fail("out of memory for %zu items of %zu bytes", count, size);
    return memory;
}

void *reallocate(void *memory, size_t count, size_t size) {
    void *moved = count <= SIZE_MAX / size ? realloc(memory, count ? count * size : 1) : NULL;
    if (!moved)
        fail("out of memory for %zu items of %zu bytes", count, size);
    return moved;
}

void flush_standard_output(void) {
    if (fflush(stdout) != 0)
        fail("standard output: %s", strerror(errno));
    if (ferror(stdout))
        fail("standard output: a write failed");
}
