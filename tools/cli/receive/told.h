/* What the options and a recording's fields say of its channel, its noise and its scale. */
#ifndef SOFTBIT_CLI_RECEIVE_TOLD_H
#define SOFTBIT_CLI_RECEIVE_TOLD_H

#include "links/receivers/link.h"

typedef struct {
    const char *path;
    double gain, phase_degrees;
    double noise_variance, unit; /* NaN unless they are stated */

    /* Set by told_complete(). */
    const softbit_cf32 *gains; /* or NULL */
    size_t frames;             /* that they are for; 1 serves any number */
    size_t frame_gains;
    phrase subject;
} told_channel;

extern const told_channel told_defaults;
/* The second is for a link with one gain. */
extern const option told_options[], one_gain_options[];

/* Before link_complete(): reads the single values, and says whether there is a channel. */
bool told_read(told_channel *told, const link_source *from);
/* After it: reads the gains, and fails if the receiver lacks something. */
void told_complete(told_channel *told, radio_link *link);

/* The frame for the receiver, and the `unit` of its samples: NaN if it needs none. */
link_frame told_frame(const told_channel *told, link_receiver *receiver, double *unit,
                      const softbit_cf32 *recorded, uint64_t index);
/* Fails unless the gains were for this many frames. */
void told_finish(const told_channel *told, uint64_t frames);

#endif
