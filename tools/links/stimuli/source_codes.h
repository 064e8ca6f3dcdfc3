/* Variable-length codes and their symbols, for simulations, checks and benchmarks. */
#ifndef SOFTBIT_LINKS_STIMULI_SOURCE_CODES_H
#define SOFTBIT_LINKS_STIMULI_SOURCE_CODES_H

#include <softbit/joint_source.h>

#include "base/rng.h"

/* The reversible code of Fowdur, Beeharry and Soyjaudah (2013). */
extern const softbit_source_code reversible_code;

/* Any tree of `nodes` inner nodes, complete or not, with any probabilities. */
softbit_source_code random_source_code(rng *random,
                                       softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1],
                                       size_t nodes);

/* Turns uniform 32-bit numbers into symbols of the code's probabilities. */
void pick_symbols(uint8_t *symbols, const uint32_t *uniform, size_t count,
                  const softbit_source_code *code);

/* k bits of random words. */
softbit_status random_words(rng *random, uint8_t *bits, size_t k, const softbit_source_code *code);

#endif
