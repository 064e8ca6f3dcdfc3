/* Speed against size, for each instruction set. */
#ifndef SOFTBIT_CLI_SPEED_PLOT_H
#define SOFTBIT_CLI_SPEED_PLOT_H

#include <jansson.h>
#include <stdio.h>

/* A panel for each series of cases whose names differ only in a size. A case that is in no series
 * is drawn only if there is none. */
void plot_speeds(FILE *svg, const json_t *report);

#endif
