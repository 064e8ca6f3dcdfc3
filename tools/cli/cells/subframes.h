/* A cell's subframes 0 and 5, which every cell sends, as grids of the middle 72 subcarriers. */
#ifndef SOFTBIT_CLI_CELLS_SUBFRAMES_H
#define SOFTBIT_CLI_CELLS_SUBFRAMES_H

#include <softbit/equalise.h>
#include <softbit/ofdm.h>
#include <softbit/signal.h>

#include "cli/cells/cell.h"

enum {
    SUBCARRIERS = 72,
    MOST_SYMBOLS = 14,
    PILOT_SPACING = 6,
    ROW_PILOTS = 12,
    MOST_PILOT_ROWS = 4
};

typedef struct {
    const softbit_backend *backend;
    softbit_shifter *shifter;
    softbit_resampler *resampler;
    softbit_ofdm *demodulators[2]; /* for the normal and the extended prefix */
} subframe_reader;

subframe_reader subframe_reader_open(const softbit_backend *backend);
void subframe_reader_close(subframe_reader *reader);

static inline uint32_t slot_symbols(const cell_sync *sync) { return sync->extended ? 6 : 7; }

/* The half frames that may have a part in the window are those below this. */
ptrdiff_t count_halves(window in, const cell_sync *sync);

/* The subframe that starts a half frame, at a scale of its own. False if it misses the window. */
bool read_subframe(subframe_reader *reader, softbit_ci16 grid[MOST_SYMBOLS][SUBCARRIERS], window in,
                   const cell_sync *sync, ptrdiff_t half);

typedef struct {
    size_t rows;
    softbit_pilot_place places[MOST_PILOT_ROWS];
    softbit_ci16 values[MOST_PILOT_ROWS][ROW_PILOTS];
} pilots;

/* One port's, in the subframe that starts a half frame. */
pilots pilots_of(const softbit_backend *backend, const cell_sync *sync, ptrdiff_t half,
                 uint32_t port);

/* Corrects the frequency, by up to 2.3 kHz, from the pilots. Returns by how many standard
 * deviations they stand above those of a cell that is not there. */
double tune_to_pilots(subframe_reader *reader, cell_sync *sync, window in);

#endif
