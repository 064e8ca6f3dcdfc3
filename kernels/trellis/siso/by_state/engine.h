/* The tables and arrays of the kernel that puts states in lanes. Each 128-bit part of a vector has
 * a window, and an octet of that window's states. Rows are as in by_window/engine.h.
 *
 *                 part 0: window A    part 1: window B
 *     octet 0     states 0 ... 7      states 0 ... 7
 *     octet 1     states 8 ... 15     states 8 ... 15
 *
 * Two such sets of vectors, or ways, may run side by side. A label is the code bits, then the input
 * bit. Each OCTET_BITS of it have a table of their eight costs, which fills a part; a branch picks
 * its lane from each table, and adds them up. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_STATE_ENGINE_H
#define SOFTBIT_TRELLIS_SISO_BY_STATE_ENGINE_H

#include "simd/dispatch.h"
#include "trellis/shared.h"

enum { MOST_TABLES = (SOFTBIT_TRELLIS_MAX_BITS + OCTET_BITS) / OCTET_BITS };

/* At 8 bits. The best path pays too, so the period is short enough to keep it far from the top. */
enum { HOPELESS_COST = UINT8_MAX, BYTE_PERIOD = 4 };

/* A cost for both windows of a lane. */
static inline int16_t paired_cost(int16_t cost) {
    return (int16_t)(0x0101 * (cost < HOPELESS_COST ? cost : HOPELESS_COST));
}

/* Eight branches side by side, in the lanes of the states that they serve. Picks and moves are
 * LANE_PICK()s. */
typedef struct {
    int16_t picks[MOST_TABLES][OCTET];
    int16_t costs[2][OCTET]; /* for Max-Log and for Log-MAP */
    int16_t move[OCTET];     /* what brings the states at their other end into place */
} bundle;

/* Eight butterflies are four bundles, numbered 2 side + half:
 *
 *     half 0: state s               --- 0 --->  state 2s        side 0
 *                                   --- 2 --->  state 2s + 1    side 1
 *     half 1: state s + states / 2  --- 1 --->  state 2s        side 0
 *                                   --- 3 --->  state 2s + 1    side 1
 *
 * That is going forward. Going backward, the side is the input bit of the branch from half 0, if
 * that tells the two apart, and `move` of the first two bundles sorts the later states by side. */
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
} branch_tables;

typedef struct {
    branch_tables forward, backward;
    bool input_is_side;  /* the input bit tells a state's two branches apart */
    bool upper_flips;    /* half 1 has the opposite input bits, as in most recursive codes */
    bool state_labelled; /* both branches into a state have one label */

    size_t window, rows; /* of the longest plan */
    /* Arrays of vectors */
    int16_t *llr;    /* [ways][label bits][rows / 8] each part has eight steps */
    int16_t *tables; /* [ways][tables][rows] */
    int16_t *sums;   /* [ways][label bits][window] paths with a 0 in even lanes, with a 1 in odd */
    int16_t *alpha;  /* [window + 1][ways][octets] */
    int16_t *states; /* [2][ways][octets] a recursion's metrics, and room for the next */
    int16_t *paths;  /* [bundles] */
    int16_t *stage;  /* the values of each part's window, on their way in or out */
} by_state_engine;

typedef struct {
    size_t lanes;
    void (*run)(const by_state_engine *engine, const trellis_shape *shape, const siso_job *job);
} siso_by_state_kernel;
SIMD_DECLARE(siso_by_state_kernel);

/* Takes the engine's arrays. Fills its tables, unless the arena only counts. */
void softbit_siso_build_by_state(by_state_engine *engine, arena *from,
                                 const softbit_trellis *trellis, const trellis_shape *shape,
                                 siso_plan longest, size_t lanes);

/* See softbit_siso_set_costs(). */
void softbit_siso_set_butterfly_costs(const by_state_engine *engine, size_t states,
                                      const int16_t *costs, bool narrow);

#endif
