/* Antennas of unequal noise become antennas of equal noise, if each one's samples and channels are
 * scaled down until it is as quiet as the quietest. That keeps them in 16 bits.
 *
 * But a dead antenna has almost no noise, and the others would be rounded away beside it. So a very
 * quiet one is first shifted up, as far as its own values have room. */
#ifndef SOFTBIT_MMSE_SHARED_NOISE_H
#define SOFTBIT_MMSE_SHARED_NOISE_H

#include <softbit/qam.h>

#include "core/common.h"

enum { INFINITE_FROM_Q24 = 1 << 30 }; /* An estimate of this variance, 64, is erased. */

/* A left shift, and then a gain. That is at most 32767, which takes -32768 to -32767. */
typedef struct {
    int16_t shift, gain_q15;
} antenna_gain;

/* The samples are [antennas][stride], and the channels [transmitters][antennas][stride]. */
typedef struct {
    const softbit_ci16 *samples, *channels;
    size_t count, stride, antennas, transmitters;
} antenna_rows;

/* Returns the noise that they all have then. An antenna with infinite noise gets a gain of 0. */
uint32_t softbit_whitening_gains(antenna_gain *gains, const uint32_t *noise_variances,
                                 const antenna_rows *rows);

#endif
