/* The LTE turbo decoder with one window in each lane: the schedule for any block. */
#define RSC_STATES 8

#include "turbo/bcjr/sweep.h"
#include "turbo/bcjr/windows.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/outputs.h"
#include "turbo/lte/plan.h"
#include "turbo/lte/routes.h"

/* Where each vector goes. */
struct lte_routes {
    uint16_t *address;
    v16_order *order;
};

SIMD_INLINE void set_route(lte_routes *routes, size_t from, size_t to, v16 lanes) {
    routes->address[from] = v16_scatter_plan(&routes->order[from], lanes, to);
}

SIMD_INLINE void follow_route(lte_routes routes, v16 *rows, size_t from, v16 x) {
    v16_scatter(rows, routes.address[from], x, &routes.order[from]);
}

struct lte_workspace {
    size_t k;
    int shift;
    bool logmap;
    window_engine engine;
    window_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    lte_routes routes[2];      /* from each decoder */
    const v16 *posterior;      /* of the last half-iteration */
    bool interleaved;          /* their order */
    v16 *systematic[2];        /* in each decoder's order */
};

static lte_workspace *plan(arena *memory, size_t k, bool logmap) {
    const window_plan windows = lte_windows(k, logmap);
    const size_t vectors = window_vectors(&windows), spans = window_spans(&windows);
    lte_workspace *work = ARENA_TAKE(memory, lte_workspace, 1);
    lte_workspace made = {.k = k, .logmap = logmap};
    window_engine_lay_out(&made.engine, memory, RSC_STATES, sweep_slots(windows.span), spans);
    for (int which = 0; which < 2; which++) {
        made.systematic[which] = ARENA_TAKE(memory, v16, vectors);
        made.trellis[which].input = ARENA_TAKE(memory, v16, vectors);
        made.trellis[which].parity[0] = ARENA_TAKE(memory, v16, vectors);
        window_trellis_lay_out(&made.trellis[which], memory, RSC_STATES, spans);
        made.routes[which].address = ARENA_TAKE(memory, uint16_t, vectors);
        made.routes[which].order = ARENA_TAKE(memory, v16_order, vectors);
    }
    if (!work)
        return NULL;
    window_engine_plan(&made.engine, &windows);
    plan_lte_routes(windows, &made.routes[0], &made.routes[1], k);
    for (int which = 0; which < 2; which++)
        memcpy(made.trellis[which].start, lte_start, sizeof lte_start);
    *work = made;
    return work;
}

static size_t vectors_in_use(const lte_workspace *work) {
    return window_columns(&work->engine.plan) * work->engine.plan.rows;
}

/* ---- From natural order to rows ---- */

static void load_stream(window_plan plan, v16 *rows, const softbit_llr *stream, int shift) {
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = start_of_eight(&plan, next);
            v16 eight[PART_LANES];
            load_eight_rows(&plan, eight, stream + row, column, plan.rows);
            UNROLLED (i, PART_LANES)
                rows[column * plan.rows + row + i] = to_working_scale(eight[i], shift, CHANNEL_MAX);
        }
}

static void load(lte_workspace *work, const softbit_llr *llr) {
    const size_t k = work->k;
    window_plan *plan = &work->engine.plan;
    const block_survey survey = survey_block_near(llr, SOFTBIT_LTE_CODE_BITS(k), work->shift);
    plan->warm_up = lte_window_warm_up(plan, &survey);
    work->shift = work->logmap ? LOGMAP_SHIFT : survey.shift;

    for (int which = 1; which >= 0; which--) { /* what is needed first stays in the cache */
        window_trellis *trellis = &work->trellis[which];
        load_stream(*plan, trellis->parity[0], llr + (1 + which) * (k + 4), work->shift);
        window_forget(RSC_LTE, plan, trellis);
        rsc_metrics end;
        lte_block_end(end, llr, k, which, work->shift);
        UNROLLED (state, RSC_STATES)
            trellis->end[state] = first_lane(end[state]);
    }
    v16 *natural = work->systematic[0], *interleaved = work->systematic[1];
    v16 *first_input = work->trellis[0].input;
    const lte_routes there = work->routes[0];
    load_stream(*plan, natural, llr, work->shift);
    for (size_t at = 0, vectors = vectors_in_use(work); at < vectors; at++) {
        first_input[at] = natural[at];
        follow_route(there, interleaved, at, natural[at]);
    }
}

/* ---- Iterating ---- */

struct sweep_sink {
    bool closing; /* no decoder follows, so the posteriors take the extrinsics' way home */
    v16 scale_q15;
    v16 *posterior, *other_input;
    const v16 *systematic;
    lte_routes routes;
};

SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored) {
    (void)sink, (void)at;
    return stored;
}

SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input) {
    if (sink->closing) {
        follow_route(sink->routes, sink->other_input, at, posterior);
        return;
    }
    const v16 given =
        v16_add(lte_extrinsic(posterior, input, sink->scale_q15), sink->systematic[at]);
    sink->posterior[at] = posterior;
    follow_route(sink->routes, sink->other_input, at, given);
}

SIMD_INLINE void run_constituent(lte_workspace *work, int which, int16_t scale_q15, bool logmap,
                                 bool closing) {
    const window_trellis trellis = work->trellis[which];
    const sweep_sink sink = {.closing = closing,
                             .scale_q15 = v16_splat(scale_q15),
                             .posterior = trellis.input,
                             .other_input = work->trellis[1 - which].input,
                             .systematic = work->systematic[which],
                             .routes = work->routes[which]};
    window_decode(RSC_LTE, logmap, &work->engine, &trellis, &sink, NULL);
    work->posterior = closing ? sink.other_input : sink.posterior;
    work->interleaved = which == 1 && !closing;
}

static void half_iteration(lte_workspace *work, int which, int16_t scale_q15, bool last) {
    if (work->logmap)
        run_constituent(work, which, scale_q15, true, false);
    else if (last)
        run_constituent(work, which, scale_q15, false, true);
    else
        run_constituent(work, which, scale_q15, false, false);
}

/* ---- From rows to natural order ---- */

static softbit_llr weakest(const lte_workspace *work) {
    return weakest_posterior(work->posterior, vectors_in_use(work), work->shift);
}

static void decide(lte_workspace *work, uint8_t *bits, softbit_llr *soft) {
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->posterior;
    if (work->interleaved) {
        v16 *natural = work->engine.stored_alpha; /* spent, and large enough */
        const lte_routes back = work->routes[1];
        for (size_t at = 0, vectors = vectors_in_use(work); at < vectors; at++)
            follow_route(back, natural, at, posterior[at]);
        posterior = natural;
    }
    store_outputs(&plan, bits, soft, posterior, work->shift);
}

static const lte_decoder_kernels kernels = {NULL, plan, load, half_iteration, weakest, decide};

SIMD_DEFINE(lte_windowed_kernels) = {&kernels};
