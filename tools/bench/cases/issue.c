#include "bench/issue.h"

#include "bench/case.h"

static softbit_status prepare(bench_run *run) {
    enum { VALUES = (ISSUE_CHAINS + 1) * 32 };
    run->data = BENCH_BUFFER(run, int16_t, VALUES);
    rng_extremes(&run->random, run->data, VALUES);
    run->items = ISSUE_ROUNDS * ISSUE_CHAINS;
    return SOFTBIT_OK;
}

static softbit_status issue(bench_run *run) {
    SIMD_PICK(issue_kernels, run->backend)->run(run->data);
    return SOFTBIT_OK;
}

const bench_case issue_cases[] = {
    {"vector-issue", "add-and-minimum", "instructions", 0, prepare, issue, NULL},
    {0},
};
