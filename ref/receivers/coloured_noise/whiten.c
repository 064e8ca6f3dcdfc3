/* With the residuals d = y - m, each symbol's estimate is the x that makes the frame likeliest when
 * y - x stands in place of its own residual. The prediction errors are linear in x, so that is a
 * weighted least-squares problem in one unknown. */
#include <math.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/whitener.h>
#include <stdlib.h>

#include "predictor.h"
#include "spec/coloured_noise/whitening.h"

static softbit_noise_model fit_model(const double complex *residual, size_t count) {
    softbit_cf64 correlation[MOST_ORDER + 1] = {{0}};
    for (size_t lag = 0; lag <= MOST_ORDER; lag++)
        for (size_t t = lag; t < count; t++) {
            const double complex product = residual[t] * conj(residual[t - lag]) / (double)count;
            correlation[lag].re += creal(product);
            correlation[lag].im += cimag(product);
        }
    softbit_noise_model best = {.size = sizeof best, .noise_variance = (float)correlation[0].re};
    double least = best.noise_variance;
    for (size_t order = 1; order <= MOST_ORDER; order++) {
        softbit_noise_model model;
        ref_predictor p;
        if (softbit_ref_noise_model_design(&model, correlation, order) != SOFTBIT_OK ||
            softbit_ref_predictor_from_model(&p, &model) != SOFTBIT_OK)
            break;
        const double error = p.v[order] * pow(1 + TAP_EVIDENCE / (double)count, (double)order);
        if (error < least) {
            least = error;
            best = model;
        }
    }
    return best;
}

/* How far the likeliest x lies from m, at symbol i. */
static double complex correction(const ref_predictor *p, const double complex *residual, size_t i,
                                 size_t count) {
    double complex sum = 0;
    double weight = 0;
    for (size_t t = i; t < count && t <= i + MOST_ORDER; t++) {
        const size_t q = min_size(t, MOST_ORDER);
        double complex error = 0;
        for (size_t l = 0; l <= q; l++)
            error += p->a[q][l] * residual[t - l];
        sum += conj(p->a[q][t - i]) * error / p->v[q];
        weight += power_of(p->a[q][t - i]) / p->v[q];
    }
    return sum / weight;
}

/* `estimates` come as the soft symbols. */
static softbit_status cancel_noise(softbit_cf64 *estimates, softbit_noise_model *model,
                                   double complex *residual, const softbit_cf64 *samples,
                                   size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (isnan(samples[i].re) || isnan(samples[i].im))
            return SOFTBIT_ERR_NAN;
        residual[i] =
            softbit_ref_coloured_sample(samples[i]) - (estimates[i].re + I * estimates[i].im);
    }
    *model = fit_model(residual, count);
    ref_predictor p;
    TRY(softbit_ref_predictor_from_model(&p, model));
    for (size_t i = 0; i < count; i++) {
        const double complex step = correction(&p, residual, i, count);
        estimates[i] = (softbit_cf64){estimates[i].re + creal(step), estimates[i].im + cimag(step)};
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_whiten(double *llr, softbit_noise_model *model,
                                  const softbit_cf64 *samples, const double *priors, size_t count,
                                  const softbit_constellation *constellation) {
    if (!llr || !samples)
        return SOFTBIT_ERR_NULL;
    TRY(check_whitening(count, SOFTBIT_WHITENER_MAX_SYMBOLS, constellation));
    softbit_cf64 *estimates = calloc(count + 1, sizeof *estimates);
    double complex *residual = calloc(count + 1, sizeof *residual);
    const softbit_ref_demap_options demap = {.size = sizeof demap, .priors = priors};
    softbit_noise_model unwanted;
    double variance = 0;
    softbit_status status = estimates && residual ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
    if (status == SOFTBIT_OK && priors)
        status = softbit_ref_soft_map(estimates, NULL, priors, count, constellation);
    if (status == SOFTBIT_OK)
        status = cancel_noise(estimates, model ? model : &unwanted, residual, samples, count);
    if (status == SOFTBIT_OK)
        status = softbit_ref_estimate_noise(&variance, estimates, count, constellation);
    if (status == SOFTBIT_OK)
        status = softbit_ref_demap(llr, estimates, count, constellation, variance, &demap);
    free(residual);
    free(estimates);
    return status;
}
