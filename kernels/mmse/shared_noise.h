/* Antennas of unequal noise become antennas of equal noise, if each one's samples and channels are
 * scaled down until it is as quiet as the quietest. That keeps them in 16 bits. */
#ifndef SOFTBIT_MMSE_SHARED_NOISE_H
#define SOFTBIT_MMSE_SHARED_NOISE_H

#include <softbit/qam.h>

#include "core/common.h"

enum { INFINITE_FROM_Q24 = 1 << 30 }; /* An estimate of this variance, 64, is erased. */

/* Returns the noise that they all have then. A gain is at most 32767, which takes -32768 to
 * -32767. An antenna with infinite noise gets 0. */
static inline uint32_t whitening_gains(int16_t *gains_q15, const uint32_t *noise_variances,
                                       size_t antennas) {
    size_t least = SOFTBIT_VARIANCE_INFINITE;
    for (size_t a = 0; a < antennas; a++)
        least = min_size(least, max_size(noise_variances[a], 1));
    for (size_t a = 0; a < antennas; a++) {
        uint32_t root = 0;
        for (uint32_t bit = 1U << 14; bit > 0; bit >>= 1)
            if ((uint64_t)(root + bit) * (root + bit) * noise_variances[a] <= (uint64_t)least << 30)
                root += bit;
        gains_q15[a] = (int16_t)(noise_variances[a] == SOFTBIT_VARIANCE_INFINITE ? 0 : root);
    }
    return (uint32_t)least;
}

#endif
