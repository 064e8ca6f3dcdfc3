/* Random inputs for the checks of the LTE transport channel. */
#ifndef SOFTBIT_CONFORM_CHECKS_LTE_H
#define SOFTBIT_CONFORM_CHECKS_LTE_H

#include <softbit/lte.h>

#include "conform/check.h"

/* Goes about `repeats` times round each circular buffer, which is not limited. */
softbit_lte_transmission lte_random_transmission(rng *random, uint32_t tbs, double repeats);

#endif
