#include "receivers/coloured_noise/predictor.h"

#include <float.h>

/* The share of the last order's error that this reflection coefficient leaves. */
static float error_share(softbit_cf32 reflection) {
    return 1 - (reflection.re * reflection.re + reflection.im * reflection.im);
}

/* Levinson's recursion, from the highest order down. A model is stable if no step reflects all. */
softbit_status softbit_predictor_from_model(predictor *made, const softbit_noise_model *model,
                                            size_t order) {
    *made = (predictor){.order = order, .filter[MOST_ORDER][0].re = 1, .weight[0] = 1};
    for (size_t l = 1; l <= MOST_ORDER; l++)
        made->filter[MOST_ORDER][l] = complex_scaled(model->taps[l - 1], -1);
    for (size_t q = MOST_ORDER; q > 0; q--) {
        const softbit_cf32 *higher = made->filter[q], back = complex_scaled(higher[q], -1);
        const float share = error_share(back);
        if (!(share >= LEAST_ERROR_SHARE))
            return SOFTBIT_ERR_UNSTABLE_NOISE;
        made->filter[q - 1][0].re = 1;
        for (size_t l = 1; l < q; l++)
            made->filter[q - 1][l] = complex_scaled(
                complex_add_product(higher[l], back, complex_conjugate(higher[q - l])), 1 / share);
    }
    for (size_t q = 1; q <= MOST_ORDER; q++)
        made->weight[q] = made->weight[q - 1] / error_share(made->filter[q][q]);
    return SOFTBIT_OK;
}

softbit_cf32 softbit_predictor_precision(const predictor *of, size_t i, size_t lag, size_t k) {
    softbit_cf32 sum = {0, 0};
    for (size_t t = i; lag <= i && t < k && t + lag <= i + of->order; t++) {
        const size_t q = min_size(t, of->order);
        const softbit_cf32 own =
            complex_scaled(complex_conjugate(of->filter[q][t - i]), of->weight[q]);
        sum = complex_add_product(sum, own, of->filter[q][t - i + lag]);
    }
    return sum;
}

softbit_status softbit_noise_model_design(softbit_noise_model *model,
                                          const softbit_cf32 *autocorrelation, size_t order) {
    if (!model || !autocorrelation)
        return SOFTBIT_ERR_NULL;
    if (order > MOST_ORDER)
        return SOFTBIT_ERR_PREDICTOR_ORDER;
    softbit_noise_model made = {sizeof made, (uint32_t)order,
                                .noise_variance = autocorrelation->re};
    float error = made.noise_variance;
    if (!(error >= FLT_MIN && error <= FLT_MAX))
        return SOFTBIT_ERR_AUTOCORRELATION;
    for (size_t q = 1; q <= order; q++) {
        const softbit_noise_model lower = made;
        softbit_cf32 unexplained = autocorrelation[q];
        for (size_t l = 1; l < q; l++)
            unexplained = complex_add_product(unexplained, complex_scaled(lower.taps[l - 1], -1),
                                              autocorrelation[q - l]);
        const softbit_cf32 reflection = {unexplained.re / error, unexplained.im / error};
        if (!(error_share(reflection) >= LEAST_ERROR_SHARE))
            return SOFTBIT_ERR_AUTOCORRELATION;
        error *= error_share(reflection);
        made.taps[q - 1] = reflection;
        for (size_t l = 1; l < q; l++)
            made.taps[l - 1] =
                complex_add_product(lower.taps[l - 1], complex_scaled(reflection, -1),
                                    complex_conjugate(lower.taps[q - l - 1]));
    }
    predictor stable; /* rounding must not leave a model that a receiver refuses */
    if (softbit_predictor_from_model(&stable, &made, order) != SOFTBIT_OK)
        return SOFTBIT_ERR_AUTOCORRELATION;
    *model = made;
    return SOFTBIT_OK;
}
