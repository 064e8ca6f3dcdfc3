/* What the reference turbo decoder lends to the model of a user's hardware. */
#ifndef SOFTBIT_REF_TURBO_DECODER_H
#define SOFTBIT_REF_TURBO_DECODER_H

#include <softbit/ref/turbo.h>

#include "spec/turbo/code.h"

typedef struct {
    const turbo_code *code;
    const uint32_t *permutation; /* [block] */
    const uint32_t *order;       /* [length] A bit of the block is always named as encoder 0's. */
} ref_turbo_layout;

ref_turbo_layout softbit_ref_turbo_layout(const softbit_ref_turbo_decoder *decoder);

/* The channel value of a bit whose LLRs add up to `sum`, in nats. */
double softbit_ref_turbo_received(const softbit_ref_turbo_decoder *decoder,
                                  softbit_ref_turbo_arithmetic rules, double sum);

#endif
