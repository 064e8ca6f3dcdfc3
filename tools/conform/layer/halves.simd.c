#include "simd/halves.h"

#include "conform/layer/layer.h"

static void check_halves(check_run *run) {
    int16_t a[V16_LANES], b[V16_LANES];
    rng_extremes(&run->random, a, V16_LANES);
    rng_extremes(&run->random, b, V16_LANES);
    CHECK_V16(run, v16_join_halves(v16_load(a), v16_load(b)), i < HALF_LANES ? a[i] : b[i]);
    CHECK_V16(run, v16_swap_halves(v16_load(a)), a[(i + HALF_LANES) % V16_LANES]);
    CHECK_V16(run, v16_load_halves(a + 1, b + 2),
              i < HALF_LANES ? a[i + 1] : b[i - HALF_LANES + 2]);
}

SIMD_DEFINE(halves_case) = check_halves;
