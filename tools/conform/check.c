#include "conform/check.h"

#include <math.h>

bool check_execute(check_run *run, const check *which, const softbit_backend *backend,
                   uint64_t seed) {
    *run = (check_run){.backend = backend, .isa = softbit_backend_isa(backend), .random = {seed}};
    which->run(run);
    CHECK(run, run->cases > 0 && !run->buffers.newest);
    return run->max_error <= which->tolerance;
}

void *check_buffer(check_run *run, size_t bytes, size_t alignment) {
    return pool_take(&run->buffers, bytes, rng_below(&run->random, 64) / alignment * alignment);
}

void check_error(check_run *run, double error) {
    if (CHECK(run, !isnan(error)))
        run->max_error = fmax(run->max_error, fabs(error));
}

void check_llrs(check_run *run, const softbit_llr *got, const double *nats, size_t count) {
    for (size_t i = 0; i < count; i++)
        check_error(run, got[i] - nats[i] * SOFTBIT_LLR_PER_NAT);
}

bool check_require(check_run *run, bool holds, const char *text) {
    if (!holds && !run->failure) {
        run->failure = text;
        run->max_error = INFINITY;
    }
    return holds;
}

void check_end_case(check_run *run) {
    check_require(run, pool_release(&run->buffers), "nothing is written outside a buffer");
    run->cases++;
}
