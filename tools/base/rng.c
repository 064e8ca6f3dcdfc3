#include "base/rng.h"

#include <math.h>
#include <softbit/ref/llr.h>

#include "base/common.h"

/* SplitMix64, by Steele, Lea and Flood. */
uint64_t rng_u64(rng *random) {
    random->state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t mixed = random->state;
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}

uint32_t rng_below(rng *random, uint32_t bound) {
    return (uint32_t)((rng_u64(random) >> 32) * bound >> 32);
}

double rng_uniform(rng *random) { return ((double)(rng_u64(random) >> 12) + 0.5) * 0x1p-52; }

/* Marsaglia's polar method. */
double rng_gaussian(rng *random) {
    for (;;) {
        const double x = 2 * rng_uniform(random) - 1;
        const double y = 2 * rng_uniform(random) - 1;
        const double square = x * x + y * y;
        if (square < 1)
            return x * sqrt(-2 * log(square) / square);
    }
}

int16_t rng_noisy(rng *random, int16_t clean, double deviation) {
    return (int16_t)rint(within_int16(clean + deviation * rng_gaussian(random)));
}

void rng_bytes(rng *random, void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)rng_u64(random);
}

void rng_extremes(rng *random, int16_t *values, size_t count) {
    static const int16_t edges[] = {INT16_MIN, -INT16_MAX, -1, 0, 1, INT16_MAX};
    for (size_t i = 0; i < count; i++) {
        const int32_t any = (int32_t)rng_below(random, 1U << 16) + INT16_MIN;
        if (rng_below(random, 4) == 0)
            values[i] = edges[rng_below(random, sizeof edges / sizeof *edges)];
        else
            values[i] = (int16_t)(any / (1 << rng_below(random, 15)));
    }
}

void rng_bpsk_llrs(rng *random, softbit_llr *llr, const uint8_t *bits, size_t count,
                   double esn0_db) {
    const double mean = 4 * pow(10, esn0_db / 10), deviation = sqrt(2 * mean);
    for (size_t i = 0; i < count; i++) {
        const double nats = (get_bit(bits, i) ? -mean : mean) + deviation * rng_gaussian(random);
        softbit_ref_llr_from_nats(&llr[i], &nats, 1);
    }
}
