/* Benchmark results as a table, a case at a time. */
#ifndef SOFTBIT_CLI_SPEED_TABLE_H
#define SOFTBIT_CLI_SPEED_TABLE_H

#include "cli/speed/timing.h"

typedef struct {
    const json_t *report;
    /* Rates alone take a line for each case, and a column for each of this plan's contenders. With
     * NULL, or with more figures, each result has a line. */
    const timing_plan *plan;
    bool with_ratios;
    bool started;
} speed_table;

/* `results` is an array of those of one case. */
void speed_table_add(speed_table *table, const json_t *results);

#endif
