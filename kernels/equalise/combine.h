/* Between the functions that keep no state and their kernels. */
#ifndef SOFTBIT_EQUALISE_COMBINE_H
#define SOFTBIT_EQUALISE_COMBINE_H

#include <softbit/equalise.h>

#include "mmse/shared_noise.h"
#include "simd/dispatch.h"

typedef struct {
    softbit_ci16 *estimates;
    uint32_t *variances_q24;
    const softbit_ci16 *samples, *channels;
    size_t count, stride, antennas, ports;
    int headroom; /* each product is shifted down by so many bits, so that their sum fits */
    /* The whitened noise, times sqrt(2) for Alamouti's code: mantissa 2^(length - 15). */
    int32_t noise_mantissa, noise_length;
    antenna_gain gains[SOFTBIT_COMBINE_MAX_ANTENNAS];
} combine_job;

typedef struct {
    void (*combine)(const combine_job *job);
} combine_kernels;

typedef struct {
    void (*weigh_symbol)(softbit_ci16 *weighted, uint32_t *symbol_variances_q24,
                         const softbit_ci16 *estimates, const uint32_t *variances_q24,
                         size_t subcarriers);
} sc_fdma_kernels;

SIMD_DECLARE(combine_kernels);
SIMD_DECLARE(sc_fdma_kernels);

#endif
