/* The LTE turbo decoder with one window in each lane: the schedule for any block. */
#define RSC_STATES 8

#include "trellis/sweep.h"
#include "trellis/windows.h"
#include "turbo/lte_decoder_kernels.h"
#include "turbo/lte_outputs.h"
#include "turbo/lte_plan.h"
#include "turbo/lte_routes.h"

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
    v16 *systematic;
};

static void lay_out(lte_workspace *work, arena *memory, size_t max_k) {
    size_t vectors = 0, span = 0, spans = 0;
    for (size_t k = softbit_lte_k_at_most(max_k); k > 0; k = softbit_lte_k_at_most(k - 1))
        for (int logmap = 0; logmap < 2; logmap++) {
            if (lte_folds(k, logmap))
                continue;
            window_plan plan = lte_windows(k, logmap);
            lte_plan_edges(&plan, 1);
            vectors = max_size(vectors, window_vectors(&plan));
            span = max_size(span, plan.span);
            spans = max_size(spans, window_spans(&plan));
        }

    lte_workspace made = {0};
    window_engine_lay_out(&made.engine, memory, RSC_STATES, span, spans);
    made.systematic = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < 2; which++) {
        made.trellis[which].input = ARENA_TAKE(memory, v16, vectors);
        made.trellis[which].parity[0] = ARENA_TAKE(memory, v16, vectors);
        window_trellis_lay_out(&made.trellis[which], memory, RSC_STATES, spans);
        made.routes[which].address = ARENA_TAKE(memory, uint16_t, vectors);
        made.routes[which].order = ARENA_TAKE(memory, v16_order, vectors);
    }
    if (work)
        *work = made;
}

static void plan(lte_workspace *work, size_t k, bool logmap) {
    const window_plan windows = lte_windows(k, logmap);
    lte_routes there = work->routes[0], back = work->routes[1];
    work->k = k;
    work->logmap = logmap;
    window_engine_plan(&work->engine, &windows);
    plan_lte_routes(windows, &there, &back, k);
    for (int which = 0; which < 2; which++)
        memcpy(work->trellis[which].start, lte_start, sizeof lte_start);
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
    lte_plan_edges(plan, lte_warm_up(&survey));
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
    load_stream(*plan, work->systematic, llr, work->shift);
    memset(work->trellis[0].input, 0, window_vectors(plan) * sizeof(v16));
}

/* ---- Iterating ---- */

struct sweep_sink {
    int which;
    v16 scale_q15;
    v16 *posterior, *other_input;
    const v16 *systematic;
    lte_routes routes;
};

/* The systematic values exist in natural order only, so the first decoder adds them both to what
 * it takes and to what it gives. */
SIMD_INLINE v16 with_systematic(const sweep_sink *sink, size_t at, v16 x) {
    return sink->which == 0 ? v16_add(x, sink->systematic[at]) : x;
}

SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored) {
    return with_systematic(sink, at, stored);
}

SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input) {
    const v16 given = with_systematic(sink, at, lte_extrinsic(posterior, input, sink->scale_q15));
    sink->posterior[at] = posterior;
    follow_route(sink->routes, sink->other_input, at, given);
}

SIMD_INLINE void run_constituent(lte_workspace *work, int which, bool logmap, int16_t scale_q15) {
    const window_trellis trellis = work->trellis[which];
    const sweep_sink sink = {.which = which,
                             .scale_q15 = v16_splat(scale_q15),
                             .posterior = trellis.input,
                             .other_input = work->trellis[1 - which].input,
                             .systematic = work->systematic,
                             .routes = work->routes[which]};
    window_decode(RSC_LTE, logmap, &work->engine, &trellis, &sink, NULL);
}

static void half_iteration(lte_workspace *work, int which, int16_t scale_q15) {
    if (work->logmap && which == 0)
        run_constituent(work, 0, true, scale_q15);
    else if (work->logmap)
        run_constituent(work, 1, true, scale_q15);
    else if (which == 0)
        run_constituent(work, 0, false, scale_q15);
    else
        run_constituent(work, 1, false, scale_q15);
}

/* ---- From rows to natural order ---- */

static size_t vectors_in_use(const lte_workspace *work) {
    return window_columns(&work->engine.plan) * work->engine.plan.rows;
}

static softbit_llr weakest(const lte_workspace *work, int which) {
    return weakest_posterior(work->trellis[which].input, vectors_in_use(work), work->shift);
}

static void decide(lte_workspace *work, int which, uint8_t *bits, softbit_llr *soft) {
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->trellis[which].input;
    if (which == 1) {
        v16 *natural = work->engine.stored_alpha; /* spent, and large enough */
        const lte_routes back = work->routes[1];
        for (size_t at = 0, vectors = vectors_in_use(work); at < vectors; at++)
            follow_route(back, natural, at, posterior[at]);
        posterior = natural;
    }
    store_outputs(&plan, bits, soft, posterior, work->shift);
}

static const lte_decoder_kernels kernels = {NULL, sizeof(lte_workspace), lay_out, plan,
                                            load, half_iteration,        weakest, decide};

SIMD_DEFINE(lte_windowed_kernels) = {&kernels};
