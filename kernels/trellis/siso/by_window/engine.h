/* The tables and arrays of the kernel that gives each lane a window, and takes any trellis. A row
 * is one step of every window, counted from the start of the warm-up:
 *
 *     row        0 ......... warm_up ........ + window ........ + warm_up
 *     alpha      |--- warms up --->|--- is stored --->|
 *     beta                         |<-- gives LLRs ---|<--- warms up ---|
 *
 * A vector has one state, or one branch, of V16_LANES windows. The tables refer to it by its offset
 * in int16 values. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_WINDOW_ENGINE_H
#define SOFTBIT_TRELLIS_SISO_BY_WINDOW_ENGINE_H

#include "simd/dispatch.h"
#include "trellis/shared.h"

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
} state_branches;

typedef struct {
    uint32_t from, to;
} branch_edge;

/* Branches that always cost the same. Classes of one label are adjacent. */
typedef struct {
    uint32_t edge_end; /* its edges follow those of the class before */
    uint16_t label, metric;
    int16_t cost;
    bool ends_label;
} branch_class;

enum { STAGE_VALUES = 128 }; /* per lane, on their way to or from a transpose */

typedef struct {
    state_branches into, out_of;
    branch_class *classes;
    branch_edge *edges;
    uint16_t *labels;
    size_t class_count, label_count;

    /* Arrays of vectors */
    int16_t *values[STREAMS];   /* [rows][width] */
    int16_t *soft[BIT_STREAMS]; /* [window][width] */
    int16_t *alpha;             /* [window + 1][states + 1] */
    int16_t *beta;              /* [BY_WINDOW_PERIOD + 1][states + 1] */
    int16_t *gamma;             /* [BY_WINDOW_PERIOD][classes + 1] */
    int16_t *label_sums;        /* [labels][BY_WINDOW_PERIOD] */
    int16_t *stage;             /* [STAGE_VALUES] */
} by_window_engine;

typedef struct {
    size_t lanes;
    void (*run)(const by_window_engine *engine, const trellis_shape *shape, const siso_job *job);
} siso_by_window_kernel;
SIMD_DECLARE(siso_by_window_kernel);

/* Takes the engine's arrays. Fills its tables, unless the arena only counts. */
void softbit_siso_build_by_window(by_window_engine *engine, arena *from,
                                  const softbit_trellis *trellis, const trellis_shape *shape,
                                  siso_plan longest, size_t lanes);

#endif
