/* A stream is cut into blocks, counted from the last change of step or phase. A sample's phasor is
 * that of its block's start, times a tabled one for its place in the block. */
#ifndef SOFTBIT_SIGNAL_SHIFTER_H
#define SOFTBIT_SIGNAL_SHIFTER_H

#include <softbit/signal.h>

#include "core/object.h"
#include "simd/dispatch.h"

enum { SHIFTER_BLOCK = 128, SHIFTER_TABLE = SHIFTER_BLOCK + 16 /* and a last vector's reach */ };

/* In Q15. x times a phasor is (re, im) * (cos, cos) + (im, re) * (-sin, sin). */
typedef struct {
    softbit_ci16 cosines[SHIFTER_TABLE], sines[SHIFTER_TABLE];
} shifter_table;

typedef struct {
    /* Samples `first` to `first + count - 1` of a block whose phasor is `start`. */
    void (*shift)(softbit_ci16 *shifted, const softbit_ci16 *samples, const shifter_table *table,
                  softbit_ci16 start, size_t first, size_t count);
} shifter_kernels;

SIMD_DECLARE(shifter_kernels);

object_builder softbit_shifter_build;

#endif
