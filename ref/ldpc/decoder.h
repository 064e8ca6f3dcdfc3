/* The reference LDPC decoder an iteration at a time, for the presets of the hardware model. */
#ifndef SOFTBIT_REF_LDPC_DECODER_H
#define SOFTBIT_REF_LDPC_DECODER_H

#include <softbit/ref/ldpc.h>

#include "ref/ldpc/check.h"
#include "spec/ldpc/code.h"

typedef struct {
    ldpc_shape shape;
    check_rules rules;
    double step, channel_max, posterior_max, settled;
    double *posteriors; /* for free(); an own column keeps its channel values */
    double *messages;   /* by row in order, check and edge */
    uint8_t order[SOFTBIT_LDPC_MAX_COLUMNS];
} ref_ldpc_decoder;

/* Loads a block. The caller sets `shape` first. */
softbit_status softbit_ref_ldpc_begin(ref_ldpc_decoder *state, const double *llr,
                                      softbit_algorithm algorithm,
                                      const softbit_ref_ldpc_arithmetic *arithmetic);

/* Returns how many of `messages` are in use. */
size_t softbit_ref_ldpc_iterate(const ref_ldpc_decoder *state);

#endif
