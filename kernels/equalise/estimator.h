#ifndef SOFTBIT_EQUALISE_ESTIMATOR_H
#define SOFTBIT_EQUALISE_ESTIMATOR_H

#include <softbit/equalise.h>

#include "core/object.h"
#include "simd/dispatch.h"

/* A weight is an int16 in Q13, in the low half of a word whose high half is 0. The magnitudes of a
 * fit's weights add up to less than 8, so its sums fit in 32 bits. */
enum { WEIGHT_BITS = 13 };

/* Inputs that lie in the estimator may be read a vector past their end. */
typedef struct {
    size_t lanes;
    /* values[i] conj(pilots[i]), perhaps in place. */
    void (*unmodulate)(softbit_ci16 *to, const softbit_ci16 *values, const softbit_ci16 *pilots,
                       size_t count);
    /* to[i spacing] is the sum over t of weights[t weight_step] from[i + t from_step]. */
    void (*filter)(softbit_ci16 *to, size_t spacing, size_t count, const softbit_ci16 *from,
                   size_t from_step, const int32_t *weights, size_t weight_step, size_t taps);
    /* to[i] is the sum over t of weights[i + t weight_step] from[t]. */
    void (*spread)(softbit_ci16 *to, size_t count, const softbit_ci16 *from, const int32_t *weights,
                   size_t weight_step, size_t taps);
    /* The sum of |a - b|^2, with each difference saturated. */
    uint64_t (*distance)(const softbit_ci16 *a, const softbit_ci16 *b, size_t count);
} estimator_kernels;

SIMD_DECLARE(estimator_kernels);

object_builder softbit_estimator_build;

#endif
