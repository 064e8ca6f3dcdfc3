/* A turbo codeword across several antennas, in block fading. */
#ifndef SOFTBIT_LINKS_RECEIVERS_SPACE_TIME_H
#define SOFTBIT_LINKS_RECEIVERS_SPACE_TIME_H

#include <softbit/ref/space_time.h>

#include "links/receivers/link.h"

typedef struct {
    radio_link base;
    softbit_space_time_config config;
    softbit_space_time_options options;
    uint32_t vectors, spread;
    interleaver_names interleavers;
    uint64_t interleaver_seed;
    double scale;

    softbit_turbo_code code;
} space_time_link;

/* It also sets the call's default iterations. */
space_time_link space_time_defaults(invocation *call);

/* A receiver's `state`. */
typedef struct {
    softbit_space_time_receiver *kernel; /* this, or the next, is NULL */
    softbit_ref_space_time_receiver *ideal;
    softbit_space_time_result result;
    softbit_space_time_transmitter *transmitter;
} space_time_state;

#endif
