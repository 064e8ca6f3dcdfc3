/* The checks that the kernels and the references share. */
#ifndef SOFTBIT_SPEC_FFT_ARGUMENTS_H
#define SOFTBIT_SPEC_FFT_ARGUMENTS_H

#include <softbit/fft.h>

#include "core/common.h"

static inline softbit_status check_fft_points(size_t points) {
    if (points == 0 || points > SOFTBIT_FFT_MAX_POINTS)
        return SOFTBIT_ERR_FFT_POINTS;
    for (size_t prime = 2; prime <= 5; prime += prime - 1)
        while (points % prime == 0)
            points /= prime;
    return points == 1 ? SOFTBIT_OK : SOFTBIT_ERR_FFT_POINTS;
}

static inline softbit_status check_exponent(const int *safe_exponent, int exponent) {
    if (exponent == SOFTBIT_EXPONENT_AUTO)
        return safe_exponent ? SOFTBIT_OK : SOFTBIT_ERR_NULL;
    return exponent >= -31 && exponent <= 31 ? SOFTBIT_OK : SOFTBIT_ERR_EXPONENT;
}

#endif
