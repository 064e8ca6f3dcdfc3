/* The general decoder's memory, and the tables that lead between its three orders: the block's,
 * the codeword's, and that of the rows, where each lane holds a window.
 *
 * A line is an array of rows. Its int16 values are cells. */
#ifndef SOFTBIT_TURBO_GENERAL_WORKSPACE_H
#define SOFTBIT_TURBO_GENERAL_WORKSPACE_H

#include "core/signs.h"
#include "spec/turbo/plan.h"
#include "turbo/general/pass.h"
#include "turbo/interleaver/network_route.h"

enum { TAIL_CELLS = SOFTBIT_TURBO_MAX_MEMORY * TURBO_OUTPUTS }; /* [step][output] */

/* After the codeword's LLRs come those of a bit that was not sent, and of a known zero. */
enum { UNSENT, KNOWN_ZERO, EXTRA_LLRS };

struct turbo_workspace {
    turbo_code code;
    turbo_plan plan;
    size_t vectors;   /* in a line */
    size_t lines;     /* of a codeword: the block, then each encoder's parities */
    size_t different; /* code bits that the codeword has, counting a repeated one once */
    int shift;        /* to the block's working scale */

    window_engine engine;
    turbo_pass_function *run[2];
    turbo_pass pass[2];
    v16 *spare_alpha_seed, *spare_beta_seed;

    uint32_t *routes[2]; /* [line] whence each cell of encoder 0's or 1's order, in the other's */
    uint32_t *picks;     /* [codeword's cells] which of `llr` belongs there */
    uint32_t *places;    /* [length] the cell of each bit of the codeword */
    /* Where they exist, they do the work of routes[1] and the picks; backward, of routes[0] and the
     * places. */
    network route_network, pick_network;

    int16_t *llr;     /* [length + EXTRA_LLRS] at the working scale, each the sum of its repeats */
    int16_t *own_llr; /* [length] the same without summing */
    v16 *channel, *outcome; /* a codeword's lines, then its two tails: LLRs, and posteriors */
    v16 *extrinsic[2], *posterior; /* lines in the block's order */
    v16 *interleaved;              /* a line */
    int16_t *natural;              /* the lead-in and the block, as a plain array */
};

SIMD_INLINE size_t line_cells(const turbo_workspace *work) { return work->vectors * V16_LANES; }

SIMD_INLINE size_t tail_cell(const turbo_workspace *work, size_t which) {
    return work->lines * line_cells(work) + which * TAIL_CELLS;
}

SIMD_INLINE size_t codeword_cells(const turbo_workspace *work) { return tail_cell(work, 2); }

SIMD_INLINE size_t parity_line(const turbo_workspace *work, size_t which, size_t parity) {
    return 1 + which * work->code.constituents[0].parities + parity;
}

static inline void lay_out_pass(turbo_workspace *work, arena *memory, size_t which, v16 *spare) {
    turbo_pass *pass = &work->pass[which];
    pass->code = rsc_of(&work->code.constituents[which]);
    pass->spare = spare;
    const size_t states = (size_t)rsc_states(pass->code);
    window_trellis_lay_out(&pass->trellis, memory, states, window_spans(&work->plan.windows));
    uint8_t *labels = ARENA_TAKE(memory, uint8_t, 2 * states);
    pass->labels = labels;
    for (int state = 0; labels && state < (int)states; state++) {
        pass->trellis.start[state] =
            (int16_t)(state ? work->plan.channel_max + TURBO_EXTRINSIC_MAX : 0);
        for (int shifted = 0; shifted < 2; shifted++)
            labels[2 * state + shifted] =
                (uint8_t)rsc_label(pass->code, state, shifted ^ rsc_tail_input(pass->code, state));
    }
}

/* A network needs each value in one lane, and once. */
static inline void lay_out_networks(turbo_workspace *work, arena *memory) {
    if (work->plan.windows.windows < V16_LANES)
        return;
    work->route_network = network_lay_out(memory, work->vectors);
    work->pick_network = network_lay_out(memory, codeword_cells(work) / V16_LANES);
}

static inline turbo_workspace *lay_out_workspace(arena *memory, const turbo_code *code,
                                                 turbo_pass_function *const passes[2],
                                                 bool tabled) {
    turbo_workspace *work = ARENA_TAKE(memory, turbo_workspace, 1);
    turbo_workspace made = {.code = *code, .plan = plan_turbo(code), .run = {passes[0], passes[1]}};
    const window_plan *cut = &made.plan.windows;
    const size_t states = (size_t)1 << larger_memory(code);
    made.vectors = window_vectors(cut);
    made.lines = parity_line(&made, 1, code->constituents[1].parities);

    window_engine_lay_out(&made.engine, memory, states, cut->span, window_spans(cut));
    v16 *spare = ARENA_TAKE(memory, v16, tabled ? 2 * states : 0);
    made.spare_alpha_seed = ARENA_TAKE(memory, v16, states * MAX_COLUMNS);
    made.spare_beta_seed = ARENA_TAKE(memory, v16, states * MAX_COLUMNS * warmed_spans(cut));
    for (size_t which = 0; which < 2; which++) {
        lay_out_pass(&made, memory, which, spare);
        made.routes[which] = ARENA_TAKE(memory, uint32_t, line_cells(&made));
        made.extrinsic[which] = ARENA_TAKE(memory, v16, made.vectors);
    }
    lay_out_networks(&made, memory);
    made.posterior = ARENA_TAKE(memory, v16, max_size(made.vectors, made.route_network.vectors));
    made.interleaved = ARENA_TAKE(memory, v16, made.route_network.vectors ? 0 : made.vectors);
    made.natural = ARENA_TAKE(memory, int16_t, cut->windows * cut->rows + V16_LANES);

    const size_t llrs = round_up(code->length, MAX_WINDOWS) + EXTRA_LLRS;
    const size_t vectors = max_size(codeword_cells(&made) / V16_LANES, made.pick_network.vectors);
    made.llr = ARENA_TAKE(memory, int16_t, max_size(llrs, vectors * V16_LANES));
    made.own_llr = ARENA_TAKE(memory, int16_t, code->given.order ? llrs : 0);
    made.places = ARENA_TAKE(memory, uint32_t, llrs);
    made.picks = ARENA_TAKE(memory, uint32_t, codeword_cells(&made));
    made.channel = ARENA_TAKE(memory, v16, vectors);
    made.outcome = ARENA_TAKE(memory, v16, vectors);
    if (work)
        *work = made;
    return work;
}

/* ---- The tables ---- */

typedef struct {
    size_t rows, lead_in;
    size_t first_cell[MAX_WINDOWS];
} cell_map;

static inline cell_map map_cells(const turbo_plan *plan) {
    const window_plan *cut = &plan->windows;
    cell_map map = {.rows = cut->rows, .lead_in = plan->lead_in};
    for (size_t column = 0; column < window_columns(cut); column++) {
        int16_t windows[V16_LANES];
        v16_store(windows, windows_of_column(cut, column));
        for (size_t lane = V16_LANES; lane-- > 0;)
            map.first_cell[windows[lane]] = column * cut->rows * V16_LANES + lane;
    }
    return map;
}

/* `position` counts the lead-in too. */
static inline uint32_t cell_at(const cell_map *map, size_t position) {
    const uint32_t at = (uint32_t)position, rows = (uint32_t)map->rows;
    return (uint32_t)map->first_cell[at / rows] + at % rows * V16_LANES;
}

/* Lanes that have no window repeat the others. */
static inline void repeat_in_spare_lanes(const turbo_workspace *work, uint32_t *table,
                                         size_t lines) {
    const size_t windows = work->plan.windows.windows;
    for (size_t cell = 0; windows < V16_LANES && cell < lines * line_cells(work); cell++)
        if (cell % V16_LANES >= windows)
            table[cell] = table[cell - windows];
}

static inline void make_routes(turbo_workspace *work, const cell_map *map,
                               const uint32_t *permutation) {
    for (size_t step = 0; step < map->lead_in + work->code.block; step++) {
        const size_t bit =
            step < map->lead_in ? step : map->lead_in + permutation[step - map->lead_in];
        const uint32_t interleaved = cell_at(map, step), natural = cell_at(map, bit);
        work->routes[0][natural] = interleaved;
        work->routes[1][interleaved] = natural;
    }
    for (size_t which = 0; which < 2; which++)
        repeat_in_spare_lanes(work, work->routes[which], 1);
}

static inline uint32_t cell_of_bit(const turbo_workspace *work, const cell_map *map, code_bit bit) {
    const size_t block = work->code.block;
    if (bit.step >= block)
        return (uint32_t)(tail_cell(work, bit.encoder) + (bit.step - block) * TURBO_OUTPUTS +
                          bit.output);
    const uint32_t cell = cell_at(map, map->lead_in + bit.step);
    if (bit.output == 0)
        return bit.encoder == 0 ? cell : work->routes[1][cell];
    return (uint32_t)(parity_line(work, bit.encoder, bit.output - 1) * line_cells(work)) + cell;
}

static inline size_t extra_llr(const turbo_workspace *work, size_t which) {
    return round_up(work->code.length, MAX_WINDOWS) + which;
}

static inline void make_picks(turbo_workspace *work, const cell_map *map, const turbo_code *code) {
    const uint32_t unsent = (uint32_t)extra_llr(work, UNSENT);
    for (size_t cell = 0; cell < codeword_cells(work); cell++)
        work->picks[cell] = unsent;
    for (size_t line = 0; line < work->lines; line++)
        for (size_t step = 0; step < map->lead_in; step++)
            work->picks[line * line_cells(work) + cell_at(map, step)] =
                (uint32_t)extra_llr(work, KNOWN_ZERO);

    memset(work->places, 0, unsent * sizeof *work->places);
    softbit_turbo_code_list(work->places, code);
    for (uint32_t i = 0; i < code->length; i++) {
        const uint32_t cell = cell_of_bit(work, map, code_bit_of(work->places[i]));
        work->places[i] = cell;
        if (work->picks[cell] == unsent) {
            work->picks[cell] = i;
            work->different++;
        }
    }
    repeat_in_spare_lanes(work, work->picks, work->lines);
}

/* With no bit repeated, the picks become a permutation if each cell that the codeword lacks has an
 * LLR of its own. Arrays that hold nothing yet serve the routing. */
static inline void route_networks(turbo_workspace *work) {
    const routing route = {(uint16_t *)work->channel, (uint16_t *)work->outcome,
                           (uint8_t *)work->llr};
    if (work->route_network.vectors)
        network_route(&work->route_network, &route, work->routes[1], line_cells(work));
    if (work->different < work->code.length)
        work->pick_network.vectors = 0;
    if (!work->pick_network.vectors)
        return;
    const size_t cells = codeword_cells(work);
    uint32_t known = work->code.length;
    uint32_t unsent = known + (uint32_t)(work->lines * work->plan.lead_in);
    for (size_t cell = 0; cell < cells; cell++)
        if (work->picks[cell] == extra_llr(work, KNOWN_ZERO))
            work->picks[cell] = known++;
        else if (work->picks[cell] == extra_llr(work, UNSENT))
            work->picks[cell] = unsent++;
    network_route(&work->pick_network, &route, work->picks, cells);
}

static inline void set_extra_llrs(turbo_workspace *work) {
    const size_t length = work->code.length, known = length + work->lines * work->plan.lead_in;
    for (size_t i = length; i < work->pick_network.vectors * V16_LANES; i++)
        work->llr[i] = (int16_t)(i < known ? work->plan.channel_max : 0);
    if (!work->pick_network.vectors) {
        work->llr[extra_llr(work, UNSENT)] = 0;
        work->llr[extra_llr(work, KNOWN_ZERO)] = work->plan.channel_max;
    }
}

static inline softbit_status prepare_workspace(turbo_workspace *work, const turbo_code *code) {
    /* The picks, of three lines at least, are not yet in use. */
    uint32_t *permutation = work->picks;
    TRY(softbit_turbo_code_permutation(permutation, permutation + code->block, code));
    const cell_map map = map_cells(&work->plan);
    make_routes(work, &map, permutation);
    make_picks(work, &map, code);

    if (work->different == code->length)
        work->own_llr = work->llr;
    route_networks(work);
    set_extra_llrs(work);
    window_engine_plan(&work->engine, &work->plan.windows);
    for (size_t which = 0; which < 2; which++) {
        turbo_pass *pass = &work->pass[which];
        pass->engine = &work->engine;
        for (size_t parity = 0; parity < (size_t)pass->code.parities; parity++)
            pass->trellis.parity[parity] =
                work->channel + parity_line(work, which, parity) * work->vectors;
    }
    return SOFTBIT_OK;
}

#endif
