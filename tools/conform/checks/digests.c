#include <string.h>

#include "conform/check.h"
#include "conform/vector.h"

typedef struct {
    const char *complaint; /* the kernel's name, then a space */
    uint64_t digest;
} stored_digest;

#define DIGEST(kernel, digest) {kernel " gives the outputs of its stored digest", UINT64_C(digest)},
static const stored_digest stored[] = {
#include "conform/digests.inc"
    {0},
};

static const stored_digest *find_stored(const char *kernel) {
    const stored_digest *entry = stored;
    while (entry->complaint && !(strncmp(entry->complaint, kernel, strlen(kernel)) == 0 &&
                                 entry->complaint[strlen(kernel)] == ' '))
        entry++;
    return entry;
}

static void digests_hold(check_run *run) {
    for (size_t i = 0; vector_recipe_at(i); i++) {
        const stored_digest *entry = find_stored(vector_recipe_at(i)->kernel);
        const uint64_t digest = vector_digest(vector_recipe_at(i), run->backend);
        check_require(run, digest != 0, "every vector recipe runs");
        if (check_require(run, entry->complaint, "every kernel has a stored digest"))
            check_require(run, digest == entry->digest, entry->complaint);
        check_end_case(run);
    }
}

const check digests_checks[] = {{"digests", 0, digests_hold}, {0}};
