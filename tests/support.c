#include "support.h"

#include <stdlib.h>

const softbit_backend *next_backend(const softbit_backend *previous) {
    const softbit_backend *backend = NULL;
    for (softbit_isa isa = softbit_backend_isa(previous) + 1; softbit_isa_name(isa); isa++)
        if (softbit_backend_get(&backend, isa) == SOFTBIT_OK)
            break;
    return backend;
}

const softbit_backend *best_backend(void) {
    const softbit_backend *backend;
    ASSERT_OK(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    return backend;
}

FILE *open_shared(const char *name) {
    const char *folder = getenv("SOFTBIT_SHARED");
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "../shared", name);
    FILE *file = fopen(path, "rb");
    if (!file)
        cr_skip_test("%s is absent", path);
    return file;
}
