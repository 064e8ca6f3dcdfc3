/* Frames in autoregressive noise, for checks, tests and benchmarks. Their arrays live in a pool. */
#ifndef SOFTBIT_LINKS_STIMULI_COLOURED_FRAMES_H
#define SOFTBIT_LINKS_STIMULI_COLOURED_FRAMES_H

#include <softbit/ref/coloured_noise.h>

#include "base/pool.h"
#include "base/rng.h"

typedef struct {
    softbit_coloured_noise_config config;
    softbit_noise_model model;
    uint8_t *bits;
    size_t count; /* of samples, which are equal in all three formats */
    softbit_ci16 *ci16;
    softbit_cf32 *cf32;
    softbit_cf64 *cf64;
} coloured_frame;

/* A stable model, whose reflection coefficients have magnitudes up to `strength`. */
softbit_noise_model random_noise_model(rng *random, uint32_t order, double strength, bool real);

/* A variance at which the signal alone gives no filtered sample an LLR above this. */
float variance_for_peak(const softbit_noise_model *model, double nats);

/* Random bits and a random interleaver. With real taps, SOFTBIT_BPSK_REAL gets real noise. */
coloured_frame random_coloured_frame(pool *from, rng *random, softbit_coloured_noise_config config,
                                     softbit_noise_model model);

#endif
