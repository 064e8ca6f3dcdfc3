/* What the checks of NR's shared channels have in common. */
#ifndef SOFTBIT_CONFORM_CHECKS_NR_H
#define SOFTBIT_CONFORM_CHECKS_NR_H

#include <softbit/nr.h>

#include "conform/check.h"

softbit_modulation nr_random_modulation(rng *random);
size_t nr_bits_of(size_t symbols, softbit_modulation modulation);

#endif
