#include "simd/float.h"

#include <float.h>
#include <math.h>

#include "conform/layer/layer.h"

/* Requires each lane i to lie within `units` times FLT_EPSILON times `size` of `meaning`. */
#define CHECK_NEAR(run, vector, meaning, size, units)                                              \
    do {                                                                                           \
        float stored[V32_LANES];                                                                   \
        vf_store(stored, vector);                                                                  \
        for (int i = 0; i < V32_LANES; i++)                                                        \
            check_require(run, fabs(stored[i] - (meaning)) <= (units)*FLT_EPSILON * (size),        \
                          #vector);                                                                \
    } while (0)

static void check_float(check_run *run) {
    double a[V32_LANES], b[V32_LANES], c[V32_LANES], any[V32_LANES];
    float drawn[4][V32_LANES];
    for (int i = 0; i < V32_LANES; i++) {
        const int exponent = (int)clamped((int64_t)rng_below(&run->random, 300) - 150, -125, 124);
        a[i] = drawn[0][i] = (float)(1 + rng_uniform(&run->random));
        b[i] = drawn[1][i] = (float)rng_gaussian(&run->random);
        c[i] = drawn[2][i] = (float)rng_gaussian(&run->random);
        any[i] = drawn[3][i] = (float)ldexp(i ? 1 + rng_uniform(&run->random) : 1, exponent);
    }
    const vf x = vf_load(drawn[0]), y = vf_load(drawn[1]), sum = vf_load(drawn[2]);
    const vf divisor = vf_load(drawn[3]);
    CHECK_NEAR(run, vf_add_product(sum, x, y), c[i] + a[i] * b[i], fabs(c[i]) + 2 * fabs(b[i]), 1);
    CHECK_NEAR(run, vf_sub_product(sum, x, y), c[i] - a[i] * b[i], fabs(c[i]) + 2 * fabs(b[i]), 1);
    CHECK_NEAR(run, vf_div(x, vf_negate(divisor)), -a[i] / any[i], a[i] / any[i], 3);
    CHECK_NEAR(run, vf_rsqrt(divisor), 1 / sqrt(any[i]), 1 / sqrt(any[i]), 3);
}

SIMD_DEFINE(float_case) = check_float;
