/* Taking in a frame. */
#ifndef SOFTBIT_DOA_RECEIVER_H
#define SOFTBIT_DOA_RECEIVER_H

#include <softbit/doa.h>

typedef struct {
    const softbit_ci16 *fixed; /* the snapshots, in one of the two formats */
    const softbit_cf32 *floats;
    const softbit_llr *priors;
    size_t channels, count;
    bool wants_bits;
} doa_frame;

/* Checks it, and leaves the receiver ready for a search. */
softbit_status softbit_doa_take_frame(softbit_doa_receiver *self, doa_frame frame,
                                      const softbit_doa_options *options);

#endif
