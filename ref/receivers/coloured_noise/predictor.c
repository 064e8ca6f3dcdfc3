#include "predictor.h"

#include <float.h>
#include <math.h>

softbit_status softbit_ref_noise_model_design(softbit_noise_model *model,
                                              const softbit_cf64 *autocorrelation, size_t order) {
    if (!model || !autocorrelation)
        return SOFTBIT_ERR_NULL;
    if (order > MOST_ORDER)
        return SOFTBIT_ERR_PREDICTOR_ORDER;
    ref_predictor p = {.a[0][0] = 1, .v[0] = autocorrelation->re};
    if (!(p.v[0] >= FLT_MIN && p.v[0] <= FLT_MAX))
        return SOFTBIT_ERR_AUTOCORRELATION;
    for (size_t q = 1; q <= order; q++) {
        double complex reflection = 0;
        for (size_t l = 0; l < q; l++)
            reflection -= p.a[q - 1][l] *
                          (autocorrelation[q - l].re + I * autocorrelation[q - l].im) / p.v[q - 1];
        if (!(1 - power_of(reflection) >= LEAST_ERROR_SHARE))
            return SOFTBIT_ERR_AUTOCORRELATION;
        for (size_t l = 0; l <= q; l++)
            p.a[q][l] = p.a[q - 1][l] + reflection * conj(p.a[q - 1][q - l]);
        p.v[q] = p.v[q - 1] * (1 - power_of(reflection));
    }
    *model = (softbit_noise_model){sizeof *model, (uint32_t)order, .noise_variance = (float)p.v[0]};
    for (size_t l = 1; l <= order; l++)
        model->taps[l - 1] =
            (softbit_cf32){(float)-creal(p.a[order][l]), (float)-cimag(p.a[order][l])};
    return SOFTBIT_OK;
}

/* The same recursion, backwards. */
softbit_status softbit_ref_predictor_from_model(ref_predictor *made,
                                                const softbit_noise_model *model) {
    const double least_variance = 1e-30; /* keeps the metrics finite */
    softbit_noise_model known;
    TRY(softbit_coloured_read_model(&known, model));
    *made =
        (ref_predictor){.a[MOST_ORDER][0] = 1, .v[0] = fmax(known.noise_variance, least_variance)};
    for (size_t l = 1; l <= MOST_ORDER; l++)
        made->a[MOST_ORDER][l] = -(known.taps[l - 1].re + I * known.taps[l - 1].im);
    for (size_t q = MOST_ORDER; q > 0; q--) {
        const double complex *a = made->a[q];
        if (!(1 - power_of(a[q]) >= LEAST_ERROR_SHARE))
            return SOFTBIT_ERR_UNSTABLE_NOISE;
        for (size_t l = 0; l < q; l++)
            made->a[q - 1][l] = (a[l] - a[q] * conj(a[q - l])) / (1 - power_of(a[q]));
    }
    for (size_t q = 1; q <= MOST_ORDER; q++)
        made->v[q] = made->v[q - 1] * (1 - power_of(made->a[q][q]));
    return SOFTBIT_OK;
}

double complex softbit_ref_coloured_sample(softbit_cf64 sample) {
    return fmax(-LARGEST_SAMPLE, fmin(LARGEST_SAMPLE, sample.re)) +
           I * fmax(-LARGEST_SAMPLE, fmin(LARGEST_SAMPLE, sample.im));
}

softbit_status softbit_ref_coloured_check_samples(const softbit_cf64 *samples,
                                                  const softbit_coloured_noise_config *config) {
    if (!samples)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < 2 * runs_each(config) * config->k; i++)
        if (isnan(samples[i].re) || isnan(samples[i].im))
            return SOFTBIT_ERR_NAN;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_coloured_noise_estimate(softbit_noise_model *model,
                                                   const softbit_cf64 *samples,
                                                   const softbit_coloured_noise_config *config) {
    softbit_coloured_noise_config known;
    TRY(softbit_coloured_read_config(&known, config));
    TRY(model ? softbit_ref_coloured_check_samples(samples, &known) : SOFTBIT_ERR_NULL);
    const size_t count = 2 * runs_each(&known) * known.k;
    bool real = known.modulation == SOFTBIT_BPSK_REAL;
    for (size_t i = 0; i < count; i++)
        real &= samples[i].im == 0;
    const double signal = real ? 2 : 1;

    softbit_cf64 correlation[MOST_ORDER + 1];
    for (size_t lag = 0; lag <= known.order; lag++) {
        double complex sum = 0;
        for (size_t i = 0; i < count; i++)
            if (i % known.k >= lag)
                sum += softbit_ref_coloured_sample(samples[i]) *
                       conj(softbit_ref_coloured_sample(samples[i - lag]));
        sum *= signal / (double)count;
        correlation[lag] = (softbit_cf64){creal(sum), cimag(sum)};
    }
    const double power = correlation[0].re;
    double loading = first_loading(count);
    do {
        correlation[0].re = power - signal * (1 - loading);
        loading *= 2;
    } while (softbit_ref_noise_model_design(model, correlation, known.order) != SOFTBIT_OK);
    return SOFTBIT_OK;
}
