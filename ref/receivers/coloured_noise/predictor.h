/* The prediction-error filters of a noise model. */
#ifndef SOFTBIT_REF_COLOURED_NOISE_PREDICTOR_H
#define SOFTBIT_REF_COLOURED_NOISE_PREDICTOR_H

#include <complex.h>
#include <softbit/ref/coloured_noise.h>

#include "spec/coloured_noise/frame.h"

/* The error of order q at step t is the sum of a[q][l] w(t - l), and has the variance v[q]. */
typedef struct {
    double complex a[MOST_ORDER + 1][MOST_ORDER + 1];
    double v[MOST_ORDER + 1];
} ref_predictor;

softbit_status softbit_ref_predictor_from_model(ref_predictor *made,
                                                const softbit_noise_model *model);

static inline double power_of(double complex x) {
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

/* A sample, limited as the kernels limit it. */
double complex softbit_ref_coloured_sample(softbit_cf64 sample);
softbit_status softbit_ref_coloured_check_samples(const softbit_cf64 *samples,
                                                  const softbit_coloured_noise_config *config);

#endif
