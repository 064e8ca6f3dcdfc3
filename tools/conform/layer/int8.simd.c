#include "simd/int8.h"
#include "conform/layer/layer.h"

#include <stdlib.h>

static void check_arithmetic(check_run *run, const int8_t *a, const int8_t *b) {
    const v8 x = v8_load(a), y = v8_load(b);
    CHECK_V8(run, v8_splat(a[0]), a[0]);
    CHECK_V8(run, v8_add(x, y), a[i] + b[i]);
    CHECK_V8(run, v8_sub(x, y), a[i] - b[i]);
    CHECK_V8(run, v8_add_sat(x, y), clamped(a[i] + b[i], INT8_MIN, INT8_MAX));
    CHECK_V8(run, v8_sub_sat(x, y), clamped(a[i] - b[i], INT8_MIN, INT8_MAX));
    CHECK_V8(run, v8_min(x, y), a[i] < b[i] ? a[i] : b[i]);
    CHECK_V8(run, v8_max(x, y), a[i] > b[i] ? a[i] : b[i]);
    CHECK_V8(run, v8_add_unsigned_sat(x, y), clamped((uint8_t)a[i] + (uint8_t)b[i], 0, UINT8_MAX));
    CHECK_V8(run, v8_min_unsigned(x, y), (uint8_t)a[i] < (uint8_t)b[i] ? a[i] : b[i]);
    CHECK_V8(run, v8_abs(x), abs(a[i]));
    CHECK_V8(run, v8_limit(x, 31), clamped(a[i], -31, 31));
}

static void check_tables(check_run *run, const int8_t *entries, const int8_t *a) {
    const v8 table = v8_load_table(entries), x = v8_load(a);
    CHECK_V8(run, v8_look_up_low(table, x), a[i] < 0 ? 0 : entries[a[i] % 16]);
    CHECK_V8(run, v8_look_up_high(table, x), entries[(uint8_t)a[i] / 16]);
}

static void check_pairs(check_run *run, const int8_t *a) {
    int16_t wide[2][V16_LANES];
    rng_extremes(&run->random, wide[0], V16_LANES);
    for (int i = 0; i < V16_LANES; i++)
        wide[1][i] = (int16_t)(2 * a[i] + a[V16_LANES + i] % 2);
    for (int low = 0; low < 2; low++)
        CHECK_V8(run, v8_pair_sat(v16_load(wide[low]), v16_load(wide[1 - low])),
                 clamped(wide[(low + i) % 2][i / 2], INT8_MIN, INT8_MAX));
    CHECK_V8(run, v8_of_pairs(v16_load(wide[0])), wide[0][i / 2] >> 8 * (i % 2));
    CHECK_V16(run, v16_low_bytes(v8_load(a)), a[2 * i]);
    CHECK_V16(run, v16_high_bytes(v8_load(a)), a[2 * i + 1]);
}

static void check_int8(check_run *run) {
    int8_t *a = CHECK_BUFFER(run, int8_t, V8_LANES), *b = CHECK_BUFFER(run, int8_t, V8_LANES);
    int16_t extremes[2 * V8_LANES];
    rng_extremes(&run->random, extremes, 2 * V8_LANES);
    for (int i = 0; i < V8_LANES; i++) {
        a[i] = (int8_t)(extremes[i] >> 8);
        b[i] = (int8_t)(extremes[V8_LANES + i] >> 8);
    }
    check_arithmetic(run, a, b);
    check_tables(run, b, a);
    check_pairs(run, a);
}

SIMD_DEFINE(int8_case) = check_int8;
