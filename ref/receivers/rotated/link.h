/* A code, spelt out for the reference transmitter and receiver. */
#ifndef SOFTBIT_REF_ROTATED_LINK_H
#define SOFTBIT_REF_ROTATED_LINK_H

#include <complex.h>
#include <softbit/ref/core.h>

#include "spec/rotated/code.h"

enum { MOST_BLOCKS = SOFTBIT_ROTATED_MAX_BLOCKS };

typedef struct {
    rotated_shape shape;
    softbit_cf64 rotation[MOST_BLOCKS * MOST_BLOCKS];
    uint32_t *interleavers; /* [blocks][stream_length] */
} rotated_link;

/* Whatever it returns, free `interleavers` afterwards. */
softbit_status softbit_ref_rotated_link_open(rotated_link *link, const softbit_rotated_code *code);

static inline double complex value_of(softbit_cf64 x) { return x.re + x.im * I; }
static inline softbit_cf64 pair_of(double complex x) { return (softbit_cf64){creal(x), cimag(x)}; }

/* The outer code's bit that enters a stream's accumulator at step i. */
static inline size_t code_position(const rotated_link *link, size_t stream, size_t i) {
    return link->interleavers[stream * link->shape.stream_length + i] * link->shape.blocks + stream;
}

/* x becomes V x. */
static inline void rotate(softbit_cf64 *x, const rotated_link *link) {
    const size_t blocks = link->shape.blocks;
    double complex rotated[MOST_BLOCKS] = {0};
    for (size_t b = 0; b < blocks; b++)
        for (size_t j = 0; j < blocks; j++)
            rotated[b] += value_of(link->rotation[b * blocks + j]) * value_of(x[j]);
    for (size_t b = 0; b < blocks; b++)
        x[b] = pair_of(rotated[b]);
}

#endif
