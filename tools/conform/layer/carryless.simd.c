#include "simd/carryless.h"

#include "base/common.h"
#include "conform/layer/layer.h"

static void check_carryless(check_run *run) {
    int16_t values[POLY_BYTES / 2];
    uint8_t a[POLY_BYTES], want[POLY_BYTES], got[POLY_BYTES];
    rng_extremes(&run->random, values, COUNT_OF(values));
    memcpy(a, values, sizeof a);
    const uint32_t factors[2] = {rng_below(&run->random, 1U << 24),
                                 rng_below(&run->random, 1U << 24)};

    memcpy(want, a, sizeof want);
    for (size_t i = 0; i < 128; i++)
        for (size_t power = 0; power < 24; power++) {
            const size_t at = 64 + i % 64 - power;
            set_bit(want, at, get_bit(want, at) ^ (get_bit(a, i) & factors[i / 64] >> power));
        }
    poly_store(got, poly_add(poly_load(a), poly_fold(poly_load(a), factors[0], factors[1])));
    CHECK(run, memcmp(got, want, sizeof got) == 0);
}

SIMD_DEFINE(carryless_case) = check_carryless;
