/* The registry of benchmark cases, which `softbit bench` and the Google Benchmark program time. */
#ifndef SOFTBIT_BENCH_CASE_H
#define SOFTBIT_BENCH_CASE_H

#include "base/common.h"
#include "base/pool.h"
#include "base/rng.h"

/* One case, made ready for one instruction set or for the reference. */
typedef struct {
    const softbit_backend *backend; /* with `reference`, any: for making the inputs */
    softbit_isa isa;
    bool reference;
    size_t parameter; /* the case's own */
    rng random;
    pool buffers; /* everything that the case allocates, objects too */
    void *data;   /* the case's own */
    double items; /* set by `prepare`: the units of work in one call */
} bench_run;

typedef struct {
    const char *kernel, *name;
    const char *unit; /* what is counted, in the plural */
    size_t parameter;
    softbit_status (*prepare)(bench_run *run);
    softbit_status (*kernel_call)(bench_run *run);
    softbit_status (*reference_call)(bench_run *run); /* NULL if there is none */
} bench_case;

/* NULL past the last. */
const bench_case *bench_case_at(size_t index);

/* Prepares the case and calls it once. Whatever it returns, release `run->buffers` afterwards. */
softbit_status bench_prepare(bench_run *run, const bench_case *which,
                             const softbit_backend *backend, bool reference);

/* The work to time. */
static inline softbit_status bench_call(bench_run *run, const bench_case *which) {
    return run->reference ? which->reference_call(run) : which->kernel_call(run);
}

/* Defines a call to time, in which `data` is the run's, as its file's type `channel`. */
#define TIMED(name, call)                                                                          \
    static softbit_status name(bench_run *run) {                                                   \
        channel *data = run->data;                                                                 \
        return call;                                                                               \
    }

/* These live as long as the run. */
#define BENCH_BUFFER(run, ...) POOL_BUFFER(&(run)->buffers, __VA_ARGS__)
#define BENCH_OBJECT(run, ...) POOL_OBJECT(&(run)->buffers, __VA_ARGS__)

#endif
