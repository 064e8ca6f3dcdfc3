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

/* It also sets the call's default algorithm and iterations. The `state` of a receiver that is no
 * reference is its softbit_rotated_receiver. */
rotated_link rotated_defaults(invocation *call);

#endif
