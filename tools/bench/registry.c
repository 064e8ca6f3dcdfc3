#include "bench/case.h"

/* Each file in cases/ defines a list, ended by {0}. The build names them in CASE_FILES. */
#define EACH(name) extern const bench_case name##_cases[];
CASE_FILES
#undef EACH

#define EACH(name) name##_cases,
static const bench_case *const lists[] = {CASE_FILES};

const bench_case *bench_case_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const bench_case *entry = lists[i]; entry->kernel; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}

softbit_status bench_prepare(bench_run *run, const bench_case *which,
                             const softbit_backend *backend, bool reference) {
    *run = (bench_run){.backend = backend,
                       .isa = softbit_backend_isa(backend),
                       .reference = reference,
                       .parameter = which->parameter,
                       .random = {1}};
    TRY(which->prepare(run));
    return bench_call(run, which);
}
