/* Lays out the general decoder's memory, and makes the tables that lead between its three orders:
 * the block's, the codeword's and that of the cells. */
#include "turbo/general/workspace.h"

#include "simd/switching.h"

/* After the codeword's LLRs come those of a bit that was not sent, and of a known zero. */
enum { UNSENT, KNOWN_ZERO, EXTRA_LLRS };

static void lay_out_pass(turbo_workspace *work, arena *memory, size_t which, v16 *spare) {
    turbo_pass *pass = &work->pass[which];
    pass->code = rsc_of(&work->code.constituents[which]);
    pass->spare = spare;
    const size_t states = (size_t)rsc_states(pass->code);
    window_trellis_lay_out(&pass->trellis, memory, states, &work->plan.windows);
    uint8_t *labels = ARENA_TAKE(memory, uint8_t, 2 * states);
    pass->labels = labels;
    for (int state = 0; labels && state < (int)states; state++) {
        pass->trellis.start[state] = (int16_t)((has_byte_cells(work) ? ALPHA_OFFSET : 0) +
                                               (state ? work->plan.wrong_state_cost : 0));
        for (int shifted = 0; shifted < 2; shifted++)
            labels[2 * state + shifted] =
                (uint8_t)rsc_label(pass->code, state, shifted ^ rsc_tail_input(pass->code, state));
    }
}

/* A network must be faster than moving values singly, and cannot fill spare lanes with copies. */
static void lay_out_networks(turbo_workspace *work, arena *memory) {
    if (!SIMD_CHEAP_SWITCHING || work->plan.windows.windows < V16_LANES)
        return;
    work->route_network = softbit_network_lay_out(memory, line_cells(work) / V16_LANES, V16_LANES);
    work->codeword_network =
        softbit_network_lay_out(memory, codeword_cells(work) / V16_LANES, V16_LANES);
}

static turbo_workspace *lay_out(arena *memory, const turbo_code *code, uint32_t metric_bits,
                                turbo_pass_function *const passes[2], bool tabled) {
    turbo_workspace *work = ARENA_TAKE(memory, turbo_workspace, 1);
    turbo_workspace made = {
        .code = *code, .plan = plan_turbo(code, metric_bits), .run = {passes[0], passes[1]}};
    const window_plan *cut = &made.plan.windows;
    const size_t states = (size_t)1 << larger_memory(code);
    made.vectors = window_vectors(cut);
    made.lines = parity_line(&made, 1, code->constituents[1].parities);

    window_engine_lay_out(&made.engine, memory, states, cut, cut->span, 0);
    v16 *spare = ARENA_TAKE(memory, v16, tabled ? 2 * states : 0);
    made.spare_alpha_seed = ARENA_TAKE(memory, v16, states * MAX_COLUMNS);
    made.spare_beta_seed = ARENA_TAKE(memory, v16, states * MAX_COLUMNS * warmed_spans(cut));
    for (size_t which = 0; which < 2; which++) {
        lay_out_pass(&made, memory, which, spare);
        made.routes[which] = ARENA_TAKE(memory, uint32_t, line_cells(&made));
        made.extrinsic[which] = ARENA_TAKE(memory, v16, made.vectors);
    }
    lay_out_networks(&made, memory);
    const size_t switched = made.route_network.vectors;
    made.posterior =
        ARENA_TAKE(memory, v16, cut->narrow ? made.vectors : max_size(made.vectors, switched));
    made.interleaved = ARENA_TAKE(memory, v16,
                                  !switched     ? made.vectors
                                  : cut->narrow ? switched
                                                : 0);
    made.natural = ARENA_TAKE(memory, int16_t, cut->windows * cut->rows + V16_LANES);

    const size_t llrs = round_up(code->length, MAX_WINDOWS) + EXTRA_LLRS;
    const size_t routed = max_size(switched, made.codeword_network.vectors);
    const size_t vectors = max_size(codeword_cells(&made) / V16_LANES, routed);
    made.llr = ARENA_TAKE(memory, int16_t, max_size(llrs, vectors * V16_LANES));
    made.own_llr = ARENA_TAKE(memory, int16_t, code->given.order ? llrs : 0);
    made.cell_of_llr = ARENA_TAKE(memory, uint32_t, llrs);
    made.llr_of_cell =
        ARENA_TAKE(memory, uint32_t, max_size(codeword_cells(&made), 2 * (size_t)code->block));
    made.channel = ARENA_TAKE(memory, v16, vectors);
    made.outcome = ARENA_TAKE(memory, v16, vectors);
    if (work)
        *work = made;
    return work;
}

/* ---- The tables ---- */

typedef struct {
    size_t rows, lead_in, vector_cells;
    size_t first_cell[2 * MAX_WINDOWS];
} cell_map;

static cell_map map_cells(const turbo_workspace *work) {
    const window_plan *cut = &work->plan.windows;
    cell_map map = {
        .rows = cut->rows, .lead_in = work->plan.lead_in, .vector_cells = vector_cells(work)};
    for (size_t column = 0; column < window_columns(cut); column++) {
        int16_t windows[V16_LANES];
        v16_store(windows, windows_of_column(cut, column));
        for (size_t cell = map.vector_cells; cell-- > 0;) {
            const size_t lane = cell >> cut->narrow, high = cell & cut->narrow;
            map.first_cell[(size_t)windows[lane] + high * window_lanes(cut)] =
                column * cut->rows * map.vector_cells + cell;
        }
    }
    return map;
}

/* `position` counts the lead-in too. */
static inline uint32_t cell_at(const cell_map *map, size_t position) {
    const uint32_t at = (uint32_t)position, rows = (uint32_t)map->rows;
    return (uint32_t)(map->first_cell[at / rows] + at % rows * map->vector_cells);
}

/* Lanes that have no window repeat the others. */
static void repeat_in_spare_lanes(const turbo_workspace *work, uint32_t *table, size_t lines) {
    const size_t windows = work->plan.windows.windows;
    for (size_t cell = 0; windows < V16_LANES && cell < lines * line_cells(work); cell++)
        if (cell % V16_LANES >= windows)
            table[cell] = table[cell - windows];
}

static void make_routes(turbo_workspace *work, const cell_map *map, const uint32_t *permutation) {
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

static size_t extra_llr(const turbo_workspace *work, size_t which) {
    return round_up(work->code.length, MAX_WINDOWS) + which;
}

static void map_codeword(turbo_workspace *work, const cell_map *map, const turbo_code *code) {
    uint32_t *llr_of_cell = work->llr_of_cell;
    const uint32_t unsent = (uint32_t)extra_llr(work, UNSENT);
    for (size_t cell = 0; cell < codeword_cells(work); cell++)
        llr_of_cell[cell] = unsent;
    for (size_t line = 0; line < work->lines; line++)
        for (size_t step = 0; step < map->lead_in; step++)
            llr_of_cell[line * line_cells(work) + cell_at(map, step)] =
                (uint32_t)extra_llr(work, KNOWN_ZERO);

    memset(work->cell_of_llr, 0, unsent * sizeof *work->cell_of_llr);
    softbit_turbo_code_list(work->cell_of_llr, code);
    for (uint32_t i = 0; i < code->length; i++) {
        const uint32_t cell = cell_of_bit(work, map, code_bit_of(work->cell_of_llr[i]));
        work->cell_of_llr[i] = cell;
        if (llr_of_cell[cell] == unsent) {
            llr_of_cell[cell] = i;
            work->different++;
        }
    }
    repeat_in_spare_lanes(work, llr_of_cell, work->lines);
}

/* With no bit repeated, llr_of_cell becomes a permutation if each cell that the codeword lacks has
 * an LLR of its own. */
static void route_networks(turbo_workspace *work) {
    const routing route = {
        .source = work->routing_source, .target = work->routing_target, .half = work->routing_half};
    if (work->route_network.vectors)
        softbit_network_route(&work->route_network, &route, work->routes[1], line_cells(work));
    if (work->different < work->code.length)
        work->codeword_network.vectors = 0;
    if (!work->codeword_network.vectors)
        return;
    const size_t cells = codeword_cells(work);
    uint32_t known = work->code.length;
    uint32_t unsent = known + (uint32_t)(work->lines * work->plan.lead_in);
    for (size_t cell = 0; cell < cells; cell++)
        if (work->llr_of_cell[cell] == extra_llr(work, KNOWN_ZERO))
            work->llr_of_cell[cell] = known++;
        else if (work->llr_of_cell[cell] == extra_llr(work, UNSENT))
            work->llr_of_cell[cell] = unsent++;
    softbit_network_route(&work->codeword_network, &route, work->llr_of_cell, cells);
}

static void set_extra_llrs(turbo_workspace *work) {
    const size_t length = work->code.length, known = length + work->lines * work->plan.lead_in;
    for (size_t i = length; i < work->codeword_network.vectors * V16_LANES; i++)
        work->llr[i] = (int16_t)(i < known ? work->plan.channel_max : 0);
    if (!work->codeword_network.vectors) {
        work->llr[extra_llr(work, UNSENT)] = 0;
        work->llr[extra_llr(work, KNOWN_ZERO)] = work->plan.channel_max;
    }
}

static softbit_status prepare(turbo_workspace *work, const turbo_code *code) {
    TRY(softbit_turbo_code_permutation(work->permutation, work->permutation + code->block, code));
    const cell_map map = map_cells(work);
    make_routes(work, &map, work->permutation);
    map_codeword(work, &map, code);

    if (work->different == code->length)
        work->own_llr = work->llr;
    if (SIMD_CHEAP_SWITCHING)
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

SIMD_DEFINE(turbo_setup_kernels) = {.lay_out = lay_out, .prepare = prepare};
