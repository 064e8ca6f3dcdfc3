#include "simd/switching.h"
#include "conform/layer/layer.h"

static void check_switching(check_run *run) {
    const uint32_t bits = (uint32_t)rng_u64(&run->random);
    CHECK_V16(run, v16_select(v16_mask_of_bits(bits), v16_splat(1), v16_zero()), bits >> i & 1);

    int16_t x[V16_LANES], sources[V16_LANES];
    rng_extremes(&run->random, x, V16_LANES);
    for (int i = 0; i < V16_LANES; i++)
        sources[i] = (int16_t)rng_below(&run->random, V16_LANES);
    CHECK_V16(run, v16_permute(v16_load(x), v16_load(sources)), x[sources[i]]);
}

SIMD_DEFINE(switching_case) = check_switching;
