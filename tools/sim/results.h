/* A curve's points so far, and its stored forms. docs/simulation.md describes the format. */
#ifndef SOFTBIT_SIM_RESULTS_H
#define SOFTBIT_SIM_RESULTS_H

#include "io/input.h"
#include "sim/engine.h"
#include "sim/parameters.h"
#include "sim/scenario.h"

#define SIM_FORMAT "softbit-sim"
enum { SIM_FORMAT_VERSION = 1 };

typedef struct {
    sim_point counts;
    double exact[SIM_MOST_FIGURES]; /* the figures of that kind, once `has_exact` */
    bool has_exact;
} sim_result;

typedef struct {
    const char *scenario, *label; /* the label may be NULL */
    const char *axis;             /* "ebn0_db" or "snr_db" */
    json_t *parameters;
    json_t *inputs, *kernels; /* see digests.h */
    const sim_link *link;
    sim_limits limits;
    unsigned threads, ranks;
    sim_result *points;
    size_t count;
} sim_curve;

/* The points that have begun. */
json_t *sim_curve_json(sim_curve *curve);
json_t *sim_point_json(sim_curve *curve, size_t index);

/* Reads a results file of a known version, or fails. It closes the input. */
json_t *sim_results_load(input *file);

/* Takes over the counts in a results file. Fails unless going on from them ends as a fresh run of
 * this curve would. */
void sim_curve_resume(sim_curve *curve, const invocation *call, const char *path);

/* A row for each point, under a row of keys. */
void sim_results_write_csv(FILE *csv, const json_t *results);

#endif
