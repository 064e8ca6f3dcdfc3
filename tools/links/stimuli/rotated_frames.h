/* Received frames of the rotated-constellation link, for checks, tests and benchmarks. */
#ifndef SOFTBIT_LINKS_STIMULI_ROTATED_FRAMES_H
#define SOFTBIT_LINKS_STIMULI_ROTATED_FRAMES_H

#include <softbit/ref/rotated.h>

#include "base/pool.h"
#include "base/rng.h"

/* The same values in each format: all lie on the grid of Q12. */
typedef struct {
    softbit_ci16 *ci16;
    softbit_cf32 *cf32;
    softbit_cf64 *cf64;
} rotated_values;

typedef struct {
    softbit_rotated_code code;
    size_t count, samples, bytes; /* the last two of each frame */
    uint8_t *bits;
    rotated_values received, gains;
} rotated_frames;

/* Random bits and Rayleigh gains, with nothing received yet. The arrays live in the pool. */
softbit_status rotated_frames_draw(rotated_frames *frames, pool *buffers, rng *random,
                                   const softbit_rotated_code *code, size_t count);
/* Sends the bits through the gains. */
softbit_status rotated_frames_send(const rotated_frames *frames, rng *random,
                                   double noise_variance);

void rotated_value_set(rotated_values values, size_t index, double re, double im);

#endif
