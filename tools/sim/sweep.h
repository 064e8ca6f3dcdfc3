/* The points of a curve, as typed: "0.5,0.6", "0:0.25:2" or a mixture. */
#ifndef SOFTBIT_SIM_SWEEP_H
#define SOFTBIT_SIM_SWEEP_H

#include <stddef.h>

enum { SWEEP_MOST_POINTS = 1000, SWEEP_MOST_DB = 100 };

typedef struct {
    double db[SWEEP_MOST_POINTS]; /* rounded to 1e-9, so that each has a short decimal form */
    size_t count;
} sweep;

/* Or fails, in the name of the option. */
void sweep_parse(sweep *points, const char *text, const char *option_name);

#endif
