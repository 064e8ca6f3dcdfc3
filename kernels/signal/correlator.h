#ifndef SOFTBIT_SIGNAL_CORRELATOR_H
#define SOFTBIT_SIGNAL_CORRELATOR_H

#include <softbit/signal.h>

#include "core/object.h"
#include "simd/dispatch.h"

/* The real part of x conj(p) is the dot product of x with p, and the imaginary part that with j p.
 * Each word is a pair of int16 in Q15. */
typedef struct {
    int32_t p, jp;
} correlator_tap;

typedef struct {
    size_t lanes;
    /* It writes `correlation`, or if that is NULL adds to `power`. */
    void (*slide)(softbit_correlator *correlator, softbit_ci16 *correlation, uint32_t *power,
                  const softbit_ci16 *samples, size_t count);
} correlator_kernels;

struct softbit_correlator {
    const correlator_kernels *kernels;
    correlator_tap *taps;
    size_t length;
    softbit_ci16 *stage; /* for the samples of a last vector that is not full */
};

SIMD_DECLARE(correlator_kernels);

object_builder softbit_correlator_build;

#endif
