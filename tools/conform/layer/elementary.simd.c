#include "simd/elementary.h"

#include <math.h>

#include "conform/layer/layer.h"

#define CHECK_NEAR(run, vector, meaning, tolerance)                                                \
    do {                                                                                           \
        float stored[V32_LANES];                                                                   \
        vf_store(stored, vector);                                                                  \
        for (int i = 0; i < V32_LANES; i++)                                                        \
            check_require(run, fabs(stored[i] - (meaning)) <= (tolerance)*fabs(meaning), #vector); \
    } while (0)

static void check_elementary(check_run *run) {
    int16_t draws[V32_LANES];
    float x[V32_LANES], positive[V32_LANES];
    rng_extremes(&run->random, draws, V32_LANES);
    for (int i = 0; i < V32_LANES; i++) {
        x[i] = (float)draws[i] / 256;
        positive[i] = (float)exp2(draws[i] * 125.0 / 32768);
    }
    CHECK_VF(run, vf_limit(vf_load(x), 3), fmaxf(-3, fminf(3, x[i])));
    CHECK_VF(run, vf_nearest(vf_load(x)), rintf(x[i]));
    CHECK_NEAR(run, vf_exp(vf_load(x)), exp(fmax(-86, fmin(86, x[i]))), 4e-7);
    CHECK_NEAR(run, vf_log(vf_load(positive)), log((double)positive[i]), 5e-7);
    CHECK_NEAR(run, vf_reciprocal(vf_load(positive)), 1.0 / positive[i], 2e-7);
}

SIMD_DEFINE(elementary_case) = check_elementary;
