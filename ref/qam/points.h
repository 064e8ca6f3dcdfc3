#ifndef SOFTBIT_REF_QAM_POINTS_H
#define SOFTBIT_REF_QAM_POINTS_H

#include <complex.h>
#include <math.h>
#include <softbit/ref/qam.h>

#include "spec/qam/constellation.h"

/* A symbol is the sum of one point from each of one or two components. A square has two, I and Q,
 * which take its bits in turn; they are orthogonal, so each can be treated alone. */
typedef struct {
    int components;
    int bits, point_count; /* of each component */
    double complex points[2][SOFTBIT_MAX_TABLE_POINTS];
} point_set;

softbit_status softbit_ref_list_points(point_set *set, const softbit_constellation *constellation);

static inline bool label_bit(const point_set *set, int label, int bit) {
    return label >> (set->bits - 1 - bit) & 1;
}

/* Where a component's bit lies among all the bits, or all the LLRs. */
static inline size_t bit_position(const point_set *set, size_t symbol, int component, int bit) {
    return (symbol * set->bits + bit) * set->components + component;
}

/* What a symbol's points are multiplied by: TS 38.211 5.1.1. */
static inline double complex turn_of(const softbit_constellation *constellation, size_t symbol) {
    return constellation->modulation == SOFTBIT_PI2_BPSK && symbol % 2 ? I : 1;
}

static inline bool is_nan(softbit_cf64 x) { return isnan(x.re) || isnan(x.im); }

/* As in the kernels, an infinity counts as a very large number. */
static inline double complex limited(softbit_cf64 x) {
    return fmax(-LARGEST_PART, fmin(LARGEST_PART, x.re)) +
           fmax(-LARGEST_PART, fmin(LARGEST_PART, x.im)) * I;
}

static inline softbit_cf64 from_complex(double complex x) {
    return (softbit_cf64){creal(x), cimag(x)};
}
static inline double energy(double complex x) { return creal(x) * creal(x) + cimag(x) * cimag(x); }

#endif
