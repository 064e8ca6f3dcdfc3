/* The randomness of a simulated frame. It depends on the seed and the frame's number alone: not on
 * the instruction set, and not on any other frame. */
#ifndef SOFTBIT_LINKS_STIMULI_RANDOM_H
#define SOFTBIT_LINKS_STIMULI_RANDOM_H

#include "links/stimuli/random_kernels.h"

/* Generators that run side by side. Each call below takes a multiple of 32 words from them, so ask
 * for many values at once. */
typedef struct {
    const softbit_backend *backend;
    int32_t state[4][SIM_GENERATORS];
} sim_random;

void sim_random_start(sim_random *random, const softbit_backend *backend, uint64_t seed,
                      uint64_t frame);

/* Packed bits. The rest of the last byte is 0. */
void sim_bits(sim_random *random, uint8_t *bits, size_t count);
/* Uniform over all 2^32 values. */
void sim_words(sim_random *random, uint32_t *words, size_t count);

/* Real samples of mean 0. They reach 6.66 standard deviations. */
void sim_gaussians(sim_random *random, float *samples, size_t count, double variance);
void sim_add_gaussians(sim_random *random, float *samples, size_t count, double variance);

/* Circular complex samples, with half of the variance in each part. */
static inline void sim_complex_gaussians(sim_random *random, softbit_cf32 *samples, size_t count,
                                         double variance) {
    sim_gaussians(random, (float *)samples, 2 * count, variance / 2);
}
static inline void sim_add_complex_gaussians(sim_random *random, softbit_cf32 *samples,
                                             size_t count, double variance) {
    sim_add_gaussians(random, (float *)samples, 2 * count, variance / 2);
}

/* The true LLRs of packed bits sent as +-1 at this Es/N0, a ratio. With `fading`, each has its own
 * known Rayleigh gain. The two forms see the same channel. */
void sim_bpsk_nats(sim_random *random, float *nats, const uint8_t *bits, size_t count, double esn0,
                   bool fading);
void sim_bpsk_llrs(sim_random *random, softbit_llr *llr, const uint8_t *bits, size_t count,
                   double esn0, bool fading);

#endif
