/* The search for primary synchronisation signals over time, frequency and clock error. */
#ifndef SOFTBIT_CLI_CELLS_PRIMARY_H
#define SOFTBIT_CLI_CELLS_PRIMARY_H

#include "cli/cells/cell.h"

/* Half of this away, a correlation has lost 0.9 dB. */
enum { FREQUENCY_STEP_HZ = 7500 };

typedef struct {
    uint32_t root;     /* the cell's identity modulo 3 */
    recurrence timing; /* of the symbol's start, after its prefix */
    double score;      /* the correlation's power, over its mean */
} primary_peak;

typedef struct primary_search primary_search;

primary_search *primary_create(double most_offset_hz, const softbit_backend *backend);
void primary_destroy(primary_search *self);

/* The peaks that noise would seldom give, strongest first. They last until the next call. Many are
 * echoes: at another frequency, a Zadoff-Chu sequence looks like itself at another time.
 * Unless `carrier_hz` is NULL, only the frequencies next to it are tried. */
const primary_peak *primary_peaks(primary_search *self, size_t *count, window in,
                                  const double *carrier_hz);

/* In Q12. */
void primary_signal(const softbit_backend *backend, softbit_ci16 subcarriers[SYNC_SUBCARRIERS],
                    uint32_t root);

#endif
