#include "self_test.h"

#include <stdio.h>

#include "conform/check.h"

bool self_test(void) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) != SOFTBIT_OK)
        return false;
    bool all_ok = true;
    for (size_t i = 0; check_at(i); i++) {
        check_run run;
        const bool ok = check_execute(&run, check_at(i), backend, 1);
        printf("%s %s %s\n", ok ? "ok" : "not ok", check_at(i)->kernel,
               run.failure ? run.failure : "");
        all_ok &= ok;
    }
    return all_ok;
}
