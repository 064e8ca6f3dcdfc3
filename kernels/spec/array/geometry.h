/* The checks of an array, and the few scalar functions that its geometry needs without libm. */
#ifndef SOFTBIT_SPEC_ARRAY_GEOMETRY_H
#define SOFTBIT_SPEC_ARRAY_GEOMETRY_H

#include <softbit/array.h>
#include <string.h>

#include "core/common.h"

#define TURN 6.283185307179586476925

static inline double absolute(double x) { return x < 0 ? -x : x; }
static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double within(double x, double least, double most) {
    return smaller(larger(x, least), most);
}

/* False for a NaN. */
static inline bool at_most(double x, double magnitude) { return absolute(x) <= magnitude; }

/* Halving the exponent is right within 7%, and each Newton step squares the error. */
static inline double square_root(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits = bits / 2 + ((uint64_t)1023 << 51);
    double root;
    memcpy(&root, &bits, sizeof root);
    for (int step = 0; step < 3; step++)
        root = (root + x / root) / 2;
    return root;
}

/* To within half a turn of 0. */
static inline double principal(double angle) {
    const double turns = angle * (1 / TURN);
    return angle - TURN * (int32_t)(turns + (turns < 0 ? -0.5 : 0.5));
}

typedef struct {
    double x, y;
} plane_vector;

static inline plane_vector from_to(softbit_position a, softbit_position b) {
    return (plane_vector){(double)b.x - a.x, (double)b.y - a.y};
}

/* (sin, cos) within 1e-10: Taylor's series for an eighth of the angle, doubled three times. */
static inline plane_vector direction_of(double angle) {
    const double t = principal(angle) / 8, s = t * t;
    plane_vector u = {
        t * (1 + s * (-1. / 6 + s * (1. / 120 + s * (-1. / 5040 + s * (1. / 362880))))),
        1 + s * (-0.5 + s * (1. / 24 + s * (-1. / 720 + s * (1. / 40320 - s * (1. / 3628800)))))};
    for (int i = 0; i < 3; i++)
        u = (plane_vector){2 * u.x * u.y, u.y * u.y - u.x * u.x};
    return u;
}

static inline softbit_status check_antenna_count(size_t antennas) {
    return antennas == 0                           ? SOFTBIT_ERR_RANGE
           : antennas > SOFTBIT_ARRAY_MAX_ANTENNAS ? SOFTBIT_ERR_TOO_LARGE
                                                   : SOFTBIT_OK;
}

static inline softbit_status check_positions(const softbit_position *positions, size_t antennas) {
    if (!positions)
        return SOFTBIT_ERR_NULL;
    TRY(check_antenna_count(antennas));
    for (size_t i = 0; i < antennas; i++)
        if (!at_most(positions[i].x, SOFTBIT_ARRAY_MAX_WAVELENGTHS) ||
            !at_most(positions[i].y, SOFTBIT_ARRAY_MAX_WAVELENGTHS))
            return SOFTBIT_ERR_ANTENNA_POSITION;
    return SOFTBIT_OK;
}

static inline softbit_status check_angle(double angle) {
    return at_most(angle, (float)(2 * TURN)) ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

#endif
