#ifndef SOFTBIT_BENCH_ISSUE_H
#define SOFTBIT_BENCH_ISSUE_H

#include "simd/dispatch.h"

enum { ISSUE_ROUNDS = 1000, ISSUE_CHAINS = 12 };

typedef struct {
    /* Runs ISSUE_ROUNDS instructions in each chain. `values` is [ISSUE_CHAINS + 1][32]. */
    void (*run)(int16_t *values);
} issue_kernels;

SIMD_DECLARE(issue_kernels);

#endif
