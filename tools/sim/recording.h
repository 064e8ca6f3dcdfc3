/* For --save in a published receiver's scenario: the recording that `softbit receive` decodes. */
#ifndef SOFTBIT_SIM_RECORDING_H
#define SOFTBIT_SIM_RECORDING_H

#include "links/receivers/link.h"

typedef struct {
    const softbit_cf32 *samples; /* with the pilots */
    const uint8_t *bits;
    const softbit_cf32 *gains; /* or NULL; not written for a link with pilots */
    double noise_variance;     /* as its field defines it; or NaN */
    json_t *fields;            /* or NULL: more, or other values; they are released */
} sim_recording;

/* Writes the SigMF pair and NAME.bits. A null among the `fields` leaves that one out. */
void sim_save_recording(const radio_link *link, const char *name, sim_recording frame);

/* For `command.details`. */
#define SIM_SAVE_HELP                                                                              \
    "--save NAME writes a SigMF recording for softbit receive, and the bits sent in NAME.bits."

#endif
