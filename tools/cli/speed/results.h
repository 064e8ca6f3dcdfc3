/* The results of `softbit bench`, as it prints and saves them. docs/benchmarks.md has the keys. */
#ifndef SOFTBIT_CLI_SPEED_RESULTS_H
#define SOFTBIT_CLI_SPEED_RESULTS_H

#include <jansson.h>

#include "base/names.h"

/* A report on this machine, with no results yet. It takes over the keys of `about`. */
json_t *speed_report_new(json_t *about);
/* Or fails. What it said of a baseline is dropped. */
json_t *speed_report_load(const char *path);

/* "" or NaN if there is none. */
const char *speed_text(const json_t *object, const char *key);
double speed_figure(const json_t *object, const char *key);
/* KERNEL/CASE. */
phrase speed_name(const json_t *result);

/* If the baseline report has the same case and instruction set, adds the result's ratios to it. */
void speed_compare(json_t *result, const json_t *baseline);

#endif
