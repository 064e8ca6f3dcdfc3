#include "simd/q31.h"

#include <math.h>

#include "conform/layer/layer.h"

/* Of any length, and often all ones or a power of two. */
static int32_t draw_positive(rng *random) {
    static const uint32_t edges[] = {0x40000000, 0x7FFFFFFF};
    const uint32_t kind = rng_below(random, 4), drawn = 0x40000000 + rng_below(random, 0x40000000);
    return (int32_t)((kind < 2 ? edges[kind] : drawn) >> rng_below(random, 31));
}

static int32_t bits_of(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static void check_inverses(check_run *run, const int32_t *positive) {
    int32_t x[V32_LANES], got[V32_LANES];
    for (int i = 0; i < V32_LANES; i++)
        x[i] = positive[i] << (30 - ilogb(positive[i]));
    v32_store(got, v32_reciprocal_q29(v32_load(x)));
    for (int i = 0; i < V32_LANES; i++) {
        CHECK(run, fabs(got[i] - 0x1p60 / x[i]) <= 2);
        x[i] >>= rng_below(&run->random, 2);
    }
    v32_store(got, v32_inverse_root_q31(v32_load(x)));
    for (int i = 0; i < V32_LANES; i++)
        CHECK(run, fabs(got[i] - 0x1p45 / sqrt(x[i])) <= 8);
}

static void check_q31(check_run *run) {
    int32_t a[V32_LANES], b[V32_LANES], positive[V32_LANES], bits[V32_LANES];
    for (int i = 0; i < V32_LANES; i++) {
        a[i] = draw_positive(&run->random);
        a[i] = rng_below(&run->random, 2) ? a[i] : ~a[i];
        positive[i] = draw_positive(&run->random);
        b[i] = rng_below(&run->random, 2) ? positive[i] : -positive[i];
        bits[i] = (int32_t)rng_below(&run->random, 32);
    }
    const v32 x = v32_load(a);
    CHECK_V32(run, v32_mul_q31(x, v32_load(b)), ((int64_t)a[i] * b[i] + (1 << 30)) >> 31);
    CHECK_V32(run, v32_shift_left_by(x, v32_load(bits)), (uint32_t)a[i] << bits[i]);
    CHECK_V32(run, v32_shift_right_by(x, v32_load(bits)), a[i] >> bits[i]);
    CHECK_V32(run, v32_bit_length(v32_load(positive)), ilogb(positive[i]) + 1);
    const v32 small = v32_or(v32_shift_right(v32_load(positive), 7), v32_splat(1));
    CHECK_V32(run, v32_float_bits(small), bits_of((float)(positive[i] >> 7 | 1)));
    CHECK_V32(run, v32_of_halves(v32_high_half(x), v32_low_half(x)),
              (uint32_t)a[i] << 16 | (uint32_t)a[i] >> 16);
    check_inverses(run, positive);
}

SIMD_DEFINE(q31_case) = check_q31;
