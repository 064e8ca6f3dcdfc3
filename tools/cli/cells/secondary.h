/* From a primary synchronisation signal to the cells whose secondary signal goes with it. */
#ifndef SOFTBIT_CLI_CELLS_SECONDARY_H
#define SOFTBIT_CLI_CELLS_SECONDARY_H

#include "cli/cells/primary.h"

enum { MOST_MATCHES = 3 };

typedef struct {
    cell_sync sync;
    double ambiguity_hz; /* the frequency is known only up to multiples of this */
    double score;        /* noise has a mean of 1, and a perfect match 124 */
} secondary_match;

typedef struct secondary_search secondary_search;

secondary_search *secondary_create(const softbit_backend *backend);
void secondary_destroy(secondary_search *self);

/* Returns the number of likely matches, and gives them best first. Synchronised cells may share a
 * primary signal. */
size_t secondary_matches(secondary_search *self, secondary_match matches[MOST_MATCHES], window in,
                         const primary_peak *peak);

#endif
