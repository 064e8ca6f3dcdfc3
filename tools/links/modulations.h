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

#endif
