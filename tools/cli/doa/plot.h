#ifndef SOFTBIT_CLI_DOA_PLOT_H
#define SOFTBIT_CLI_DOA_PLOT_H

#include <stdio.h>

#include "links/stimuli/doa_finder.h"

/* Draws the latest frame's likelihood over its sector, as SVG. */
void plot_likelihood(FILE *svg, doa_finder *finder, const softbit_doa_result *found);

#endif
