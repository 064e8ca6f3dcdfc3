/* Spectra of short blocks at any level, and their average. */
#ifndef SOFTBIT_CLI_CELLS_SPECTRUM_H
#define SOFTBIT_CLI_CELLS_SPECTRUM_H

#include <softbit/fft.h>

#include "cli/cells/cell.h"

enum { BINS = 2048 };

typedef struct {
    softbit_fft *fft;
    double taper[BINS]; /* half a sine: the squares of blocks that overlap by half add up to 1 */
    double power[BINS]; /* the sum of what spectrum_add() has seen, from 0 Hz up */
    softbit_cf64 block[BINS];
    size_t filled;
} spectrum;

spectrum *spectrum_create(softbit_isa isa);
void spectrum_destroy(spectrum *of);

/* Transforms `of->block` under the taper, and returns what 1 stands for in the bins. */
double spectrum_transform(spectrum *of, softbit_ci16 bins[BINS]);

/* Adds a stream's next samples to the sum. */
void spectrum_add(spectrum *of, const softbit_cf32 *samples, size_t count);

#endif
