/* Files and standard input, read in constant memory. Every I/O error is a failure that names the
 * file. */
#ifndef SOFTBIT_IO_INPUT_H
#define SOFTBIT_IO_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INPUT_SIZE_UNKNOWN UINT64_MAX

typedef struct {
    const char *name;  /* for messages: the path, or "standard input" */
    uint64_t size;     /* in bytes; INPUT_SIZE_UNKNOWN for a pipe or a device */
    uint64_t position; /* bytes consumed */

    int descriptor;
    uint8_t *buffer;
    size_t start, end;
    uint64_t digest; /* of what has been read, while inputs are watched */
} input;

/* "-" is standard input. The path must outlive the input. */
input *input_open(const char *path);
void input_close(input *from);

/* Returns fewer than `count` bytes only at the end. */
size_t input_read(input *from, void *bytes, size_t count);
/* Returns how many of `count` bytes there were to skip. */
uint64_t input_skip(input *from, uint64_t count);

/* The next bytes, without consuming them: `at_least` (up to 64 KiB) unless the input ends first,
 * and whatever more has arrived. */
size_t input_peek(input *from, const uint8_t **bytes, size_t at_least);

/* Makes the size known and input_read_ahead() possible, by copying a pipe to a temporary file. */
void input_make_seekable(input *from);
/* Reads from `offset` bytes further on, and consumes nothing. */
size_t input_read_ahead(input *from, void *bytes, size_t count, uint64_t offset);

/* True if reading this much might wait for a live source: the time to flush the outputs. */
bool input_may_wait(const input *from, size_t count);

/* All that is left, for free(), with a 0 byte after it. More than `limit` bytes is a failure. */
uint8_t *input_read_all(input *from, size_t *count, size_t limit);

/* INPUT_SIZE_UNKNOWN unless it is a regular file. */
uint64_t size_of_file(const char *path);
bool is_folder(const char *path);

/* True if this regular file has been opened as an input. */
bool was_input(const char *path);
void inputs_forget(void);

/* From now on the watcher gets the digest of each input's whole content, as that input is closed.
 * NULL ends it. */
typedef void input_watcher(void *context, const char *name, uint64_t digest);
void inputs_watch(input_watcher *watcher, void *context);

#endif
