#include "simd/exchange.h"
#include "conform/layer/layer.h"

static void check_exchange(check_run *run) {
    int8_t x[V8_LANES], y[V8_LANES], index[V8_LANES];
    rng_bytes(&run->random, (uint8_t *)x, sizeof x);
    rng_bytes(&run->random, (uint8_t *)y, sizeof y);
    for (int i = 0; i < V8_LANES; i++)
        index[i] = (int8_t)(y[i] & 15);
    CHECK_V8(run, v8_lane_numbers(), i);
    CHECK_V8(run, v8_entry(v8_load_table(x), v8_load(index)), x[index[i]]);
    for (int distance = 1; distance < V8_LANES; distance *= 2)
        CHECK_V8(run, v8_exchange(v8_load(x), distance), x[i ^ distance]);
    const v8 larger = v8_max(v8_load(x), v8_load(y));
    CHECK_V8(run, v8_where_equal(larger, v8_load(x), v8_load(y), v8_load(index)),
             x[i] >= y[i] ? y[i] : index[i]);
    for (int i = 0; i < V8_LANES; i++)
        y[i] = y[i] % 4 ? y[i] : x[i]; /* some ties */
    v8 tag = v8_load(index);
    const v8 least = v8_min_tagged(v8_load(x), v8_load(y), &tag, v8_lane_numbers());
    CHECK_V8(run, least, (uint8_t)y[i] < (uint8_t)x[i] ? y[i] : x[i]);
    CHECK_V8(run, tag, (uint8_t)y[i] < (uint8_t)x[i] ? i : index[i]);
}

SIMD_DEFINE(exchange_case) = check_exchange;
