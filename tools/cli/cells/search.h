/* The whole search, and the list of what it finds. */
#ifndef SOFTBIT_CLI_CELLS_SEARCH_H
#define SOFTBIT_CLI_CELLS_SEARCH_H

#include "cli/cells/baseband.h"

typedef struct {
    /* For free(). The strongest is first, and those that did not decode are last. */
    found_cell *cells;
    size_t count, decoded;
    bool swapped; /* I and Q are, which mirrors the spectrum */
} cell_list;

/* Times and frequencies in the list are those of the stream. */
cell_list search_cells(baseband *stream, double most_offset_hz, const softbit_backend *backend);

#endif
