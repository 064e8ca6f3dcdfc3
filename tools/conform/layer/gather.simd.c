#include "simd/gather.h"
#include "conform/layer/layer.h"

static void check_gather(check_run *run) {
    enum { COUNT = 100 };
    int16_t x[COUNT];
    uint32_t sources[V16_LANES];
    rng_extremes(&run->random, x, COUNT);
    for (int i = 0; i < V16_LANES; i++)
        sources[i] = rng_below(&run->random, COUNT);
    CHECK_V16(run, v16_gather(x, sources), x[sources[i]]);
}

SIMD_DEFINE(gather_case) = check_gather;
