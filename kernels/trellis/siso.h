/* The trellis decoder inside: its tables, its workspace, and one call's work.
 *
 * It has two kernels. siso_lanes.simd.c puts a window in each lane, and takes any trellis;
 * siso_states.simd.c puts the states of a large shift register in the lanes. A row is one step of
 * a window, counted from the start of its warm-up. */
#ifndef SOFTBIT_TRELLIS_SISO_H
#define SOFTBIT_TRELLIS_SISO_H

#include "core/arena.h"
#include "simd/dispatch.h"
#include "trellis/plan.h"

/* ---- Windows in lanes. Every offset counts int16 values: a vector's index times its lanes. ----
 */

/* A branch, seen from one of its states: the other state, and its class. */
typedef struct {
    uint32_t state, cost;
} branch_link;

typedef struct {
    uint32_t target;
    branch_link link;
} extra_link;

/* The branches into each state, or out of it. A missing one leads to an extra state, which is
 * always impossible, through an extra class, which costs nothing. */
typedef struct {
    branch_link *pairs; /* [states][2] */
    extra_link *extras; /* of states with more than two */
    size_t extra_count;
} branch_fan;

typedef struct {
    uint32_t from, to;
} branch_edge;

/* Branches that always cost the same. Classes of one label are adjacent. */
typedef struct {
    uint32_t edge_end; /* its edges follow those of the class before */
    uint16_t label, metric;
    int16_t cost;
    bool ends_label;
    int16_t weights_q15[SOFTBIT_TRELLIS_MAX_WEIGHTS];
} branch_class;

enum { STAGE_VALUES = 128 }; /* per lane, on their way to or from a transpose */

typedef struct {
    branch_fan into, out_of;
    branch_class *classes;
    branch_edge *edges;
    uint16_t *labels;
    size_t class_count, label_count;

    /* Arrays of vectors */
    int16_t *values[STREAMS];   /* [rows][width] */
    int16_t *soft[BIT_STREAMS]; /* [window][width] */
    int16_t *alpha;             /* [window + 1][states + 1] */
    int16_t *beta;              /* [SISO_PERIOD + 1][states + 1] */
    int16_t *gamma;             /* [SISO_PERIOD][classes + 1] */
    int16_t *label_sums;        /* [labels][SISO_PERIOD] */
    int16_t *stage;             /* [STAGE_VALUES] */
} lanes_engine;

/* ---- States in lanes. Branch w * states + s leaves state s and shifts w in. ---- */

typedef struct {
    int16_t *costs;            /* [branches] */
    int16_t *factors[STREAMS]; /* [width][branches] -1 where a bit is 1, else 0; or the weights */

    int16_t *values[STREAMS];   /* [rows][width] */
    int16_t *soft[BIT_STREAMS]; /* [window][width] */
    int16_t *alpha;             /* [window + 1][states] */
    int16_t *beta;              /* [2][states] */
    int16_t *paths;             /* [branches] */
    int16_t *sums;              /* [label bits][2][lanes] vectors, not yet summed across lanes */
} states_engine;

typedef struct {
    const int16_t *values[STREAMS]; /* NULL for zeros */
    const int16_t *start_costs, *end_costs;
    softbit_ends ends;
    size_t steps, blocks;

    softbit_llr *soft[BIT_STREAMS]; /* each [blocks][kept_steps][width], or NULL */
    uint8_t *decisions;             /* of a single input bit, packed block by block; or NULL */
    size_t kept_steps;

    softbit_siso_options options;
    siso_plan plan;
} siso_job;

struct softbit_siso {
    const softbit_backend *backend;
    trellis_shape shape;
    softbit_siso_config config;
    lanes_engine lanes;
    states_engine states;
};

typedef struct {
    size_t lanes;
    void (*run)(const softbit_siso *siso, const siso_job *job);
} siso_kernel;

typedef siso_kernel siso_lanes_kernel, siso_states_kernel;
SIMD_DECLARE(siso_lanes_kernel);
SIMD_DECLARE(siso_states_kernel);

/* The most classes that a trellis of this shape can have. */
size_t softbit_siso_most_classes(const trellis_shape *shape);
void softbit_siso_fill_lanes_tables(lanes_engine *engine, const softbit_trellis *trellis,
                                    const trellis_shape *shape, size_t lanes);
void softbit_siso_fill_states_tables(const states_engine *engine, const softbit_trellis *trellis,
                                     const trellis_shape *shape);

/* Plans the job, whose other fields are checked, and runs it. */
softbit_status softbit_siso_run(const softbit_siso *siso, siso_job *job);

#endif
