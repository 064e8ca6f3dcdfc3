#include "simd/across.h"
#include "conform/layer/layer.h"

static void check_across(check_run *run) {
    int16_t x[2 * V16_LANES];
    rng_extremes(&run->random, x, 2 * (size_t)V16_LANES);
    const v16 a = v16_load(x), b = v16_load(x + V16_LANES);
    CHECK_V16(run, v16_interleave(a, b).first, x[i % 2 * V16_LANES + i / 2]);
    CHECK_V16(run, v16_interleave(a, b).second, x[i % 2 * V16_LANES + (V16_LANES + i) / 2]);

    const int16_t floor = x[V16_LANES]; /* or the least would nearly always be -32768 */
    int16_t least = INT16_MAX;
    for (int i = 0; i < V16_LANES; i++) {
        x[i] = x[i] < floor ? INT16_MAX : x[i];
        least = x[i] < least ? x[i] : least;
    }
    CHECK_V16(run, v16_splat_least(v16_load(x)), least);
}

SIMD_DEFINE(across_case) = check_across;
