#include "simd/int16.h"
#include "conform/layer/layer.h"

static void check_memory(check_run *run, const int16_t *a) {
    const size_t count = rng_below(&run->random, V16_LANES + 1);
    int16_t *first = CHECK_BUFFER(run, int16_t, count);
    v16_store_first(first, v16_load(a), count);
    CHECK_V16(run, v16_load_first(first, count), (size_t)i < count ? a[i] : 0);
    CHECK_V16(run, v16_load_up_to(first, count), (size_t)i < count ? a[i] : 0);
    CHECK_V16(run, v16_load_up_to(a, V16_LANES + count), a[i]);

    int8_t *narrow = CHECK_BUFFER(run, int8_t, V16_LANES);
    v16_store_int8_sat(narrow, v16_load(a));
    CHECK_V16(run, v16_load_int8(narrow), clamped(a[i], INT8_MIN, INT8_MAX));
    CHECK_V16(run, v16_splat(a[0]), a[0]);
    CHECK_V16(run, v16_lane_numbers(), i);
}

static void check_reductions(check_run *run, const int16_t *a) {
    int sum = 0, least = INT16_MAX;
    for (int i = 0; i < V16_LANES; i++) {
        sum += a[i];
        least = a[i] < least ? a[i] : least;
    }
    CHECK(run, v16_sum(v16_load(a)) == (int16_t)sum);
    CHECK(run, v16_least(v16_load(a)) == least);
}

static void check_int16(check_run *run) {
    int16_t *a = CHECK_BUFFER(run, int16_t, V16_LANES), *b = CHECK_BUFFER(run, int16_t, V16_LANES);
    rng_extremes(&run->random, a, V16_LANES);
    rng_extremes(&run->random, b, V16_LANES);
    const v16 x = v16_load(a), y = v16_load(b);
    const int bits = (int)rng_below(&run->random, 16);
    check_memory(run, a);
    check_reductions(run, a);

    CHECK_V16(run, v16_add(x, y), a[i] + b[i]);
    CHECK_V16(run, v16_sub(x, y), a[i] - b[i]);
    CHECK_V16(run, v16_add_sat(x, y), clamped(a[i] + b[i], INT16_MIN, INT16_MAX));
    CHECK_V16(run, v16_sub_sat(x, y), clamped(a[i] - b[i], INT16_MIN, INT16_MAX));
    CHECK_V16(run, v16_sub_unsigned_sat(x, y),
              clamped((uint16_t)a[i] - (uint16_t)b[i], 0, UINT16_MAX));
    CHECK_V16(run, v16_min(x, y), a[i] < b[i] ? a[i] : b[i]);
    CHECK_V16(run, v16_max(x, y), a[i] > b[i] ? a[i] : b[i]);
    CHECK_V16(run, v16_limit(x, 511), clamped(a[i], -511, 511));
    CHECK_V16(run, v16_abs(x), a[i] < 0 ? -a[i] : a[i]);
    CHECK_V16(run, v16_mul(x, y), a[i] * b[i]);
    CHECK_V16(run, v16_mul_q15(x, v16_limit(y, INT16_MAX)),
              (a[i] * clamped(b[i], -INT16_MAX, INT16_MAX) + (1 << 14)) >> 15);

    CHECK_V16(run, v16_shift_left(x, bits), a[i] * (1 << bits));
    CHECK_V16(run, v16_shift_right(x, bits), a[i] >> bits);
    CHECK_V16(run, v16_shift_right_unsigned(x, bits), (uint16_t)a[i] >> bits);
    CHECK_V16(run, v16_and(x, y), a[i] & b[i]);
    CHECK_V16(run, v16_or(x, y), a[i] | b[i]);
    CHECK_V16(run, v16_xor(x, y), a[i] ^ b[i]);

    CHECK_V16(run, v16_select(v16_less(x, y), x, v16_zero()), a[i] < b[i] ? a[i] : 0);
    CHECK_V16(run, v16_select(v16_equal(x, y), v16_splat(7), y), a[i] == b[i] ? 7 : b[i]);
    const int16_t lane = (int16_t)rng_below(&run->random, V16_LANES + 2);
    CHECK(run, v16_any(v16_equal(v16_lane_numbers(), v16_splat(lane))) == (lane < V16_LANES));
}

SIMD_DEFINE(int16_case) = check_int16;
