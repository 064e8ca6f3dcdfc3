/* The LTE turbo decoder with one window in two lanes: the schedule for short blocks on wide
 * vectors. */
#define RSC_STATES 8

#include "turbo/bcjr/folded.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/outputs.h"
#include "turbo/lte/plan.h"
#include "turbo/lte/routes.h"

/* Where the two halves of a vector come from. */
typedef struct {
    v16_order order;
    uint16_t low, high; /* from folded_place() */
} folded_route;

struct lte_workspace {
    folded_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    folded_engine engine;
    folded_route *routes[2]; /* to each decoder */
    v16 *systematic[2];      /* in each decoder's order */
    v16 *extrinsic;          /* from the decoder that ran last */
    size_t k;
    int shift;
    int latest; /* the decoder that ran last */
};

/* ---- The interleaver ---- */

/* Whence each row, before folding. */
struct lte_routes {
    v16 *lanes;
    uint16_t *source;
};

SIMD_INLINE void set_route(lte_routes *routes, size_t from, size_t to, v16 lanes) {
    routes->lanes[to] = lanes;
    routes->source[to] = (uint16_t)from;
}

static void plan_routes(const lte_workspace *work) {
    const window_plan windows = work->engine.plan;
    const size_t rows = windows.rows;
    v16 *idle = work->engine.stored;
    lte_routes by_row[2] = {{idle, (uint16_t *)(idle + 2 * rows)},
                            {idle + rows, (uint16_t *)(idle + 3 * rows)}};
    plan_lte_routes(windows, &by_row[1], &by_row[0], work->k);
    for (int which = 0; which < 2; which++)
        for (size_t low = 0, high = rows - 1; low <= high; low++, high--) {
            const lte_routes *unfolded = &by_row[which];
            folded_route *route = &work->routes[which][low];
            const v16 upper = v16_add(unfolded->lanes[high], v16_splat(HALF_LANES));
            v16_order_set(&route->order, v16_join_halves(unfolded->lanes[low], upper));
            route->low = (uint16_t)folded_place(&windows, unfolded->source[low]);
            route->high = (uint16_t)folded_place(&windows, unfolded->source[high]);
        }
}

SIMD_INLINE v16 follow_route(const folded_route *route, const v16 *from) {
    const int16_t *lanes = (const int16_t *)from;
    return v16_reorder(v16_load_halves(lanes + route->low, lanes + route->high), &route->order);
}

static lte_workspace *plan(arena *memory, size_t k, bool logmap) {
    const window_plan windows = lte_windows(k, logmap);
    const size_t vectors = max_size(folded_vectors(&windows), PART_LANES);
    lte_workspace counted, *room = ARENA_TAKE(memory, lte_workspace, 1),
                           *work = room ? room : &counted;
    work->engine.stored = ARENA_TAKE(memory, v16, vectors * RSC_STATES);
    work->extrinsic = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < 2; which++) {
        work->trellis[which].input = ARENA_TAKE(memory, v16, vectors);
        work->trellis[which].parity = ARENA_TAKE(memory, v16, vectors);
        work->trellis[which].known = ARENA_TAKE(memory, v16, RSC_STATES);
        work->trellis[which].seed = ARENA_TAKE(memory, v16, RSC_STATES);
        work->systematic[which] = ARENA_TAKE(memory, v16, vectors);
        work->routes[which] = ARENA_TAKE(memory, folded_route, vectors);
    }
    if (!room)
        return NULL;
    work->k = k;
    work->shift = 0;
    folded_engine_plan(&work->engine, &windows);
    plan_routes(work);
    return room;
}

/* ---- From natural order to folded rows ---- */

/* The upper half loads rows from the far end, which then stand in the wrong order. */
SIMD_INLINE void load_run(const window_plan *plan, v16 *to, const softbit_llr *stream, size_t row,
                          size_t length, int shift) {
    size_t offsets[V16_PARTS];
    part_offsets(plan, offsets, 0, plan->rows);
    UNROLLED (part, V16_PARTS)
        offsets[part] += part < V16_PARTS / 2 ? row : plan->rows - length - row;
    v16 eight[PART_LANES];
    load_strided_lanes(eight, stream, window_classes(plan) * plan->rows, offsets);
    UNROLLED (i, PART_LANES)
        if ((size_t)i < length)
            to[row + i] = to_working_scale(v16_join_halves(eight[i], eight[length - 1 - i]), shift,
                                           CHANNEL_MAX);
}

static void load_stream(window_plan plan, v16 *to, const softbit_llr *stream, int shift) {
    const size_t vectors = folded_vectors(&plan);
    if (vectors < PART_LANES) { /* the last loads read on, into the stream's tail */
        load_run(&plan, to, stream, 0, max_size(vectors, 4), shift);
        return;
    }
    for (size_t row = 0; row < vectors; row += PART_LANES)
        load_run(&plan, to, stream, min_size(row, vectors - PART_LANES), PART_LANES, shift);
}

static void load(lte_workspace *work, const softbit_llr *llr) {
    const size_t k = work->k;
    window_plan *plan = &work->engine.plan;
    const block_survey survey = survey_block_near(llr, SOFTBIT_LTE_CODE_BITS(k), work->shift);
    plan->warm_up = lte_window_warm_up(plan, &survey);
    work->shift = survey.shift;

    load_stream(*plan, work->systematic[0], llr, survey.shift);
    for (int which = 0; which < 2; which++) {
        load_stream(*plan, work->trellis[which].parity, llr + (1 + which) * (k + 4), survey.shift);
        rsc_metrics end;
        lte_block_end(end, llr, k, which, survey.shift);
        folded_begin(&work->trellis[which], lte_start, end);
    }
    for (size_t at = 0; at < folded_vectors(plan); at++) {
        work->systematic[1][at] = follow_route(&work->routes[1][at], work->systematic[0]);
        work->extrinsic[at] = v16_zero();
    }
}

/* ---- Iterating ---- */

struct sweep_sink {
    v16 scale_q15;
    v16 *posterior, *extrinsic;
};

SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored) {
    (void)sink, (void)at;
    return stored;
}

SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input) {
    sink->extrinsic[at] = lte_extrinsic(posterior, input, sink->scale_q15);
    sink->posterior[at] = posterior;
}

static void half_iteration(lte_workspace *work, int which, int16_t scale_q15, bool last) {
    (void)last;
    work->latest = which;
    const folded_trellis trellis = work->trellis[which];
    const sweep_sink sink = {v16_splat(scale_q15), trellis.input, work->extrinsic};
    const folded_route *routes = work->routes[which];
    const v16 *systematic = work->systematic[which];
    for (size_t at = folded_vectors(&work->engine.plan); at-- > 0;)
        sink.posterior[at] = v16_add(systematic[at], follow_route(&routes[at], sink.extrinsic));
    folded_decode(&work->engine, &trellis, &sink);
}

/* ---- From folded rows to natural order ---- */

static softbit_llr weakest(const lte_workspace *work) {
    return weakest_posterior(work->trellis[work->latest].input, folded_vectors(&work->engine.plan),
                             work->shift);
}

static void decide(lte_workspace *work, uint8_t *bits, softbit_llr *soft) {
    const int which = work->latest;
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->trellis[which].input;
    const folded_route *back = work->routes[0];
    v16 *natural = work->engine.stored; /* spent */
    for (size_t low = 0, high = plan.rows - 1; low <= high; low++, high--) {
        const v16 both = which ? follow_route(&back[low], posterior) : posterior[low];
        const v16 swapped = v16_swap_halves(both);
        natural[low] = v16_join_halves(both, swapped);
        natural[high] = v16_join_halves(swapped, both);
    }
    store_outputs(&plan, bits, soft, natural, work->shift);
}

static const lte_decoder_kernels kernels = {lte_folds, plan, load, half_iteration, weakest, decide};

/* No block has so few windows that they fit in half of the narrowest vector. */
SIMD_DEFINE(lte_folded_kernels) = {HALF_LANES >= (int)PART_LANES ? &kernels : NULL};
