#include "sim/scenario.h"

#include <math.h>

#include "common/rng.h"

sim_link sim_link_for(const invocation *call) {
    return (sim_link){.backend = call->backend,
                      .isa = softbit_backend_isa(call->backend),
                      .reference = call->common.engine == ENGINE_REF,
                      .seed = call->common.seed,
                      .batch = 1};
}

double sim_ratio(double db) { return pow(10, db / 10); }

void sim_permutation(uint32_t *order, size_t count, uint64_t seed) {
    rng random = {seed};
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = rng_below(&random, i + 1);
        order[i] = other == i ? i : order[other];
        order[other] = i;
    }
}
