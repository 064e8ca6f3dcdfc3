/* The LTE turbo decoder with one window in each lane: the schedule for any block. */
#define RSC_STATES 8
#define SWEEP_EMIT windowed_emit

#include "turbo/bcjr/window_io.h"
#include "turbo/bcjr/windows-inl.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/plan.h"
#include "turbo/lte/routes.h"

/* For each vector of one decoder: where it goes in the other's rows, and the order of its lanes. */
typedef struct {
    uint16_t *address;
    v16_order *order;
} route_table;

SIMD_INLINE void set_route(route_table routes, size_t from, size_t to, v16 lanes) {
    routes.address[from] = v16_scatter_plan(&routes.order[from], lanes, to);
}

SIMD_INLINE void follow_route(route_table routes, v16 *rows, size_t from, v16 x) {
    v16_scatter(rows, routes.address[from], x, &routes.order[from]);
}

typedef struct {
    size_t k;
    int shift;
    bool logmap;
    window_engine engine;
    window_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    route_table routes[2];     /* from each decoder */
    const v16 *posterior;      /* of the last half-iteration */
    bool interleaved;          /* their order */
    v16 *systematic[2];        /* in each decoder's order */
} windowed_workspace;

static void *plan(arena *memory, size_t k, bool logmap) {
    const window_plan windows = lte_windows(k, logmap);
    const size_t vectors = window_vectors(&windows), spans = window_spans(&windows);
    windowed_workspace *work = ARENA_TAKE(memory, windowed_workspace, 1);
    windowed_workspace made = {.k = k, .logmap = logmap};
    window_engine_lay_out(&made.engine, memory, RSC_STATES, sweep_slots(windows.span), spans,
                          vectors);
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
    uint32_t f1, f2;
    softbit_lte_qpp(&f1, &f2, k);
    for (size_t column = 0; column < window_columns(&windows); column++)
        for (qpp_walk walk = start_qpp_walk(windows, column, f1, f2); walk.row < windows.rows;) {
            const qpp_route route = next_route(&walk);
            set_route(made.routes[0], route.natural, route.interleaved, route.there);
            set_route(made.routes[1], route.interleaved, route.natural, route.back);
        }
    for (int which = 0; which < 2; which++)
        memcpy(made.trellis[which].start, lte_start, sizeof lte_start);
    *work = made;
    return work;
}

static size_t vectors_in_use(const windowed_workspace *work) {
    return window_columns(&work->engine.plan) * work->engine.plan.rows;
}

/* ---- From natural order to rows ---- */

static void load_stream(window_plan plan, v16 *rows, const softbit_llr *stream, int shift) {
    load_windows(plan, rows, stream, shift, CHANNEL_MAX);
}

static void load(void *workspace, const softbit_llr *llr) {
    windowed_workspace *work = workspace;
    const size_t k = work->k;
    window_plan *plan = &work->engine.plan;
    const block_survey survey = survey_block(llr, SOFTBIT_LTE_CODE_BITS(k), k, work->shift);
    plan->warm_up = lte_window_warm_up(plan, &survey);
    work->shift = work->logmap ? LOGMAP_SHIFT : survey.shift;

    for (int which = 1; which >= 0; which--) { /* decoder 0 last, to keep it in the cache */
        window_trellis *trellis = &work->trellis[which];
        load_stream(*plan, trellis->parity[0], llr + (1 + which) * (k + 4), work->shift);
        reset_seeds(RSC_LTE, plan, trellis);
        rsc_metrics end;
        lte_block_end(end, llr, k, which, work->shift);
        UNROLLED (state, RSC_STATES)
            trellis->end[state] = first_lane(end[state]);
    }
    v16 *natural = work->systematic[0], *interleaved = work->systematic[1];
    v16 *first_input = work->trellis[0].input;
    const route_table there = work->routes[0];
    load_stream(*plan, natural, llr, work->shift);
    for (size_t at = 0, vectors = vectors_in_use(work); at < vectors; at++) {
        first_input[at] = natural[at];
        follow_route(there, interleaved, at, natural[at]);
    }
}

/* ---- Iterating ---- */

typedef struct {
    bool closing; /* no decoder follows: de-interleave the posteriors in place of the extrinsics */
    v16 scale_q15;
    v16 *posterior, *other_input;
    const v16 *systematic;
    route_table routes;
} windowed_outputs;

SIMD_INLINE void windowed_emit(const void *context, size_t at, v16 posterior, v16 input) {
    const windowed_outputs *out = context;
    if (out->closing) {
        follow_route(out->routes, out->other_input, at, posterior);
        return;
    }
    const v16 given = v16_add(lte_extrinsic(posterior, input, out->scale_q15), out->systematic[at]);
    out->posterior[at] = posterior;
    follow_route(out->routes, out->other_input, at, given);
}

SIMD_INLINE void run_constituent(windowed_workspace *work, int which, int16_t scale_q15,
                                 bool logmap, bool closing) {
    const window_trellis trellis = work->trellis[which];
    const windowed_outputs out = {.closing = closing,
                                  .scale_q15 = v16_splat(scale_q15),
                                  .posterior = trellis.input,
                                  .other_input = work->trellis[1 - which].input,
                                  .systematic = work->systematic[which],
                                  .routes = work->routes[which]};
    window_decode(RSC_LTE, logmap, &work->engine, &trellis, &out, NULL);
    work->posterior = closing ? out.other_input : out.posterior;
    work->interleaved = which == 1 && !closing;
}

static void half_iteration(void *workspace, int which, int16_t scale_q15, bool last) {
    windowed_workspace *work = workspace;
    if (work->logmap)
        run_constituent(work, which, scale_q15, true, false);
    else if (last)
        run_constituent(work, which, scale_q15, false, true);
    else
        run_constituent(work, which, scale_q15, false, false);
}

/* ---- From rows to natural order ---- */

static softbit_llr weakest(const void *workspace) {
    const windowed_workspace *work = workspace;
    return weakest_posterior(work->posterior, vectors_in_use(work), work->shift);
}

static void decide(void *workspace, uint8_t *bits, softbit_llr *soft) {
    windowed_workspace *work = workspace;
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->posterior;
    if (work->interleaved) {
        v16 *natural = work->engine.scratch;
        const route_table back = work->routes[1];
        for (size_t at = 0, vectors = vectors_in_use(work); at < vectors; at++)
            follow_route(back, natural, at, posterior[at]);
        posterior = natural;
    }
    pack_signs(&plan, bits, posterior);
    if (soft)
        store_soft(plan, soft, posterior, work->shift);
}

static const lte_decoder_kernels kernels = {.plan = plan,
                                            .load = load,
                                            .half_iteration = half_iteration,
                                            .weakest = weakest,
                                            .decide = decide};

SIMD_DEFINE(lte_windowed_kernels) = {.kernels = &kernels};
