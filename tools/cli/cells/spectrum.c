#include "cli/cells/spectrum.h"

#include <stdlib.h>

spectrum *spectrum_create(softbit_isa isa) {
    spectrum *of = ALLOCATE(spectrum, 1);
    const softbit_fft_config config = {.size = sizeof config, .isa = isa, .max_points = BINS};
    KERNEL(softbit_fft_create(&of->fft, &config));
    for (size_t i = 0; i < BINS; i++)
        of->taper[i] = sin(TURN * ((double)i + 0.5) / (2 * BINS));
    return of;
}

void spectrum_destroy(spectrum *of) {
    if (of)
        softbit_fft_destroy(of->fft);
    free(of);
}

double spectrum_transform(spectrum *of, softbit_ci16 bins[BINS]) {
    double peak = 0;
    for (size_t i = 0; i < BINS; i++) {
        const double size = c_peak(of->block[i]) * of->taper[i];
        peak = size > peak ? size : peak;
    }
    const double gain = peak > 0 ? INT16_MAX / peak : 1;
    for (size_t i = 0; i < BINS; i++)
        bins[i] = c_rounded(of->block[i], gain * of->taper[i]);
    int exponent;
    KERNEL(softbit_fft_forward(of->fft, bins, &exponent, bins, BINS, 1, SOFTBIT_EXPONENT_AUTO));
    return ldexp(1 / gain, exponent);
}

void spectrum_add(spectrum *of, const softbit_cf32 *samples, size_t count) {
    for (size_t n = 0; n < count; n++) {
        of->block[of->filled++] = c_wide(samples[n]);
        if (of->filled < BINS)
            continue;
        of->filled = 0;
        softbit_ci16 bins[BINS];
        const double unit = spectrum_transform(of, bins);
        for (size_t i = 0; i < BINS; i++)
            of->power[i] += c_power(c_scale(c_of(bins[i]), unit));
    }
}
