/* The standard constellations, as options and recordings name them. */
#ifndef SOFTBIT_LINKS_MODULATIONS_H
#define SOFTBIT_LINKS_MODULATIONS_H

#include <softbit/qam.h>

#include "base/names.h"

/* Each list is the end of the one before. */
extern const choice all_modulations[];
#define FIXED_MODULATIONS (all_modulations + 1) /* the same for every symbol */
#define MODULATIONS_3GPP (all_modulations + 2)
#define SQUARE_MODULATIONS (all_modulations + 3)

/* For a table of options, with <softbit/mmse.h>. */
#define ANTENNA_OPTIONS(type, antennas, streams, modulation)                                       \
    OPTION(type, antennas, "antennas", "N", "antennas at each end", .min = 1,                      \
           .max = SOFTBIT_MMSE_MAX_ANTENNAS),                                                      \
        OPTION(type, streams, "streams", "N", "another number at the transmitter", .min = 1,       \
               .max = SOFTBIT_MMSE_MAX_STREAMS),                                                   \
        OPTION(type, modulation, "modulation", "M", "of each stream",                              \
               .choices = FIXED_MODULATIONS)

#endif
