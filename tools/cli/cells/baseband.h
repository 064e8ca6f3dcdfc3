/* From a recording at any rate and level to overlapping windows at 1.92e6, without its DC. */
#ifndef SOFTBIT_CLI_CELLS_BASEBAND_H
#define SOFTBIT_CLI_CELLS_BASEBAND_H

#include <softbit/signal.h>

#include "cli/cells/spectrum.h"
#include "io/sample_source.h"

typedef struct {
    softbit_cf64 *samples; /* the window */
    size_t count;
    uint64_t first; /* its place in the stream */

    sample_source *from;
    spectrum *whole; /* or NULL */
    uint64_t taken, limit;
    bool ended;
    size_t piece, held; /* the inputs that are read at once; the outputs that `samples` holds */
    softbit_cf32 *raw;
    softbit_ci16 *fixed, *resampled;
    softbit_resampler *resampler;
    softbit_cf64 dc;
    double gain;
    unsigned dc_pieces, quiet_pieces;
} baseband;

/* It reads at most `limit` samples, and adds them to `whole` unless that is NULL. */
baseband baseband_open(sample_source *from, uint32_t rate, uint64_t limit, spectrum *whole,
                       softbit_isa isa);
void baseband_close(baseband *stream);

/* Moves the window on. False if there are no more samples. */
bool baseband_advance(baseband *stream);

#endif
