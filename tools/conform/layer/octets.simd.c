#include "simd/octets.h"
#include "conform/layer/layer.h"

static void check_octets(check_run *run) {
    int16_t x[2 * V16_LANES], lanes[V16_LANES], least[V16_PARTS] = {0};
    rng_extremes(&run->random, x, 2 * (size_t)V16_LANES);
    const v16 a = v16_load(x), b = v16_load(x + V16_LANES);
    CHECK_V16(run, v16_splat_part(x + 1), x[1 + i % 8]);
    CHECK_V16(run, v16_low_halves(a, b), x[i / 4 % 2 * V16_LANES + i / 8 * 8 + i % 4]);
    CHECK_V16(run, v16_high_halves(a, b), x[i / 4 % 2 * V16_LANES + i / 8 * 8 + i % 4 + 4]);

    for (int i = 0; i < V16_LANES; i++) {
        lanes[i] = (int16_t)rng_below(&run->random, PART_LANES);
        if (i % 8 == 0 || x[i] < least[i / 8])
            least[i / 8] = x[i];
    }
    CHECK_V16(run, v16_picks(v16_load(lanes)), LANE_PICK(lanes[i]));
    CHECK_V16(run, v16_pick_lanes(a, v16_picks(v16_load(lanes))), x[i / 8 * 8 + lanes[i]]);
    CHECK_V16(run, v16_least_in_parts(a), least[i / 8]);
}

SIMD_DEFINE(octets_case) = check_octets;
