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

    const int8_t *bytes = (const int8_t *)x;
    uint32_t byte_sources[GATHERED_BYTES];
    int8_t gathered[GATHERED_BYTES];
    for (int i = 0; i < GATHERED_BYTES; i++)
        byte_sources[i] = (uint32_t)(3 * i) + sources[i % V16_LANES] % 32;
    gather_bytes(gathered, bytes, 2, byte_sources);
    for (int i = 0; i < GATHERED_BYTES; i++)
        CHECK(run, gathered[i] == bytes[2 * byte_sources[i]]);
}

SIMD_DEFINE(gather_case) = check_gather;
