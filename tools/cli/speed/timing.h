/* Times one benchmark case on each of several implementations. */
#ifndef SOFTBIT_CLI_SPEED_TIMING_H
#define SOFTBIT_CLI_SPEED_TIMING_H

#include <jansson.h>

#include "bench/case.h"

enum { MOST_CONTENDERS = 8, MOST_CALLS = 10000000 };

typedef struct {
    enum { BUILT_IN, REFERENCE, USER_LIBRARY } kind;
    const softbit_backend *backend;
} contender;

/* An instruction set's, "ref" or "library". */
const char *contender_name(const contender *which);

typedef struct {
    contender contenders[MOST_CONTENDERS];
    size_t count;
    double seconds; /* for each contender's rate */
    bool latency;
    size_t calls; /* to time singly, warm and again cold; 0 for as many as fit */
} timing_plan;

/* Call it first. It returns how the times are taken, as keys of a results file. */
json_t *timing_start(const timing_plan *plan);
void timing_stop(void);

/* An array with a result for each contender that has such a call. */
json_t *time_case(const timing_plan *plan, const bench_case *which);

#endif
