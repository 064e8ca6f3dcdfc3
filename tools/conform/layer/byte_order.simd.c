#include "simd/byte_order.h"
#include "conform/layer/layer.h"

static void check_byte_order(check_run *run) {
    int8_t values[V8_LANES], sources[V8_LANES];
    const size_t part_flips = rng_below(&run->random, V16_PARTS);
    for (size_t i = 0; i < V8_LANES; i++) {
        values[i] = (int8_t)rng_below(&run->random, 256);
        sources[i] = (int8_t)(16 * (i / 16 ^ part_flips) + rng_below(&run->random, 16));
    }
    v8_order order;
    v8_order_set(&order, v8_load(sources));
    CHECK_V8(run, v8_reorder(v8_load(values), &order), values[sources[i]]);
    v8 scattered[2];
    const uint16_t address = v8_scatter_plan(&order, v8_load(sources), 1);
    v8_scatter(scattered, address, v8_load(values), &order);
    CHECK_V8(run, scattered[1], values[sources[i]]);
}

SIMD_DEFINE(byte_order_case) = check_byte_order;
