/* A turbo code of rate 1/4 in coloured noise. */
#ifndef SOFTBIT_LINKS_RECEIVERS_COLOURED_NOISE_H
#define SOFTBIT_LINKS_RECEIVERS_COLOURED_NOISE_H

#include "links/noise_colour.h"
#include "links/receivers/link.h"

typedef struct {
    radio_link base;
    noise_settings noise;
    const char *interleaver;
    uint64_t interleaver_seed;
    uint32_t estimated;
    softbit_coloured_noise_config config;
    softbit_turbo_options options;

    noise_colour colour;       /* white, if none is stated */
    softbit_noise_model model; /* of variance 1 */
} coloured_noise_link;

coloured_noise_link coloured_noise_defaults(void);

#endif
