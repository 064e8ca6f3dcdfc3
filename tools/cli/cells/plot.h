#ifndef SOFTBIT_CLI_CELLS_PLOT_H
#define SOFTBIT_CLI_CELLS_PLOT_H

#include <stdio.h>

#include "cli/cells/search.h"

/* The recording's spectrum, and the broadcast channels of its strongest cells, as SVG. */
void plot_cells(FILE *svg, const spectrum *whole, double sample_rate, const cell_list *found);

#endif
