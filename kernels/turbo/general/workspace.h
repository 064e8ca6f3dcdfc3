/* The general decoder's memory. A line is an array of rows, with a window in each lane, and holds
 * one value for each step of the block. Its values are cells, as wide as the metrics. A whole
 * codeword is laid out as
 *
 *     line 0       the systematic bits, in decoder 0's order
 *     then         a line for each parity of encoder 0, and for each of encoder 1
 *     at the end   the two tails, of TAIL_CELLS each
 *
 * The tails' cells are int16 at either width, and so are all that pass through a network. */
#ifndef SOFTBIT_TURBO_GENERAL_WORKSPACE_H
#define SOFTBIT_TURBO_GENERAL_WORKSPACE_H

#include "core/byte_gain.h"
#include "spec/turbo/plan.h"
#include "turbo/bcjr/window_state.h"
#include "turbo/general/kernels.h"
#include "turbo/interleaver/network.h"

enum { TAIL_CELLS = SOFTBIT_TURBO_MAX_MEMORY * TURBO_OUTPUTS }; /* [step][output] */

/* What a constituent decoder's pass is given. It leaves the posteriors in place of its input. */
struct turbo_pass {
    rsc_code code;
    metric_kind kind;
    const window_engine *engine;
    window_trellis trellis;
    v16 *const *parity_posterior; /* as window_decode() takes it */
    const uint8_t *labels;        /* these two are the sweep_tables */
    v16 *spare;
};

/* The second member of each union serves only while the tables are made. There is room for both. */
struct turbo_workspace {
    turbo_code code;
    turbo_plan plan;
    size_t vectors;   /* in a line */
    size_t lines;     /* of a codeword: the block, then each encoder's parities */
    size_t different; /* code bits that the codeword has, counting a repeated one once */
    block_gain gain;  /* to the block's working scale */

    window_engine engine;
    turbo_pass_function *run[2];
    turbo_pass pass[2];
    v16 *spare_alpha_seed, *spare_beta_seed;

    /* Three tables for gather(). */
    uint32_t *routes[2]; /* [line] for each cell of decoder 0 or 1, the other's cell */
    union {
        uint32_t *llr_of_cell; /* [codeword_cells()] an index of `llr` */
        uint32_t *permutation; /* [2][block] the interleaver and its inverse */
    };
    uint32_t *cell_of_llr; /* [length] */
    /* Where they exist, these stand in for routes[1] and llr_of_cell; run backward, for routes[0]
     * and cell_of_llr. */
    network route_network, codeword_network;

    union {
        int16_t *llr; /* [length + a few] at the working scale, each the sum of its repeats */
        uint8_t *routing_half;
    };
    int16_t *own_llr; /* [length] the same without summing */
    union {
        v16 *channel; /* a codeword's lines of LLRs */
        uint16_t *routing_source;
    };
    union {
        v16 *outcome; /* a codeword of posteriors */
        uint16_t *routing_target;
    };
    v16 *extrinsic[2], *posterior; /* lines in the block's order */
    v16 *interleaved;              /* a line; or, for a network at 8 bits, its int16 cells */
    int16_t *natural;              /* the lead-in and the block, as a plain array */
};

SIMD_INLINE bool has_byte_cells(const turbo_workspace *work) { return work->plan.windows.narrow; }

SIMD_INLINE size_t vector_cells(const turbo_workspace *work) {
    return has_byte_cells(work) ? V8_LANES : V16_LANES;
}

SIMD_INLINE size_t line_cells(const turbo_workspace *work) {
    return work->vectors * vector_cells(work);
}

SIMD_INLINE size_t tail_cell(const turbo_workspace *work, size_t which) {
    return work->lines * line_cells(work) + which * TAIL_CELLS;
}

SIMD_INLINE size_t codeword_cells(const turbo_workspace *work) { return tail_cell(work, 2); }

SIMD_INLINE size_t parity_line(const turbo_workspace *work, size_t which, size_t parity) {
    return 1 + which * work->code.constituents[0].parities + parity;
}

#endif
