/* The whole search, and the list of what it finds. */
#ifndef SOFTBIT_CLI_CELLS_SEARCH_H
#define SOFTBIT_CLI_CELLS_SEARCH_H

#include "cli/cells/baseband.h"

typedef struct {
    found_cell
        *cells; /* for free(). The strongest is first, and those that did not decode are last */
    size_t count, decoded;
} cell_list;

/* Times in the list count from the start of the stream. */
cell_list search_cells(baseband *stream, double most_offset_hz, const softbit_backend *backend);

#endif
