/* The times of single calls of a case, by any clock. It needs only the C library, so a board can
 * give it a cycle counter: examples/firmware/benchmark.c does. */
#ifndef SOFTBIT_BENCH_LATENCY_H
#define SOFTBIT_BENCH_LATENCY_H

#include "bench/case.h"

typedef struct {
    uint64_t (*now)(void);     /* in ticks; it must not wrap */
    void (*before_call)(void); /* or NULL. It is not timed: it may empty the caches */
} bench_clock;

/* In ticks, with one reading of the clock included. */
typedef struct {
    uint64_t median, p99, worst;
} bench_latency;

/* Times `calls` calls of a prepared case, at least one. `ticks` has room for as many. */
softbit_status bench_time_calls(bench_latency *latency, uint64_t *ticks, size_t calls,
                                bench_run *run, const bench_case *which, const bench_clock *clock);

#endif
