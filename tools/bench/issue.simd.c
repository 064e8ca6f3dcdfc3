/* Independent additions and minimums, in a trellis's proportion: the most that the units can do. */
#include "bench/issue.h"

#include "simd/int16.h"

static void run(int16_t *values) {
    v16 chains[ISSUE_CHAINS];
    const v16 operand = v16_load(values + ISSUE_CHAINS * V16_LANES);
    UNROLLED (i, ISSUE_CHAINS)
        chains[i] = v16_load(values + i * V16_LANES);
    for (int round = 0; round < ISSUE_ROUNDS; round++)
        UNROLLED (i, ISSUE_CHAINS) {
            chains[i] = i < 5 ? v16_min(chains[i], operand) : v16_add(chains[i], operand);
            SIMD_PIN(chains[i]);
        }
    UNROLLED (i, ISSUE_CHAINS)
        v16_store(values + i * V16_LANES, chains[i]);
}

SIMD_DEFINE(issue_kernels) = {.run = run};
