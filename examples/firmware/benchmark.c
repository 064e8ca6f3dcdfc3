/* The cases of `softbit bench` on bare metal, in cycles. A board gives only board.h's counter.
 * Unlike the kernels, the cases need malloc and libm. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include "bench/latency.h"
#include "board.h"

/* It times each case whose KERNEL/CASE name holds one of these strings. */
#ifndef PATTERNS
#define PATTERNS ""
#endif
#ifndef CALLS
#define CALLS 5
#endif

static bench_run run;
static jmp_buf no_memory;

static void give_up(void) { longjmp(no_memory, 1); }

static bool is_wanted(const char *name) {
    static const char *const patterns[] = {PATTERNS};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        if (strstr(name, patterns[i]))
            return true;
    return false;
}

static softbit_status time_case(const bench_case *which, const softbit_backend *backend) {
    static uint64_t cycles[CALLS];
    static const bench_clock clock = {board_cycles, NULL};
    bench_latency times;
    TRY(bench_prepare(&run, which, backend, false));
    TRY(bench_time_calls(&times, cycles, CALLS, &run, which, &clock));
    printf("%11.0f %11.0f %11.0f %11.4g  %s\n", (double)times.median, (double)times.p99,
           (double)times.worst, (double)times.median / run.items, which->unit);
    return SOFTBIT_OK;
}

/* A case that is too large for the board is left out. */
static bool try_case(const bench_case *which, const softbit_backend *backend) {
    if (setjmp(no_memory) != 0) {
        puts("does not fit in the heap");
        return pool_release(&run.buffers);
    }
    const softbit_status status = time_case(which, backend);
    if (status != SOFTBIT_OK)
        printf("failed: %s\n", softbit_status_message(status));
    return pool_release(&run.buffers) && status == SOFTBIT_OK;
}

int main(void) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, SOFTBIT_ISA_AUTO) != SOFTBIT_OK)
        return 2;
    board_start_cycles();
    const uint64_t start = board_cycles();
    pool_on_exhaustion(give_up);
    printf("%-44s %11s %11s %11s %11s\n", "cycles", "median", "99%", "worst", "an item");
    size_t tried = 0, passed = 0;
    for (size_t i = 0; bench_case_at(i); i++) {
        char name[80];
        snprintf(name, sizeof name, "%s/%s", bench_case_at(i)->kernel, bench_case_at(i)->name);
        if (!is_wanted(name))
            continue;
        printf("%-44s ", name);
        tried++;
        passed += try_case(bench_case_at(i), backend);
    }
    printf("%d cases, in %.0f cycles\n", (int)tried, (double)(board_cycles() - start));
    return board_cycles() > start && tried > 0 && passed == tried ? 0 : 1;
}
