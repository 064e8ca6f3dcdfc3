/* Trellises for checks, tests and benchmarks. Their tables live in a pool. */
#ifndef SOFTBIT_COMMON_TRELLISES_H
#define SOFTBIT_COMMON_TRELLISES_H

#include <softbit/convolutional.h>

#include "common/pool.h"
#include "common/rng.h"

/* What a random trellis's branches cost beside their LLRs. */
typedef enum { COSTS_NONE, COSTS_CONSTANT, COSTS_NAMED, COSTS_WEIGHTED, COST_KINDS } cost_kind;

/* Irregular: it may have parallel branches, and states that nothing leads to. */
softbit_trellis random_trellis(pool *tables, rng *random, uint32_t states, uint32_t extra_branches,
                               cost_kind costs);

/* A shift register with random labels, its branches in random order. */
softbit_trellis random_shift_register(pool *tables, rng *random, uint32_t states, cost_kind costs);

/* Feed-forward or recursive, of any rate. */
softbit_conv_code random_conv_code(rng *random, uint32_t constraint_length);

#endif
