#include "simd/products.h"
#include "conform/layer/layer.h"

static void check_products(check_run *run) {
    int16_t a[V16_LANES], b[V16_LANES];
    rng_extremes(&run->random, a, V16_LANES);
    rng_extremes(&run->random, b, V16_LANES);
    b[0] = b[0] == INT16_MIN ? -INT16_MAX : b[0];
    for (int i = 2; i < V16_LANES; i += 2)
        a[i] = a[i] == INT16_MIN ? -INT16_MAX : a[i];
    CHECK_V32(run, v32_dot_pairs(v16_load(a), v16_load(b)),
              a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1]);
}

SIMD_DEFINE(products_case) = check_products;
