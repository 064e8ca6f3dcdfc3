#include <string.h>

#include "conform/check.h"
#include "conform/vector.h"

typedef struct {
    const char *kernel, *complaint; /* only a recipe has a complaint */
    uint64_t digest;
} stored_digest;

#define DIGEST(name, digest)                                                                       \
    {name, name " gives the outputs of its stored digest", UINT64_C(digest)},
#define CHECK_DIGEST(name, digest) {name, NULL, UINT64_C(digest)},
static const stored_digest stored[] = {
#include "conform/digests.inc"
    {0},
};

static const stored_digest *find_stored(const char *kernel, bool of_recipe) {
    const stored_digest *entry = stored;
    while (entry->kernel &&
           (strcmp(entry->kernel, kernel) != 0 || (entry->complaint != NULL) != of_recipe))
        entry++;
    return entry;
}

uint64_t check_stored_digest(const check *which) {
    return find_stored(which->kernel, false)->digest;
}

static void digests_hold(check_run *run) {
    for (size_t i = 0; vector_recipe_at(i); i++) {
        const stored_digest *entry = find_stored(vector_recipe_at(i)->kernel, true);
        const uint64_t digest = vector_digest(vector_recipe_at(i), run->backend, false);
        check_require(run, digest != 0, "every vector recipe runs");
        if (check_require(run, entry->complaint, "every kernel has a stored digest"))
            check_require(run, digest == entry->digest, entry->complaint);
        check_end_case(run);
    }
}

static void float_digests_hold(check_run *run) {
    check_fix_inputs(run);
    for (size_t i = 0; vector_recipe_at(i); i++)
        if (vector_recipe_at(i)->uses & USES_FLOATS) {
            const uint64_t digest = vector_digest(vector_recipe_at(i), run->backend, true);
            check_require(run, digest != 0, "every vector recipe runs");
            check_output(run, &digest, sizeof digest);
            check_end_case(run);
        }
}

const check digests_checks[] = {
    {"digests", 0, digests_hold}, {"digests-cf32", 0, float_digests_hold}, {0}};
