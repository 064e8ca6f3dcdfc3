/* Seeded random inputs for checks, tests and benchmarks. */
#ifndef SOFTBIT_BASE_RNG_H
#define SOFTBIT_BASE_RNG_H

#include <softbit/core.h>

/* Any value is a seed: `rng random = {1};` */
typedef struct {
    uint64_t state;
} rng;

uint64_t rng_u64(rng *random);
/* 0 to bound - 1. */
uint32_t rng_below(rng *random, uint32_t bound);
/* Between 0 and 1, never either. */
double rng_uniform(rng *random);
/* Mean 0, variance 1. */
double rng_gaussian(rng *random);
/* `clean` plus Gaussian noise of this deviation, rounded and saturated. */
int16_t rng_noisy(rng *random, int16_t clean, double deviation);

void rng_bytes(rng *random, void *bytes, size_t count);
/* Values of every magnitude, with 0, +-1 and the ends of the range far more often than chance. */
void rng_extremes(rng *random, int16_t *values, size_t count);
/* The true LLRs of packed bits, sent as +-1 through Gaussian noise at this Es/N0. */
void rng_bpsk_llrs(rng *random, softbit_llr *llr, const uint8_t *bits, size_t count,
                   double esn0_db);

#endif
