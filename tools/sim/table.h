/* The table that a run prints: a row for each finished point and, on a terminal, a live one. */
#ifndef SOFTBIT_SIM_TABLE_H
#define SOFTBIT_SIM_TABLE_H

#include "sim/results.h"

typedef struct {
    FILE *stream; /* NULL: print nothing */
    bool live;
    double drawn_at;
} sim_table;

/* Prints the heading. */
sim_table sim_table_open(FILE *stream, const sim_curve *curve);
void sim_table_progress(sim_table *table, const sim_curve *curve, size_t index);
void sim_table_row(const sim_table *table, sim_curve *curve, size_t index);
/* A loss needs its neighbours, so the last word on each comes after the whole curve. */
void sim_table_close(const sim_table *table, sim_curve *curve);

#endif
