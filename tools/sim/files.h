/* The files of a run. A regular results file is claimed and read at the start, and replaced as the
 * run goes; everything else is written at the end. */
#ifndef SOFTBIT_SIM_FILES_H
#define SOFTBIT_SIM_FILES_H

#include "io/output.h"
#include "sim/results.h"

enum { SIM_RESULTS_FILE, SIM_CSV_FILE, SIM_PLOT_FILE, SIM_FILES };

typedef struct {
    const invocation *call;
    const char *paths[SIM_FILES]; /* NULL for one that is not wanted */
    output *open[SIM_FILES];
    bool checkpoints;
    bool takes_standard_output;
    double saved_at;
} sim_files;

/* Resumes the curve if there are earlier results, and fails now if a file cannot be written. */
void sim_files_begin(sim_files *files, sim_curve *curve);
/* Saves the results, if a second has passed since the last time. */
void sim_files_checkpoint(sim_files *files, sim_curve *curve);
void sim_files_finish(sim_files *files, json_t *results);

#endif
