#include "simd/parts.h"
#include "conform/layer/layer.h"

static void check_transpose(check_run *run) {
    int16_t before[PART_LANES][V16_LANES];
    v16 rows[PART_LANES];
    for (int row = 0; row < PART_LANES; row++) {
        rng_extremes(&run->random, before[row], V16_LANES);
        rows[row] = v16_load(before[row]);
    }
    CHECK_V16(run, v16_zip_low(rows[0], rows[1]), before[i % 2][i - i % 8 + i % 8 / 2]);
    CHECK_V16(run, v16_zip_high(rows[0], rows[1]), before[i % 2][i - i % 8 + i % 8 / 2 + 4]);
    v16_transpose_parts(rows);
    for (int row = 0; row < PART_LANES; row++)
        CHECK_V16(run, rows[row], before[i % 8][i - i % 8 + row]);
}

static void check_parts(check_run *run) {
    int16_t *a = CHECK_BUFFER(run, int16_t, V16_LANES), *b = CHECK_BUFFER(run, int16_t, V16_LANES);
    rng_extremes(&run->random, a, V16_LANES);
    const size_t part_flips = rng_below(&run->random, V16_PARTS);
    size_t offsets[V16_PARTS];
    for (size_t part = 0; part < V16_PARTS; part++)
        offsets[part] = (part ^ part_flips) * PART_LANES;

    CHECK_V16(run, v16_load_parts(a, offsets), a[offsets[i / 8] + i % 8]);
    v16_store_parts(b, offsets, v16_load(a));
    CHECK_V16(run, v16_load(a), b[offsets[i / 8] + i % 8]);

    for (int i = 0; i < V16_LANES; i++)
        b[i] = (int16_t)(offsets[i / 8] + rng_below(&run->random, PART_LANES));
    v16_order order;
    v16_order_set(&order, v16_load(b));
    CHECK_V16(run, v16_reorder(v16_load(a), &order), a[b[i]]);
    v16 scattered[2];
    const uint16_t address = v16_scatter_plan(&order, v16_load(b), 1);
    v16_scatter(scattered, address, v16_load(a), &order);
    CHECK_V16(run, scattered[1], a[b[i]]);
    check_transpose(run);
}

SIMD_DEFINE(parts_case) = check_parts;
