/* Channels whose bits arrive at very different levels, for testing how a receiver picks its gain.
 */
#ifndef SOFTBIT_LINKS_STIMULI_LEVELS_H
#define SOFTBIT_LINKS_STIMULI_LEVELS_H

#include "base/rng.h"

enum { MIX_LEVELS = 3 };

/* How Es/N0 varies over a block, relative to a nominal level. */
typedef struct {
    size_t run;                                      /* consecutive values share a level */
    double level_db[MIX_LEVELS], shares[MIX_LEVELS]; /* the shares add up to 1 */
    bool fading;                                     /* each run has a Rayleigh gain as well */
    double shadowing_db;                             /* and a log-normal one, of this deviation */
    double erased, known;                            /* shares of single values */
} level_mix;

/* One, two or three levels up to 50 dB apart, in any shares, or fading with shadowing; scattered or
 * in runs of up to 256. Some mixes have up to `most_erased` of erasures, and some have known bits.
 */
level_mix random_level_mix(rng *random, double most_erased);

void describe_level_mix(char *text, size_t size, const level_mix *mix);

/* Each value's Es/N0, as a ratio to the nominal one: 0 if it is erased, INFINITY if it is known. */
void draw_levels(rng *random, float *levels, size_t count, const level_mix *mix);

/* The true LLRs of packed bits, sent as +-1 at these levels around a nominal Es/N0. `noise` has
 * variance 1, so that one frame can be tried at several SNRs. A known bit is +-INFINITY. */
void nats_at_levels(float *nats, const uint8_t *bits, const float *levels, const float *noise,
                    size_t count, double esn0_db);

#endif
