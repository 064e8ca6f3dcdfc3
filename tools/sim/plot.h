/* Results as a chart. */
#ifndef SOFTBIT_SIM_PLOT_H
#define SOFTBIT_SIM_PLOT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    json_t *results;
    const char *name; /* its file's, for messages */
    bool table;       /* the results are from curve_table_read() */
} plot_source;

/* `keys` lists what to draw, as "fer,ber". NULL takes what suits the results, as it does for the
 * title. Fails for a key that no source has, and for sources with different x axes. */
void plot_results(FILE *svg, const plot_source *sources, size_t count, const char *keys,
                  const char *title);

#endif
