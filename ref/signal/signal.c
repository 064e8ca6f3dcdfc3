#include <math.h>
#include <softbit/ref/signal.h>

#include "spec/signal/rates.h"

static const double pi = 3.14159265358979323846;

softbit_status softbit_ref_shift(softbit_cf64 *shifted, const softbit_cf64 *samples, size_t count,
                                 double step, double phase) {
    if (!shifted || !samples)
        return SOFTBIT_ERR_NULL;
    for (size_t n = 0; n < count; n++) {
        const double angle = 2 * pi * fmod(phase + (double)n * step, 1);
        const double c = cos(angle), s = sin(angle);
        const softbit_cf64 x = samples[n];
        shifted[n] = (softbit_cf64){x.re * c - x.im * s, x.re * s + x.im * c};
    }
    return SOFTBIT_OK;
}

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12; k++) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

/* At a time t, in units of 1 / bandwidth; times the window's peak. */
static double windowed_sinc(double t, double taps) {
    const double u = 2 * t / taps;
    if (fabs(u) >= 1)
        return 0;
    return (t == 0 ? 1 : sin(pi * t) / (pi * t)) * bessel_i0(KAISER_BETA * sqrt(1 - u * u));
}

softbit_status softbit_ref_resample(softbit_cf64 *resampled, size_t *written,
                                    const softbit_cf64 *samples, size_t count,
                                    const softbit_resampler_config *given, int32_t drift_ppb) {
    if (!resampled || !written || !samples)
        return SOFTBIT_ERR_NULL;
    softbit_resampler_config config;
    TRY(softbit_read_resampler_config(&config, given));
    TRY(check_drift(drift_ppb));
    const double true_rate = config.input_rate * (1 + drift_ppb / 1e9);
    const double band = (double)config.bandwidth / config.input_rate;
    const double reach = config.taps / (2 * band), gain = band / bessel_i0(KAISER_BETA);
    for (*written = 0;; ++*written) {
        const double time = (double)*written * true_rate / config.output_rate;
        if (time >= (double)count)
            return SOFTBIT_OK;
        softbit_cf64 sum = {0, 0};
        for (size_t k = (size_t)fmax(time - reach, 0); k < count && (double)k < time + reach; k++) {
            const double tap = gain * windowed_sinc((time - (double)k) * band, config.taps);
            sum.re += tap * samples[k].re;
            sum.im += tap * samples[k].im;
        }
        resampled[*written] = sum;
    }
}

softbit_status softbit_ref_correlate(softbit_cf64 *correlation, const softbit_cf64 *samples,
                                     const softbit_cf64 *pattern, size_t count, size_t length) {
    if (!correlation || !samples || !pattern)
        return SOFTBIT_ERR_NULL;
    if (length > SOFTBIT_CORRELATOR_MAX_LENGTH)
        return SOFTBIT_ERR_PATTERN;
    double weight = 0;
    for (size_t k = 0; k < length; k++)
        weight += fabs(pattern[k].re) + fabs(pattern[k].im);
    if (weight == 0)
        return SOFTBIT_ERR_PATTERN;
    for (size_t n = 0; n < count; n++) {
        softbit_cf64 sum = {0, 0};
        for (size_t k = 0; k < length; k++) {
            const softbit_cf64 x = samples[n + k], p = pattern[k];
            sum.re += x.re * p.re + x.im * p.im;
            sum.im += x.im * p.re - x.re * p.im;
        }
        correlation[n] = (softbit_cf64){sum.re / weight, sum.im / weight};
    }
    return SOFTBIT_OK;
}
