#include "bench/latency.h"

#include <stdlib.h>

static int by_size(const void *a, const void *b) {
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* The least time that this share of the calls did not exceed. */
static uint64_t percentile(const uint64_t *sorted, size_t count, size_t percent) {
    return sorted[divide_up(count * percent, 100) - 1];
}

softbit_status bench_time_calls(bench_latency *latency, uint64_t *ticks, size_t calls,
                                bench_run *run, const bench_case *which, const bench_clock *clock) {
    for (size_t i = 0; i < calls; i++) {
        if (clock->before_call)
            clock->before_call();
        clock->now(); /* so that the clock's own code is not cold */
        const uint64_t start = clock->now();
        const softbit_status status = bench_call(run, which);
        ticks[i] = clock->now() - start;
        TRY(status);
    }
    qsort(ticks, calls, sizeof *ticks, by_size);
    *latency = (bench_latency){percentile(ticks, calls, 50), percentile(ticks, calls, 99),
                               ticks[calls - 1]};
    return SOFTBIT_OK;
}
