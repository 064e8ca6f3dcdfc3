/* Random LDPC codes, for checks and tests. */
#ifndef SOFTBIT_LINKS_STIMULI_LDPC_CODES_H
#define SOFTBIT_LINKS_STIMULI_LDPC_CODES_H

#include <softbit/ldpc.h>

#include "base/pool.h"
#include "base/rng.h"

/* With any number of rows, and half of the time with fillers. */
softbit_ldpc_code random_nr_code(rng *random, uint32_t graph, uint32_t lifting);

/* A table that can be encoded: it is triangular, or has a dual-diagonal core as NR's graphs do. Its
 * shifts are taken from `buffers`. */
softbit_ldpc_code random_ldpc_table(rng *random, pool *buffers, uint32_t lifting);

#endif
