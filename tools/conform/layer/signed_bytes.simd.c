#include "simd/signed_bytes.h"
#include "base/common.h"
#include "conform/layer/layer.h"

static void check_signed_bytes(check_run *run) {
    int16_t wide[3 * V8_LANES];
    rng_extremes(&run->random, wide, 3 * (size_t)V8_LANES);
    int8_t a[V8_LANES], b[V8_LANES], size[V8_LANES];
    for (int i = 0; i < V8_LANES; i++) {
        a[i] = (int8_t)(wide[i] >> 8);
        b[i] = (int8_t)(wide[V8_LANES + i] >> 8);
        size[i] = (int8_t)(wide[2 * V8_LANES + i] & INT8_MAX);
        wide[i] = (int16_t)(wide[i] >> i % 3 * 4);
    }
    const v8 x = v8_load(a), y = v8_load(b);
    CHECK_V8(run, v8_max_unsigned(x, y), (uint8_t)a[i] > (uint8_t)b[i] ? a[i] : b[i]);
    CHECK_V8(run, v8_sub_unsigned_sat(x, y), clamped((uint8_t)a[i] - (uint8_t)b[i], 0, UINT8_MAX));
    CHECK_V8(run, v8_and(x, y), a[i] & b[i]);
    CHECK_V8(run, v8_xor(x, y), a[i] ^ b[i]);
    CHECK_V8(run, v8_full_scale(x), a[i] < 0 ? INT8_MIN : INT8_MAX);
    CHECK_V8(run, v8_where_below(x, y, 96), (uint8_t)b[i] < 96 ? a[i] : 0);
    CHECK_V8(run, v8_signed_as(v8_load(size), v8_full_scale(y)), b[i] < 0 ? -size[i] : size[i]);
    CHECK_V8(run, v8_push_sat(x, v8_load(size), v8_full_scale(y)),
             a[i] == INT8_MIN ? a[i]
                              : clamped(a[i] + ((a[i] < 0) == (b[i] < 0) ? size[i] : -size[i]),
                                        INT8_MIN, INT8_MAX));
    CHECK_V8(run, v8_narrow_sat(v16_load(wide), v16_load(wide + V16_LANES)),
             clamped(wide[i], INT8_MIN, INT8_MAX));

    uint8_t *signs = CHECK_BUFFER(run, uint8_t, V8_LANES / 8);
    v8_store_signs(signs, x);
    for (size_t i = 0; i < V8_LANES; i++)
        check_require(run, get_bit(signs, i) == (a[i] < 0), "v8_store_signs");
}

SIMD_DEFINE(signed_bytes_case) = check_signed_bytes;
