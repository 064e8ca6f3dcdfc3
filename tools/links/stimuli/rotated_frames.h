/* Received frames of the rotated-constellation link, for checks, tests and benchmarks. */
#ifndef SOFTBIT_LINKS_STIMULI_ROTATED_FRAMES_H
#define SOFTBIT_LINKS_STIMULI_ROTATED_FRAMES_H

#include <softbit/ref/rotated.h>

#include "links/stimuli/mimo.h"

typedef struct {
    softbit_rotated_code code;
    size_t count, samples, bytes; /* the last two of each frame */
    uint8_t *bits;
    mimo_values received, gains;
} rotated_frames;

/* Random bits and Rayleigh gains, with nothing received yet. The arrays live in the pool. */
softbit_status rotated_frames_draw(rotated_frames *frames, pool *buffers, rng *random,
                                   const softbit_rotated_code *code, size_t count);
/* Sends the bits through the gains. */
softbit_status rotated_frames_send(const rotated_frames *frames, rng *random,
                                   double noise_variance);

#endif
