#include <complex.h>
#include <math.h>
#include <softbit/ref/equalise.h>

#include "spec/equalise/arguments.h"

static double complex value(softbit_cf64 x) { return x.re + I * x.im; }
static double squared(double complex x) { return creal(x) * creal(x) + cimag(x) * cimag(x); }

static softbit_status check_variances(const double *variances, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!(variances[i] >= 0))
            return SOFTBIT_ERR_NOISE_VARIANCE;
    return SOFTBIT_OK;
}

/* A symbol is seen as y = h x + n at each antenna, and in Alamouti's code once more, in the
 * conjugate of the pair's other element. */
softbit_status softbit_ref_combine(softbit_cf64 *estimates, double *variances,
                                   const softbit_cf64 *samples, const softbit_cf64 *channels,
                                   const double *noise_variances, size_t count, size_t stride,
                                   size_t antennas, size_t ports) {
    if (!estimates || !variances || !samples || !channels || !noise_variances)
        return SOFTBIT_ERR_NULL;
    TRY(check_combining(count, stride, antennas, ports));
    TRY(check_variances(noise_variances, antennas));
    const double amplitude = ports > 1 ? sqrt(0.5) : 1;
    for (size_t i = 0; i < count; i++) {
        const size_t port = ports == 4 ? i / 2 % 2 : 0, second_port = port + ports / 2;
        double complex matched = 0;
        double snr = 0;
        for (size_t a = 0; a < antennas; a++) {
            const double noise = fmax(noise_variances[a], 0x1p-100);
            double complex h = amplitude * value(channels[(port * antennas + a) * stride + i]);
            matched += conj(h) * value(samples[a * stride + i]) / noise;
            snr += squared(h) / noise;
            if (ports == 1)
                continue;
            h = (i % 2 ? -amplitude : amplitude) *
                conj(value(channels[(second_port * antennas + a) * stride + (i ^ 1)]));
            matched += conj(h) * conj(value(samples[a * stride + (i ^ 1)])) / noise;
            snr += squared(h) / noise;
        }
        variances[i] = snr > 0 ? 1 / snr : INFINITY;
        estimates[i] = snr > 0 ? (softbit_cf64){creal(matched) / snr, cimag(matched) / snr}
                               : (softbit_cf64){0, 0};
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_equalise_sc_fdma(softbit_cf64 *weighted, double *symbol_variances,
                                            const softbit_cf64 *estimates, const double *variances,
                                            size_t subcarriers, size_t symbols) {
    if (!weighted || !symbol_variances || !estimates || !variances)
        return SOFTBIT_ERR_NULL;
    TRY(check_variances(variances, symbols * subcarriers));
    for (size_t at = 0; at < symbols * subcarriers; at += subcarriers) {
        double mean = 0;
        for (size_t k = at; k < at + subcarriers; k++)
            mean += 1 / (1 + variances[k]);
        mean /= (double)subcarriers;
        for (size_t k = at; k < at + subcarriers; k++) {
            const double weight = mean > 0 ? 1 / (1 + variances[k]) / mean : 0;
            weighted[k] = (softbit_cf64){weight * estimates[k].re, weight * estimates[k].im};
            symbol_variances[k] = mean > 0 ? 1 / mean - 1 : INFINITY;
        }
    }
    return SOFTBIT_OK;
}
