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

/* The mean over the antennas of the squared derivative of that phase. */
static inline double squared_rate(const softbit_position *positions, size_t antennas,
                                  softbit_position pivot, double angle) {
    double sum = 0;
    for (size_t i = 0; i < antennas; i++)
        sum += pow(phase_at(positions[i], pivot, angle + TURN / 4), 2);
    return sum / (double)antennas;
}

#endif
