/* Takes from a window what cannot be a cell's middle subcarriers: steady tones, such as a radio's
 * own spurs, and all that lies outside their band. */
#ifndef SOFTBIT_CLI_CELLS_CLEANER_H
#define SOFTBIT_CLI_CELLS_CLEANER_H

#include "cli/cells/cell.h"

typedef struct cleaner cleaner;

cleaner *cleaner_create(double most_offset_hz, softbit_isa isa);
void cleaner_destroy(cleaner *self);

/* Of up to WINDOW samples, which it may conjugate. The result lasts until the next call. */
window cleaned(cleaner *self, const softbit_cf64 *samples, size_t count, bool conjugate);

#endif
