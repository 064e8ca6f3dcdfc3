#include "sim/scenario.h"

#include <math.h>
#include <softbit/llr.h>
#include <softbit/qam.h>

#include "base/common.h"
#include "base/rng.h"

sim_link sim_link_for(const invocation *call) {
    return (sim_link){.backend = call->backend,
                      .isa = softbit_backend_isa(call->backend),
                      .reference = call->common.engine == ENGINE_REF,
                      .seed = call->common.seed,
                      .batch = 1};
}

double sim_ratio(double db) { return pow(10, db / 10); }

/* The LLR converter is the same operation, at a smaller scale. */
void sim_to_q12(const sim_link *link, softbit_ci16 *to, const softbit_cf32 *from, size_t count) {
    enum { PIECE = 1024 };
    float scaled[PIECE];
    for (size_t done = 0; done < 2 * count; done += PIECE) {
        const size_t now = min_size(2 * count - done, PIECE);
        for (size_t i = 0; i < now; i++)
            scaled[i] = ((const float *)from)[done + i] * SOFTBIT_SYMBOL_ONE / SOFTBIT_LLR_PER_NAT;
        softbit_llr_from_float(link->backend, (int16_t *)to + done, scaled, now);
    }
}

void sim_to_cf64(softbit_cf64 *to, const softbit_cf32 *from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] = (softbit_cf64){from[i].re, from[i].im};
}

void sim_permutation(uint32_t *order, size_t count, uint64_t seed) {
    rng random = {seed};
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = rng_below(&random, i + 1);
        order[i] = other == i ? i : order[other];
        order[other] = i;
    }
}
