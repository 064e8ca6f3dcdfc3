/* The prediction-error filters of a noise model, and what they make of its correlation matrix. */
#ifndef SOFTBIT_COLOURED_NOISE_PREDICTOR_H
#define SOFTBIT_COLOURED_NOISE_PREDICTOR_H

#include "spec/coloured_noise/frame.h"

/* For noise of variance 1. The error at step t of a run is the sum of filter[q][l] w(t - l), with q
 * the lesser of t and the order; filter[q][0] is 1. */
typedef struct {
    size_t order;
    softbit_cf32 filter[MOST_ORDER + 1][MOST_ORDER + 1];
    float weight[MOST_ORDER + 1]; /* 1 / the variance of that error */
} predictor;

softbit_status softbit_predictor_from_model(predictor *made, const softbit_noise_model *model,
                                            size_t order);

/* Row i, column i - lag of the inverse of the correlation matrix of a run of k samples. */
softbit_cf32 softbit_predictor_precision(const predictor *of, size_t i, size_t lag, size_t k);

static inline softbit_cf32 complex_scaled(softbit_cf32 x, float factor) {
    return (softbit_cf32){x.re * factor, x.im * factor};
}

static inline softbit_cf32 complex_conjugate(softbit_cf32 x) { return (softbit_cf32){x.re, -x.im}; }

/* sum + a b */
static inline softbit_cf32 complex_add_product(softbit_cf32 sum, softbit_cf32 a, softbit_cf32 b) {
    return (softbit_cf32){sum.re + (a.re * b.re - a.im * b.im),
                          sum.im + (a.re * b.im + a.im * b.re)};
}

#endif
