/* Rotated constellations in block fading. Each fading block is a channel of the recording. */
#ifndef SOFTBIT_LINKS_RECEIVERS_ROTATED_H
#define SOFTBIT_LINKS_RECEIVERS_ROTATED_H

#include <softbit/ref/rotated.h>

#include "links/receivers/link.h"

typedef struct {
    radio_link base;
    softbit_rotated_code code;
    const char *interleaver;
    int equaliser; /* a softbit_equaliser, or the linear MMSE receiver */
    softbit_rotated_options options;
    bool carry_over;

    softbit_rotated_receiver_config config;
    size_t vector_bits;
} rotated_link;

/* It also sets the call's default algorithm and iterations. */
rotated_link rotated_defaults(invocation *call);

/* A receiver's `state`. */
typedef struct {
    softbit_rotated_receiver *kernel; /* or NULL, in the reference */
    softbit_rotated_transmitter *transmitter;
} rotated_state;

#endif
