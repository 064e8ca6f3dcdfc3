/* Between the `_integer` functions and their kernels. Each has a table of its own, so a program
 * links only the one that it calls. */
#ifndef SOFTBIT_MMSE_INTEGER_KERNELS_H
#define SOFTBIT_MMSE_INTEGER_KERNELS_H

#include <softbit/mmse.h>
#include <softbit/qam.h>

#include "simd/dispatch.h"

typedef struct {
    size_t count, antennas, streams;
    softbit_ci16 *solutions;
    const softbit_ci16 *matrices, *vectors; /* H and y, or A and b */
    uint32_t *variances_q24;
    uint32_t noise_variance_q24;
} integer_job;

typedef struct {
    void (*detect_integer)(const integer_job *job);
} mmse_integer_detect_kernels;

typedef struct {
    bool (*solve_integer)(const integer_job *job); /* false if a matrix is not definite */
} mmse_integer_solve_kernels;

SIMD_DECLARE(mmse_integer_detect_kernels);
SIMD_DECLARE(mmse_integer_solve_kernels);

#endif
