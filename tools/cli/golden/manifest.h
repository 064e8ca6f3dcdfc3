/* The manifest of a folder of golden vectors. docs/conformance.md describes it. */
#ifndef SOFTBIT_CLI_GOLDEN_MANIFEST_H
#define SOFTBIT_CLI_GOLDEN_MANIFEST_H

#include <jansson.h>

#include "conform/vector.h"
#include "io/numbers/type.h"

/* Vectors that need nothing of version 2 are written as version 1. */
enum { MANIFEST_VERSION = 2, MOST_ARRAYS = 16, MOST_NAME = 31 };
#define MANIFEST_NAME "manifest.json"

/* Its files hold [blocks][half_iterations][length] values. */
typedef struct {
    char name[MOST_NAME + 1];
    const char *unit; /* not read back */
    vector_role role;
    vector_type type;
    size_t length;
    size_t half_iterations; /* 1 unless it is a state */
    /* Since version 2. */
    bool by_iteration; /* an LDPC code's state: `half_iterations` counts whole ones */
    int bits;          /* in a signed word; or 0, for those of the type */
    size_t states;     /* in each trellis step of an array of metrics; or 0 */
} golden_array;

typedef struct {
    uint64_t blocks;
    size_t array_count;
    golden_array arrays[MOST_ARRAYS];
} manifest;

/* Adds the format, the version and the arrays to `about`, which says how they were made. */
json_t *manifest_as_json(const manifest *contents, json_t *about);
/* Or fails. */
manifest manifest_read(const char *path);

/* How a raw or .npy file stores a value; for bits, unpacked. */
number_type golden_type(vector_type type);

/* "FOLDER/NAME.EXTENSION", for free(). */
char *golden_path(const char *folder, const char *name, const char *extension);

#endif
