/* Random polar codes and NR control blocks, and LLRs for them. */
#ifndef SOFTBIT_LINKS_STIMULI_POLAR_CODES_H
#define SOFTBIT_LINKS_STIMULI_POLAR_CODES_H

#include <softbit/nr_control.h>

#include "base/rng.h"

/* NR's frozen set, a disturbed one or any at all, with any CRC that fits. `frozen` is its room. */
softbit_polar_code random_polar_code(rng *random, uint8_t *frozen, size_t length);

/* Any legal block of the channel, with up to `most_bits` in its payload if the channel allows. */
softbit_nr_control random_control_block(rng *random, softbit_nr_control_channel channel,
                                        uint32_t most_bits);

/* Mostly noisy LLRs of `sent`, near where a code of this rate begins to work, and at any gain. Some
 * are partly erased, clean at full scale, or made of extremes. */
void random_polar_llrs(rng *random, softbit_llr *llr, const uint8_t *sent, size_t count,
                       size_t payload_bits);

#endif
