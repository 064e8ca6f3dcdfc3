/* The two list decoders, from the LLRs of d to a list of its likeliest values. */
#ifndef SOFTBIT_REF_POLAR_LIST_H
#define SOFTBIT_REF_POLAR_LIST_H

#include "spec/polar/layout.h"

typedef struct {
    size_t most, paths; /* the room, and how much of it is filled */
    uint8_t *words;     /* [most][N] A bit in each byte. */
    double *metrics;    /* [most] The lower, the likelier. */
} ref_list;

softbit_status softbit_ref_polar_list(ref_list *list, const double *llr,
                                      const polar_layout *layout);
/* `llr` holds integers at the working scale. */
softbit_status softbit_ref_polar_list_bit_true(ref_list *list, const double *llr,
                                               const polar_layout *layout);

#endif
