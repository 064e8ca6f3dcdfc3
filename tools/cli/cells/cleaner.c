#include "cli/cells/cleaner.h"

#include <stdlib.h>
#include <string.h>

#include "cli/cells/spectrum.h"

enum {
    HOP = BINS / 2,
    MOST_BLOCKS = WINDOW / HOP + 2, /* block b starts at (b - 1) HOP */
    HALF_BAND_HZ = 570000,          /* 36 subcarriers, and the skirt of the last */
    USUAL_BAND_HZ = 720000,         /* any less would cut off enough of the skirts to show */
    /* A subcarrier is 32 bins wide, so a bin that stands this far above most of its neighbours
     * holds a tone. */
    NEIGHBOURS = 16,
    TONE_RATIO = 5,
    CLIPPED_BLOCKS = 6, /* a click must not leave the rest of the window without bits */
};

struct cleaner {
    spectrum *transform;
    size_t kept_bins; /* on each side of 0 Hz */
    softbit_ci16 bins[MOST_BLOCKS][BINS];
    double units[MOST_BLOCKS];
    double gains[BINS];
    softbit_cf64 sum[(MOST_BLOCKS + 1) * HOP];
    softbit_ci16 fixed[WINDOW + 2 * MARGIN];
};

cleaner *cleaner_create(double most_offset_hz, softbit_isa isa) {
    cleaner *self = ALLOCATE(cleaner, 1);
    self->transform = spectrum_create(isa);
    self->kept_bins =
        (size_t)(fmax(HALF_BAND_HZ + most_offset_hz, USUAL_BAND_HZ) * BINS / BASE_RATE);
    return self;
}

void cleaner_destroy(cleaner *self) {
    spectrum_destroy(self->transform);
    free(self);
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double ranked(double *values, size_t count, size_t rank) {
    qsort(values, count, sizeof *values, by_size);
    return values[rank];
}

/* Each block counts alike in the average, so that a loud burst does not hide a tone. */
static void choose_gains(cleaner *self, size_t blocks) {
    double power[BINS] = {0};
    for (size_t b = 0; b < blocks; b++) {
        double energy = 1;
        for (size_t i = 0; i < BINS; i++)
            energy += c_power(c_of(self->bins[b][i]));
        for (size_t i = 0; i < BINS; i++)
            power[i] += c_power(c_of(self->bins[b][i])) * (1 / energy);
    }
    for (size_t i = 0; i < BINS; i++) {
        double near[2 * NEIGHBOURS + 1];
        for (size_t j = 0; j < COUNT_OF(near); j++)
            near[j] = power[(i + j + BINS - NEIGHBOURS) % BINS];
        const double usual = ranked(near, COUNT_OF(near), NEIGHBOURS);
        self->gains[i] = min_size(i, BINS - i) > self->kept_bins ? 0
                         : power[i] > TONE_RATIO * usual         ? usual / power[i]
                                                                 : 1;
    }
}

/* Returns the peak of the block's first half, which is then complete. */
static double add_block(cleaner *self, size_t b) {
    softbit_ci16 *bins = self->bins[b];
    softbit_cf64 *sum = self->sum + b * HOP;
    for (size_t i = 0; i < BINS; i++)
        if (self->gains[i] < 1)
            bins[i] = c_rounded(c_of(bins[i]), self->gains[i]);
    int exponent;
    KERNEL(softbit_fft_inverse(self->transform->fft, bins, &exponent, bins, BINS, 1,
                               SOFTBIT_EXPONENT_AUTO));
    const double unit = ldexp(self->units[b], exponent);
    for (size_t i = 0; i < BINS; i++)
        sum[i] = c_add(sum[i], c_scale(c_of(bins[i]), unit * self->transform->taper[i]));
    double peak = 0;
    for (size_t i = 0; i < HOP; i++)
        peak = c_peak(sum[i]) > peak ? c_peak(sum[i]) : peak;
    return peak;
}

window cleaned(cleaner *self, const softbit_cf64 *samples, size_t count, bool conjugate) {
    const size_t blocks = divide_up(count, HOP) + 1;
    for (size_t b = 0; b < blocks; b++) {
        for (size_t i = 0; i < BINS; i++) {
            const size_t n = b * HOP + i - HOP; /* which wraps before the start */
            self->transform->block[i] = n < count ? samples[n] : (softbit_cf64){0, 0};
        }
        self->units[b] = spectrum_transform(self->transform, self->bins[b]);
    }
    choose_gains(self, blocks);
    memset(self->sum, 0, (blocks + 1) * HOP * sizeof *self->sum);
    double peaks[MOST_BLOCKS];
    for (size_t b = 0; b < blocks; b++)
        peaks[b] = add_block(self, b);

    const double peak = ranked(peaks, blocks, blocks - min_size(blocks, CLIPPED_BLOCKS + 1));
    const double gain = peak > 0 ? 0x1p13 / peak : 0;
    softbit_ci16 *fixed = self->fixed + MARGIN;
    for (size_t n = 0; n < count; n++)
        fixed[n] = c_rounded(conjugate ? c_conj(self->sum[HOP + n]) : self->sum[HOP + n], gain);
    memset(fixed + count, 0, MARGIN * sizeof *fixed);
    return (window){fixed, count};
}
