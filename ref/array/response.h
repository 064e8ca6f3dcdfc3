#ifndef SOFTBIT_REF_ARRAY_RESPONSE_H
#define SOFTBIT_REF_ARRAY_RESPONSE_H

#include <math.h>

#include "spec/array/geometry.h"

/* By how much a wave from this angle leads at an antenna. Its derivative in the angle is its value
 * a quarter turn on, and its second derivative is its negative. */
static inline double phase_at(softbit_position antenna, softbit_position pivot, double angle) {
    return TURN * (((double)antenna.x - pivot.x) * sin(angle) +
                   ((double)antenna.y - pivot.y) * cos(angle));
}

#endif
