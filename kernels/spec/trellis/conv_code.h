/* A convolutional code's polynomials, checked: shared by the kernels and the reference. */
#ifndef SOFTBIT_SPEC_TRELLIS_CONV_CODE_H
#define SOFTBIT_SPEC_TRELLIS_CONV_CODE_H

#include <softbit/convolutional.h>

#include "core/common.h"

/* Bit d of a polynomial is its tap on w(t - d), where w is what the register takes in. */
typedef struct {
    unsigned memory, outputs;
    unsigned feedback; /* 1 for a feed-forward code */
    unsigned generators[SOFTBIT_TRELLIS_MAX_BITS];
    unsigned inverted; /* bit i: generator i's output is */
} conv_taps;

/* The code bits of a register whose bit d is w(t - d), before any inversion. */
static inline unsigned conv_label(const conv_taps *taps, unsigned w) {
    unsigned label = 0;
    for (unsigned i = 0; i < taps->outputs; i++)
        label |= (unsigned)__builtin_parity(w & taps->generators[i]) << i;
    return label;
}

softbit_status softbit_conv_read_code(conv_taps *taps, const softbit_conv_code *code);

/* The steps of a block of k bits, tail included. */
softbit_status softbit_conv_steps(size_t *steps, const conv_taps *taps, size_t k,
                                  softbit_ends ends);

/* Shorter tail-biting blocks are decoded exactly: a warm-up would cost them 0.1 dB or more. */
enum { CIRCLE_BELOW = 40 };
static inline size_t circle_below(size_t memory, size_t outputs) {
    return min_size((outputs > 2 ? 6 : 7) * memory, CIRCLE_BELOW);
}

#endif
