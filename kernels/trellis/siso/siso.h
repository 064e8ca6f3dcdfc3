/* The trellis decoder inside: its tables, its workspace, and one call's work.
 *
 * It has two kernels. siso_lanes.simd.c puts a window in each lane, and takes any trellis;
 * siso_parts.simd.c puts a window in each part, and eight states in its lanes. A row is one step of
 * a window, counted from the start of its warm-up. */
#ifndef SOFTBIT_TRELLIS_SISO_SISO_H
#define SOFTBIT_TRELLIS_SISO_SISO_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "spec/trellis/plan.h"

/* ---- Windows in lanes. An offset counts int16 values: a vector's index times its lanes. ---- */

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
    int16_t *beta;              /* [LANES_PERIOD + 1][states + 1] */
    int16_t *gamma;             /* [LANES_PERIOD][classes + 1] */
    int16_t *label_sums;        /* [labels][LANES_PERIOD] */
    int16_t *stage;             /* [STAGE_VALUES] */
} lanes_engine;

/* ---- Windows in parts. Here a label is the code bits, then the input bit. The costs of each
 * OCTET_BITS of it make a table that fills a part, and a branch picks its lane from each. ---- */

enum { MOST_TABLES = (SOFTBIT_TRELLIS_MAX_BITS + OCTET_BITS) / OCTET_BITS };

/* Eight branches side by side, in the lanes of the states that they serve. Picks and moves are
 * LANE_PICK()s. */
typedef struct {
    int16_t picks[MOST_TABLES][OCTET];
    int16_t costs[2][OCTET]; /* for Max-Log and for Log-MAP */
    int16_t move[OCTET];     /* what brings the states at their other end into place */
} bundle;

/* A butterfly joins states s and s + states / 2 to states 2s and 2s + 1. Eight of them are four
 * bundles, numbered 2 side + half: from the lower or the upper half of the states. Going forward,
 * the side is the bit shifted in. Going backward, it is the input bit from the lower half, if that
 * tells the two apart; and `move` of the first two bundles sorts the far states by side. */
enum { BUTTERFLY_BUNDLES = 4 };

/* In a product, bundle u is the code's branches with input bit u. A link is a copy of one of them
 * between two octets. Links come in the order of the octets that they serve, then of the input. */
typedef struct {
    /* As in a bundle, but in the lanes of the other octet, and COST_INFINITE where it lacks a
     * branch. */
    _Alignas(2 * OCTET) int16_t costs[2][OCTET];
    uint32_t other; /* that octet's offset, in int16 values */
    bool input;
    bool ends_input, ends_octet;
} product_link;

typedef struct {
    bundle *bundles;
    product_link *links;
} parts_direction;

typedef struct {
    parts_direction forward, backward;
    bool input_is_side;  /* from the lower half; from the upper, as `upper_flips` says */
    bool upper_flips;    /* as in most recursive codes */
    bool state_labelled; /* both branches into a state have one label */

    size_t window, rows; /* the most */
    /* Arrays of vectors */
    int16_t *llr;    /* [ways][label bits][rows / 8] each part has eight steps */
    int16_t *tables; /* [ways][tables][rows] */
    int16_t *sums;   /* [ways][label bits][window] paths with a 0 in even lanes, with a 1 in odd */
    int16_t *alpha;  /* [window + 1][ways][octets] */
    int16_t *states; /* [2][ways][octets] a recursion's metrics, and room for the next */
    int16_t *paths;  /* [bundles] */
    int16_t *stage;  /* a stream of each part, in turn */
} parts_engine;

typedef struct {
    const int16_t *values[STREAMS]; /* NULL for zeros */
    const int16_t *start_costs, *end_costs;
    /* [states] Further costs of the states after `opening_steps`, in working units; or NULL. For a
     * block that opens with other costs than its trellis has. Not for IN_LANES. */
    const int16_t *opening_costs;
    size_t opening_steps;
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
    parts_engine parts;
};

typedef struct {
    size_t lanes;
    void (*run)(const softbit_siso *siso, const siso_job *job);
} siso_kernel;

typedef siso_kernel siso_lanes_kernel, siso_parts_kernel;
SIMD_DECLARE(siso_lanes_kernel);
SIMD_DECLARE(siso_parts_kernel);

/* The most classes that a trellis of this shape can have. */
size_t softbit_siso_most_classes(const trellis_shape *shape);
void softbit_siso_fill_lanes_tables(lanes_engine *engine, const softbit_trellis *trellis,
                                    const trellis_shape *shape, size_t lanes);
void softbit_siso_fill_parts_tables(parts_engine *engine, const softbit_trellis *trellis,
                                    const trellis_shape *shape, size_t lanes);

/* Replaces the constant costs of a shift register IN_BUTTERFLIES that has labels on states, or none
 * to replace. costs[2s + w], in working units and not negative, is for shifting w into state s. */
void softbit_siso_set_costs(const softbit_siso *siso, const int16_t *costs);

/* Plans the job, whose other fields are checked, and runs it. */
softbit_status softbit_siso_run(const softbit_siso *siso, siso_job *job);

object_builder softbit_siso_build;

#endif
