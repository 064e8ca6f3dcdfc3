/* Trellises for checks, tests and benchmarks. Their tables live in a pool. */
#ifndef SOFTBIT_LINKS_STIMULI_TRELLISES_H
#define SOFTBIT_LINKS_STIMULI_TRELLISES_H

#include <softbit/convolutional.h>

#include "base/pool.h"
#include "base/rng.h"

/* What a random trellis's branches cost beside their LLRs. */
typedef enum { COSTS_NONE, COSTS_CONSTANT, COSTS_NAMED, COST_KINDS } cost_kind;

/* Irregular: it may have parallel branches, and states that nothing leads to. */
softbit_trellis random_trellis(pool *tables, rng *random, uint32_t states, uint32_t extra_branches,
                               cost_kind costs);

/* A shift register with random labels, its branches in random order. */
softbit_trellis random_shift_register(pool *tables, rng *random, uint32_t states, cost_kind costs);

/* The trellis of a random code, in which no polynomial has the oldest tap if `state_labelled`. */
softbit_trellis random_code_trellis(pool *tables, rng *random, uint32_t constraint_length,
                                    bool state_labelled, cost_kind costs);

/* The product of a random machine of `nodes` states and a random 8-state code. A few branches are
 * missing. */
softbit_trellis random_product(pool *tables, rng *random, uint32_t nodes, cost_kind costs);

/* Feed-forward or recursive, of any rate. */
softbit_conv_code random_conv_code(rng *random, uint32_t constraint_length);

/* The same, but never catastrophic. */
softbit_conv_code random_viterbi_code(rng *random, uint32_t constraint_length);

#endif
