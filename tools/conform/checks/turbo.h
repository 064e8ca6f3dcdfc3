/* The inputs that the checks of both turbo decoders draw. */
#ifndef SOFTBIT_CONFORM_CHECKS_TURBO_H
#define SOFTBIT_CONFORM_CHECKS_TURBO_H

#include "conform/check.h"

typedef enum {
    NOISY,
    RESCALED,
    PUNCTURED,
    EXTREMES,
    NO_NOISE,
    ANY_SIGNS,
    CONSTANT,
    INPUT_KINDS
} input_kind;

/* The `count` LLRs of a codeword of `k` information bits. */
void turbo_draw_llrs(rng *random, softbit_llr *llr, const uint8_t *codeword, size_t count, size_t k,
                     input_kind kind);

#endif
