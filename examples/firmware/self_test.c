#include "self_test.h"

#include <stdio.h>
#include <string.h>

#include "conform/check.h"

static bool is_left_out(const char *name) {
#ifdef SHORT_SELF_TEST /* each vector operation, and each kernel's stored digest */
    return strcmp(name, "vector-layer") != 0 && strstr(name, "digests") != name;
#else /* These try all 188 sizes, and would add half to the time. Others try each kind of size. */
    return strcmp(name, "lte-turbo-8bit-decode") == 0 ||
           strcmp(name, "lte-turbo-8bit-batch-sizes") == 0;
#endif
}

bool self_test(void) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) != SOFTBIT_OK)
        return false;
    bool all_ok = true;
    for (size_t i = 0; check_at(i); i++) {
        if (is_left_out(check_at(i)->kernel))
            continue;
        check_run run;
        const bool ok = check_execute_quickly(&run, check_at(i), backend);
        printf("%s %s %s\n", ok ? "ok" : "not ok", check_at(i)->kernel,
               run.failure ? run.failure : "");
        all_ok &= ok;
    }
    return all_ok;
}
