/* Sines and cosines from integers alone, so with the same bits everywhere. shared.simd.h has them
 * for a vector of any phases. */
#ifndef SOFTBIT_FFT_SHARED_CHIRP_H
#define SOFTBIT_FFT_SHARED_CHIRP_H

#include "simd/dispatch.h"

/* Value n has the phase `phase + n step + n (n - 1) / 2 bend`, where 2^64 is a full turn. */
typedef struct {
    uint64_t phase, step, bend;
} chirp;

/* numerator / denominator of a turn. */
static inline uint64_t turns(uint32_t numerator, uint32_t denominator) {
    return UINT64_MAX / denominator * numerator +
           (UINT64_MAX % denominator + 1) * numerator / denominator;
}

/* exp(j phase), with `fraction_bits` up to 15. In Q15 a part is at most 32767 in magnitude. */
void softbit_write_chirp(const softbit_backend *backend, softbit_ci16 *to, size_t count, chirp wave,
                         int fraction_bits);

typedef struct {
    void (*write_chirp)(softbit_ci16 *to, size_t count, chirp wave, int fraction_bits);
} chirp_kernels;
SIMD_DECLARE(chirp_kernels);

#endif
