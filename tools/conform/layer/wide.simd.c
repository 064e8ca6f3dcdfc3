#include "simd/wide.h"

#include <math.h>

#include "conform/layer/layer.h"

static void check_floats(check_run *run, const int16_t *values) {
    float a[V32_LANES], b[V32_LANES];
    for (int i = 0; i < V32_LANES; i++) {
        a[i] = (float)values[i] / 2;
        b[i] = (float)values[V32_LANES + i] / 3;
    }
    const vf x = vf_load(a), y = vf_load(b);
    CHECK_VF(run, vf_add(x, y), a[i] + b[i]);
    CHECK_VF(run, vf_sub(x, y), a[i] - b[i]);
    CHECK_VF(run, vf_mul(x, y), a[i] * b[i]);
    CHECK_VF(run, vf_min(x, y), fminf(a[i], b[i]));
    CHECK_VF(run, vf_max(x, y), fmaxf(a[i], b[i]));
    CHECK_VF(run, vf_abs(x), fabsf(a[i]));
    CHECK_VF(run, vf_negate(x), -a[i]);
    CHECK_VF(run, vf_select(vf_less(x, y), vf_splat(7), y), a[i] < b[i] ? 7 : b[i]);
    CHECK(run, !v32_any(vf_less(vf_splat(NAN), y)));
    CHECK_V32(run, vf_round(x), rintf(a[i]));
}

static void check_wide(check_run *run) {
    int16_t halves[2][V16_LANES];
    int32_t a[V32_LANES], b[V32_LANES];
    rng_extremes(&run->random, halves[0], V16_LANES);
    rng_extremes(&run->random, halves[1], V16_LANES);
    memcpy(a, halves[0], sizeof a);
    memcpy(b, halves[1], sizeof b);
    const v16 narrow = v16_load(halves[0]);
    const v32 x = v32_load(a), y = v32_load(b);
    const int bits = (int)rng_below(&run->random, 32);
    check_floats(run, halves[0]);

    CHECK_V32(run, v32_widen_low(narrow), halves[0][i]);
    CHECK_V32(run, v32_widen_high(narrow), halves[0][V32_LANES + i]);
    CHECK_V16(run, v16_narrow_sat(x, y),
              clamped((i < V32_LANES ? a : b)[i % V32_LANES], INT16_MIN, INT16_MAX));
    CHECK_V32(run, v32_from_pairs(narrow), a[i]);
    CHECK_V16(run, v32_pairs(x), halves[0][i]);
    CHECK_VF(run, vf_from_v32(x), a[i]);

    CHECK_V32(run, v32_add(x, y), (int64_t)a[i] + b[i]);
    CHECK_V32(run, v32_sub(x, y), (int64_t)a[i] - b[i]);
    CHECK_V32(run, v32_min(x, y), a[i] < b[i] ? a[i] : b[i]);
    CHECK_V32(run, v32_max(x, y), a[i] > b[i] ? a[i] : b[i]);
    CHECK_V32(run, v32_shift_left(x, bits), (uint32_t)a[i] << bits);
    CHECK_V32(run, v32_shift_right(x, bits), a[i] >> bits);
    CHECK_V32(run, v32_shift_right_unsigned(x, bits), (uint32_t)a[i] >> bits);
    CHECK_V32(run, v32_and(x, y), a[i] & b[i]);
    CHECK_V32(run, v32_or(x, y), a[i] | b[i]);
    CHECK_V32(run, v32_xor(x, y), a[i] ^ b[i]);
    CHECK_V32(run, v32_select(v32_less(x, y), v32_splat(7), y), a[i] < b[i] ? 7 : b[i]);
}

SIMD_DEFINE(wide_case) = check_wide;
