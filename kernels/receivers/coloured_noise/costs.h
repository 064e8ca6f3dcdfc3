/* The metric in its matched form.
 *
 * The weighted prediction errors of a run sum to (r - s)^H Q (r - s), where Q is the inverse of the
 * noise's correlation matrix. What depends on the symbols s is -2 Re(s^H Q r), which is an LLR for
 * each bit, and the terms of s^H Q s that pair a symbol with the `order` before it, which are a
 * constant for each branch. So paths cost what they do with the errors as metrics, but no step
 * needs a multiplication. Q has other values in its two corners: those go onto the states there. */
#ifndef SOFTBIT_COLOURED_NOISE_COSTS_H
#define SOFTBIT_COLOURED_NOISE_COSTS_H

#include "receivers/coloured_noise/predictor.h"

enum {
    WORKING_PER_NAT = 16,
    BYTE_WORKING_PER_NAT = 8,   /* with 8-bit metrics */
    OPENING_STEPS = MOST_ORDER, /* the state after them tells every symbol in Q's first corner */
};

/* In working units, none negative. */
typedef struct {
    float gain; /* what Q is multiplied by */
    int16_t branches[MOST_BRANCHES];
    int16_t opening[MOST_BRANCHES / 2], closing[MOST_BRANCHES / 2];
} frame_costs;

/* `labels` has the code bits of each branch of the supertrellis. */
void softbit_coloured_find_costs(frame_costs *costs, const predictor *filters, float noise_variance,
                                 const uint8_t *labels,
                                 const softbit_coloured_noise_config *config);

#endif
