/* A test vector of DPDK's test-bbdev: entries of the form "name = value", over any number of lines.
 */
#ifndef SOFTBIT_CLI_BBDEV_VECTOR_FILE_H
#define SOFTBIT_CLI_BBDEV_VECTOR_FILE_H

#include "io/input.h"

enum { BBDEV_MOST_ENTRIES = 128 };

typedef struct {
    const char *name;
    char *text;
    size_t count;
    struct {
        const char *key, *value;
    } entries[BBDEV_MOST_ENTRIES];
} bbdev_file;

bbdev_file bbdev_open(const char *path);
void bbdev_close(bbdev_file *file);

/* NULL if there is no such entry. */
const char *bbdev_text(const bbdev_file *file, const char *key);
/* Fails if it is absent, or above `most`. */
uint32_t bbdev_integer(const bbdev_file *file, const char *key, uint32_t most);
uint32_t bbdev_integer_or(const bbdev_file *file, const char *key, uint32_t most, uint32_t absent);

/* Whether the entry's first word is this one. */
bool bbdev_is(const bbdev_file *file, const char *key, const char *word);

/* Bit i is set if op_flags has RTE_BBDEV_, the code, _ and names[i]. Any other is a failure. */
uint32_t bbdev_flags(const bbdev_file *file, const char *code, const char *const *names);

/* How many bytes STEM0, STEM1 and so on have in all. */
size_t bbdev_byte_count(const bbdev_file *file, const char *stem);
/* For free(): the bytes of STEM0, STEM1 and so on, joined. There must be `count` of them. */
uint8_t *bbdev_bytes(const bbdev_file *file, const char *stem, size_t count);

#endif
