/* What the fuzz targets share. Each is built for libFuzzer by tools/fuzz/run, and for the test
 * suite with seeded.c in its place. */
#ifndef SOFTBIT_FUZZ_FUZZ_H
#define SOFTBIT_FUZZ_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "base/pool.h"
#include "base/rng.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count); /* NOLINT: libFuzzer's name */

/* A property that no input may break. */
#define MUST(condition) ((condition) ? (void)0 : broken(#condition, __FILE__, __LINE__))

static inline _Noreturn void broken(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
    abort();
}

#endif
