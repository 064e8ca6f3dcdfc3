/* The receiver's state, for the loop around a transport block. */
#ifndef SOFTBIT_REF_DOA_RECEIVER_H
#define SOFTBIT_REF_DOA_RECEIVER_H

#include <softbit/ref/doa.h>
#include <softbit/ref/turbo.h>

#include "ref/receivers/doa/search.h"

struct softbit_ref_doa_receiver {
    ref_doa_frame frame;
    softbit_ref_turbo_decoder *decoder; /* or NULL */
    softbit_cf64 *beam;                 /* [count] */
    double *llr, *given, *decoded;      /* [count][symbol_bits] */
    ref_doa_channel found;
    bool finished;
};

/* Fills in what follows from the channel that was found. */
void softbit_ref_doa_report(softbit_ref_doa_receiver *receiver, softbit_doa_result *result);

#endif
