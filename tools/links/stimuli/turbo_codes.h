/* Random turbo codes, for checks and tests. */
#ifndef SOFTBIT_LINKS_STIMULI_TURBO_CODES_H
#define SOFTBIT_LINKS_STIMULI_TURBO_CODES_H

#include <softbit/turbo.h>

#include "base/pool.h"
#include "base/rng.h"

/* Any polynomials of this memory, and one to three parities. It ends in its own tail. */
softbit_turbo_constituent random_constituent(rng *random, uint32_t memory);

/* With random tails and a random interleaver; whole, punctured, or in an order with gaps and
 * repeats. Its arrays are taken from `buffers`. */
softbit_turbo_code random_turbo_code(rng *random, pool *buffers, uint32_t k,
                                     softbit_turbo_constituent first,
                                     softbit_turbo_constituent second);

#endif
