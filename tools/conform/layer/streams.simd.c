#include "simd/streams.h"

#include <math.h>

#include "conform/layer/layer.h"

SIMD_INLINE void check_ways(check_run *run, int ways) {
    int32_t words[MOST_STREAMS * V32_LANES];
    const size_t bytes = ways * sizeof(v32);
    int16_t *from = CHECK_BUFFER(run, int16_t, bytes / 2),
            *to = CHECK_BUFFER(run, int16_t, bytes / 2);
    rng_bytes(&run->random, words, bytes);
    memcpy(from, words, bytes);
    v32 streams[MOST_STREAMS];
    v32_load_streams(streams, from, ways);
    for (int s = 0; s < ways; s++)
        CHECK_V32(run, streams[s], words[i * ways + s]);
    v32_store_streams(to, streams, ways);
    CHECK(run, memcmp(to, from, bytes) == 0);
}

static void check_bytes(check_run *run) {
    const size_t stride = rng_below(&run->random, 20), length = (V16_PARTS - 1) * stride + 16;
    uint8_t *bytes = CHECK_BUFFER(run, uint8_t, length);
    int16_t picks[V16_LANES];
    rng_bytes(&run->random, bytes, length);
    rng_bytes(&run->random, picks, sizeof picks);
    const v16 x = v16_load_strided(bytes, stride),
              sources = v16_and(v16_load(picks), v16_splat(0x0F0F));
#define BYTE(n) bytes[i / PART_LANES * stride + ((n)&15)]
    CHECK_V16(run, x, BYTE(2 * i) | BYTE(2 * i + 1) << 8);
    CHECK_V16(run, v16_pick_bytes(x, sources), BYTE(picks[i]) | BYTE(picks[i] >> 8) << 8);
}

static void check_arithmetic(check_run *run) {
    static const float gains[] = {0.5F, 1, 1.5F, 1e5F, 1e36F};
    int16_t a[V16_LANES], signs[V16_LANES];
    float x[V16_LANES];
    rng_extremes(&run->random, a, V16_LANES);
    rng_extremes(&run->random, signs, V16_LANES);
    for (int i = 0; i < V16_LANES; i++) {
        a[i] = signs[i] == 0 ? 0 : a[i];
        x[i] = (float)a[i] * gains[rng_below(&run->random, 5)];
    }
    CHECK_V16(run, v16_times_sign(v16_load(a), v16_load(signs)), signs[i] < 0 ? -a[i] : a[i]);
    CHECK_V16(run, v16_max_unsigned(v16_load(a), v16_load(signs)),
              (uint16_t)a[i] > (uint16_t)signs[i] ? a[i] : signs[i]);
    const v16 positive = v16_splat(INT16_MAX);
    CHECK_V16(run,
              v16_mul_q15_floor(v16_and(v16_load(a), positive), v16_and(v16_load(signs), positive)),
              (a[i] & INT16_MAX) * (signs[i] & INT16_MAX) >> 15);
    CHECK_V16(run, v16_round_sat(vf_load(x), vf_load(x + V32_LANES)),
              rintf(fmaxf(INT16_MIN, fminf(INT16_MAX, x[i]))));
}

static void check_streams(check_run *run) {
    UNROLLED (ways, MOST_STREAMS)
        check_ways(run, ways + 1);
    check_bytes(run);
    check_arithmetic(run);
}

SIMD_DEFINE(streams_case) = check_streams;
