#include "simd/float.h"

#include <float.h>
#include <math.h>

#include "conform/layer/layer.h"

static void check_float(check_run *run) {
    float a[V32_LANES], b[V32_LANES], sum[V32_LANES], added[V32_LANES], subtracted[V32_LANES];
    for (int i = 0; i < V32_LANES; i++) {
        a[i] = (float)(1 + rng_uniform(&run->random));
        b[i] = (float)rng_gaussian(&run->random);
        sum[i] = (float)rng_gaussian(&run->random);
    }
    vf_store(added, vf_add_product(vf_load(sum), vf_load(a), vf_load(b)));
    vf_store(subtracted, vf_sub_product(vf_load(sum), vf_load(a), vf_load(b)));
    for (int i = 0; i < V32_LANES; i++) {
        const double product = (double)a[i] * b[i];
        const double tolerance = FLT_EPSILON * (fabsf(sum[i]) + 2.0 * fabsf(b[i]));
        CHECK(run, fabs(added[i] - (sum[i] + product)) <= tolerance);
        CHECK(run, fabs(subtracted[i] - (sum[i] - product)) <= tolerance);
    }
}

SIMD_DEFINE(float_case) = check_float;
