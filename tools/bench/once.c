/* Calls one case once, between two marks that the measuring scripts look for in a trace.
 * Usage: softbit-once KERNEL CASE. It prints the units of work in that call, and their name. */
#include <stdio.h>
#include <string.h>

#include "bench/case.h"

__attribute__((noinline)) static void trace_mark(void) { __asm__ volatile("" ::: "memory"); }

static softbit_status call_once(const bench_case *which) {
    const softbit_backend *backend;
    TRY(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    bench_run run;
    softbit_status status = bench_prepare(&run, which, backend, false);
    if (status == SOFTBIT_OK) {
        trace_mark();
        status = bench_call(&run, which);
        trace_mark();
        printf("%.0f %s\n", run.items, which->unit);
    }
    pool_release(&run.buffers);
    return status;
}

int main(int argc, char **argv) {
    const bench_case *which;
    for (size_t i = 0; argc == 3 && (which = bench_case_at(i)); i++)
        if (strcmp(which->kernel, argv[1]) == 0 && strcmp(which->name, argv[2]) == 0)
            return call_once(which) == SOFTBIT_OK ? 0 : 1;
    fprintf(stderr, "softbit-once: expected KERNEL CASE, as `softbit bench --list` has them\n");
    return 2;
}
