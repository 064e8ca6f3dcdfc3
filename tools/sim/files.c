#include "sim/files.h"

#include <string.h>
#include <sys/stat.h>

#include "io/report.h"
#include "sim/plot.h"

#define CHECKPOINT_SECONDS 1.0

static output *opened(sim_files *files, int which) {
    if (!files->open[which])
        files->open[which] = output_open(files->call, files->paths[which]);
    return files->open[which];
}

static void commit(sim_files *files) {
    outputs_commit();
    memset(files->open, 0, sizeof files->open);
}

void sim_files_begin(sim_files *files, sim_curve *curve) {
    const char *path = files->paths[SIM_RESULTS_FILE];
    if (path && (has_extension(path, ".csv") || has_extension(path, ".svg")))
        fail("-o: found '%s', expected a file for JSON; --csv and --plot write the other forms",
             path);
    for (int i = 0; i < SIM_FILES; i++)
        if (files->paths[i])
            opened(files, i);
    files->takes_standard_output = outputs_use_standard_output();

    if (path)
        output_claim(files->open[SIM_RESULTS_FILE]);
    struct stat status;
    const bool exists = path && stat(path, &status) == 0;
    files->checkpoints = path && output_stream(files->open[SIM_RESULTS_FILE]) != stdout &&
                         (!exists || S_ISREG(status.st_mode));
    if (!files->checkpoints)
        return;
    if (exists && status.st_size > 0)
        sim_curve_resume(curve, files->call, path);
    /* A checkpoint would put every open output in place, and a kill would leave them behind. */
    for (int i = 0; i < SIM_FILES; i++)
        if (files->open[i])
            output_discard(files->open[i]);
    memset(files->open, 0, sizeof files->open);
    files->saved_at = sim_now() - 0.75 * CHECKPOINT_SECONDS;
}

void sim_files_checkpoint(sim_files *files, sim_curve *curve) {
    if (!files->checkpoints || sim_now() - files->saved_at < CHECKPOINT_SECONDS)
        return;
    json_t *results = sim_curve_json(curve);
    write_json(opened(files, SIM_RESULTS_FILE), results);
    commit(files);
    json_decref(results);
    files->saved_at = sim_now();
}

void sim_files_finish(sim_files *files, json_t *results) {
    if (files->paths[SIM_RESULTS_FILE])
        write_json(opened(files, SIM_RESULTS_FILE), results);
    if (files->checkpoints) /* first, so that a plot that fails loses no work */
        commit(files);
    if (files->paths[SIM_CSV_FILE])
        sim_results_write_csv(output_stream(opened(files, SIM_CSV_FILE)), results);
    if (files->paths[SIM_PLOT_FILE])
        plot_results(output_stream(opened(files, SIM_PLOT_FILE)),
                     &(plot_source){.results = results, .name = ""}, 1, NULL, NULL);
    commit(files);
    outputs_release();
}
