/* The vector stages of random.h. They work on whole groups of values, the same for any number of
 * lanes, and use no operation whose rounding depends on the instruction set. */
#ifndef SOFTBIT_LINKS_STIMULI_RANDOM_KERNELS_H
#define SOFTBIT_LINKS_STIMULI_RANDOM_KERNELS_H

#include "simd/dispatch.h"

enum { SIM_GENERATORS = 16, SIM_GROUP = 2 * SIM_GENERATORS };

/* Each `count` is a multiple of SIM_GROUP. */
typedef struct {
    /* Word i comes from generator i mod SIM_GENERATORS. */
    void (*words)(int32_t state[4][SIM_GENERATORS], int32_t *words, size_t count);
    /* sqrt(-2 ln u) times `scale`, where u = (the word's low 31 bits + 1/2) / 2^31. */
    void (*rayleigh)(float *radii, const int32_t *words, size_t count, float scale);
    /* Box and Muller's transform. In each group, word i gives a radius as above, and its sign;
     * word SIM_GENERATORS + i, times pi / 2^32, is the angle. The cosine takes the place of the
     * first word and the sine that of the second. Error: under 2e-5 of the radius. */
    void (*gaussian)(float *samples, const int32_t *words, size_t count, float deviation);
    /* samples += noise */
    void (*add)(float *samples, const float *noise, size_t count);
    /* nats = gain (nats + mean gain) for a 0, and with the mean negated for a 1. No gains: 1. */
    void (*add_bpsk)(float *nats, const uint8_t *bits, const float *gains, size_t count,
                     float mean);
} random_kernels;

SIMD_DECLARE(random_kernels);

#endif
