/* Code rates, as how often each bit of a codeword is sent. */
#ifndef SOFTBIT_SIM_RATE_H
#define SOFTBIT_SIM_RATE_H

#include <softbit/turbo.h>

#include "base/pool.h"
#include "links/turbo_description.h"

/* Each returns [the code's length] counts, in `buffers`. */

/* By LTE's rate matching, with redundancy version 0. */
int16_t *rate_match_lte(pool *buffers, size_t k, size_t sent_bits);
/* Parities are punctured at even steps, or all bits repeated so. Every systematic bit is sent. */
int16_t *rate_match_evenly(pool *buffers, const softbit_turbo_code *code, size_t sent_bits);

#endif
