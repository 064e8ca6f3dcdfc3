/* The LTE turbo decoder with one window in each lane: the schedule for any block.
 *
 * Its low-memory form has the same arithmetic. It stores the forward metrics of every other row,
 * keeps the systematic LLRs in one order only, and has no table of routes: it works them out
 * between the half-iterations. */
#define RSC_STATES 8
#define RSC_CODE RSC_LTE
#define SWEEP_EMIT windowed_emit
#define SWEEP_SAVES_MEMORY windowed_saves_memory

#include "simd/compact.h"
#include "turbo/bcjr/window_io.h"
#include "turbo/bcjr/windows-inl.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/plan.h"
#include "turbo/lte/routes.h"

/* For each vector of one decoder: where it goes in the other's rows, and the order of its lanes. */
typedef struct {
    uint16_t *address;
    union {
        v16_order *wide;
        v8_order *narrow;
    };
} route_table;

static route_table take_routes(arena *memory, const window_plan *plan) {
    route_table routes = {.address = ARENA_TAKE(memory, uint16_t, window_vectors(plan))};
    if (plan->narrow)
        routes.narrow = ARENA_TAKE(memory, v8_order, window_vectors(plan));
    else
        routes.wide = ARENA_TAKE(memory, v16_order, window_vectors(plan));
    return routes;
}

SIMD_INLINE void set_route(const window_plan *plan, route_table routes, size_t from, size_t to,
                           v16 windows) {
    routes.address[from] =
        plan->narrow ? v8_scatter_plan(&routes.narrow[from], bytes_of_windows(plan, windows), to)
                     : v16_scatter_plan(&routes.wide[from], lanes_of_windows(plan, windows), to);
}

SIMD_INLINE void follow_route(bool narrow, route_table routes, v16 *rows, size_t from, v16 x) {
    if (narrow)
        v8_scatter(rows, routes.address[from], v8_of_pairs(x), &routes.narrow[from]);
    else
        v16_scatter(rows, routes.address[from], x, &routes.wide[from]);
}

typedef struct {
    size_t k;
    int survey_shift;
    block_gain gain;
    metric_kind kind;
    bool low_memory;
    window_engine engine;
    window_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    route_table routes[2];     /* from each decoder */
    const v16 *posterior;      /* of the last half-iteration */
    bool interleaved;          /* their order */
    v16 *systematic[2];        /* in each decoder's order */
    softbit_llr *staging;
} windowed_workspace;

static size_t codeword_bytes(size_t k) { return SOFTBIT_LTE_CODE_BITS(k) * sizeof(softbit_llr); }

static qpp_walk walk_column(const windowed_workspace *work, size_t column) {
    uint32_t f1, f2;
    softbit_lte_qpp(&f1, &f2, work->k);
    return start_qpp_walk(work->engine.plan, column, f1, f2);
}

static void plan_routes(const windowed_workspace *work) {
    const window_plan windows = work->engine.plan;
    const route_table there = work->routes[0], back = work->routes[1];
    for (size_t column = 0; column < window_columns(&windows); column++)
        for (qpp_walk walk = walk_column(work, column); walk.row < windows.rows;) {
            const qpp_route route = next_route(&walk);
            set_route(&windows, there, route.natural, route.interleaved, route.there);
            set_route(&windows, back, route.interleaved, route.natural, route.back);
        }
}

static void *lay_out(arena *memory, size_t k, metric_kind kind, bool low_memory) {
    const window_plan windows = lte_windows(k, kind);
    const size_t vectors = window_vectors(&windows);
    const size_t slots = low_memory ? divide_up(windows.span, 2) : sweep_slots(windows.span);
    windowed_workspace *work = ARENA_TAKE(memory, windowed_workspace, 1);
    windowed_workspace made = {.k = k, .kind = kind, .low_memory = low_memory};
    const size_t unused_while_loading = memory->used;
    window_engine_lay_out(&made.engine, memory, RSC_STATES, &windows, slots, vectors);
    if (!low_memory)
        made.systematic[1] = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < 2; which++)
        made.trellis[which].input = ARENA_TAKE(memory, v16, vectors);
    made.staging = arena_overlay(memory, unused_while_loading, codeword_bytes(k));
    made.systematic[0] = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < 2; which++) {
        made.trellis[which].parity[0] = ARENA_TAKE(memory, v16, vectors);
        window_trellis_lay_out(&made.trellis[which], memory, RSC_STATES, &windows);
        if (!low_memory)
            made.routes[which] = take_routes(memory, &windows);
    }
    if (!work)
        return NULL;
    window_engine_plan(&made.engine, &windows);
    for (int which = 0; which < 2; which++)
        for (int state = 0; state < RSC_STATES; state++)
            made.trellis[which].start[state] = lte_start(kind, state);
    *work = made;
    if (!low_memory)
        plan_routes(work);
    return work;
}

static void *plan(arena *memory, size_t k, metric_kind kind) {
    return lay_out(memory, k, kind, false);
}

static void *plan_low_memory(arena *memory, size_t k, metric_kind kind) {
    return lay_out(memory, k, kind, true);
}

static size_t vectors_in_use(const windowed_workspace *work) {
    return window_columns(&work->engine.plan) * work->engine.plan.rows;
}

SIMD_INLINE void reorder_and_copy(bool narrow, route_table routes, v16 *to, v16 *copy,
                                  const v16 *rows, size_t vectors) {
    for (size_t at = 0; at < vectors; at++) {
        const v16 row = rows[at];
        follow_route(narrow, routes, to, at, row);
        if (copy)
            copy[at] = row;
    }
}

/* All of one decoder's rows, into the other's order; and as they are into `copy`, if not NULL. */
SIMD_INLINE void reorder_rows(const windowed_workspace *work, int from, v16 *to, v16 *copy,
                              const v16 *rows) {
    if (work->engine.plan.narrow)
        reorder_and_copy(true, work->routes[from], to, copy, rows, vectors_in_use(work));
    else
        reorder_and_copy(false, work->routes[from], to, copy, rows, vectors_in_use(work));
}

/* The same without a table. `added`, in natural order, is added to the rows unless it is NULL. */
static void walk_rows(const windowed_workspace *work, int from, v16 *to, const v16 *rows,
                      const v16 *added) {
    const window_plan plan = work->engine.plan;
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (qpp_walk walk = walk_column(work, column); walk.row < plan.rows;) {
            const qpp_route route = next_route(&walk);
            const v16 more = added ? added[route.natural] : v16_zero();
            v16_order order;
            v16_order_set(&order, lanes_of_windows(&plan, from == 0 ? route.there : route.back));
            if (from == 0)
                to[route.interleaved] = v16_reorder(v16_add(rows[route.natural], more), &order);
            else
                to[route.natural] = v16_add(v16_reorder(rows[route.interleaved], &order), more);
        }
}

/* ---- From natural order to rows ---- */

static void load_stream(window_plan plan, v16 *rows, const softbit_llr *stream, block_gain gain) {
    if (plan.narrow)
        load_narrow_windows(plan, rows, stream, gain, BYTE_CHANNEL_MAX);
    else
        load_windows(plan, rows, stream, gain.shift, CHANNEL_MAX);
}

static softbit_llr *staging(void *workspace) {
    windowed_workspace *work = workspace;
    return arena_open_overlay(work->staging, codeword_bytes(work->k));
}

static void load(void *workspace, const softbit_llr *llr) {
    windowed_workspace *work = workspace;
    const size_t k = work->k;
    window_plan *plan = &work->engine.plan;
    const block_survey survey = survey_block(llr, SOFTBIT_LTE_CODE_BITS(k), k, work->survey_shift);
    work->survey_shift = survey.shift;
    plan->warm_up = lte_window_warm_up(plan, &survey);
    work->gain = lte_gain(llr, k, work->kind, survey.shift);

    for (int which = 1; which >= 0; which--) { /* decoder 0 last, to keep it in the cache */
        window_trellis *trellis = &work->trellis[which];
        load_stream(*plan, trellis->parity[0], llr + (1 + which) * (k + 4), work->gain);
        reset_seeds(RSC_LTE, plan, trellis);
        rsc_metrics end;
        lte_block_end(end, llr, k, which, work->gain);
        UNROLLED (state, RSC_STATES)
            trellis->end[state] = first_lane(end[state]);
    }
    load_stream(*plan, work->systematic[0], llr, work->gain);
    if (work->low_memory) /* the extrinsics that the first half-iteration will fetch */
        memset(work->trellis[1].input, 0, vectors_in_use(work) * sizeof(v16));
    else
        reorder_rows(work, 0, work->systematic[1], work->trellis[0].input, work->systematic[0]);
}

/* ---- Iterating ---- */

typedef struct {
    bool closing; /* no decoder follows: de-interleave the posteriors in place of the extrinsics */
    bool low_memory;
    extrinsic_scale scale;
    v16 *posterior, *other_input;
    v16 *extrinsic; /* with `low_memory`: in this decoder's order */
    const v16 *systematic;
    route_table routes, back;
} windowed_outputs;

SIMD_INLINE bool windowed_saves_memory(const void *context) {
    return ((const windowed_outputs *)context)->low_memory;
}

SIMD_INLINE void windowed_emit(const sweep *rows, size_t at, v16 posterior, v16 input) {
    const windowed_outputs *out = rows->context;
    const metric_kind kind = rows->kind;
    v16 given = posterior;
    if (!out->closing) {
        const v16 extrinsic = scaled_extrinsic(kind, posterior, input, &out->scale, EXTRINSIC_MAX);
        sweep_store(rows, out->posterior + at, posterior);
        if (rows->saves_memory) {
            sweep_store(rows, out->extrinsic + at, extrinsic);
            return;
        }
        given = metric_add(kind, extrinsic, sweep_load(rows, out->systematic + at));
    }
    if (is_sliced(rows)) {
        /* The way back tells each lane where it belongs. */
        const uint16_t to = out->routes.address[at];
        if (kind == MAXLOG_8)
            v8_place_slice(out->other_input, to, rows->slice, given, out->back.narrow);
        else
            v16_place_slice(out->other_input, to, rows->slice, given, out->back.wide);
    } else {
        follow_route(kind == MAXLOG_8, out->routes, out->other_input, at, given);
    }
}

SIMD_INLINE void run_constituent(windowed_workspace *work, int which, int16_t scale_q15,
                                 metric_kind kind, bool closing) {
    const window_trellis trellis = work->trellis[which];
    const windowed_outputs out = {.closing = closing,
                                  .scale = extrinsic_scale_of(kind, scale_q15),
                                  .posterior = trellis.input,
                                  .other_input = work->trellis[1 - which].input,
                                  .systematic = work->systematic[which],
                                  .routes = work->routes[which],
                                  .back = work->routes[1 - which]};
    window_decode(RSC_LTE, kind, &work->engine, &trellis, &out, NULL);
    work->posterior = closing ? out.other_input : out.posterior;
    work->interleaved = which == 1 && !closing;
}

ONE_KIND void run_logmap(windowed_workspace *work, int which, int16_t scale_q15) {
    run_constituent(work, which, scale_q15, LOGMAP_16, false);
}

ONE_KIND void run_wide(windowed_workspace *work, int which, int16_t scale_q15) {
    run_constituent(work, which, scale_q15, MAXLOG_16, false);
}

ONE_KIND void run_narrow(windowed_workspace *work, int which, int16_t scale_q15) {
    run_constituent(work, which, scale_q15, MAXLOG_8, false);
}

static void half_iteration(void *workspace, int which, int16_t scale_q15, bool last) {
    windowed_workspace *work = workspace;
    if (work->kind == LOGMAP_16)
        run_logmap(work, which, scale_q15);
    else if (work->kind == MAXLOG_16 && last)
        run_constituent(work, which, scale_q15, MAXLOG_16, true);
    else if (work->kind == MAXLOG_16)
        run_wide(work, which, scale_q15);
    else if (last)
        run_constituent(work, which, scale_q15, MAXLOG_8, true);
    else
        run_narrow(work, which, scale_q15);
}

/* Leaves its extrinsics in place of its input, and its posteriors in place of the other's. */
static void low_memory_half_iteration(void *workspace, int which, int16_t scale_q15, bool last) {
    windowed_workspace *work = workspace;
    (void)last;
    const window_trellis trellis = work->trellis[which];
    v16 *other = work->trellis[1 - which].input;
    walk_rows(work, 1 - which, trellis.input, other, work->systematic[0]);
    const windowed_outputs out = {.low_memory = true,
                                  .scale = extrinsic_scale_of(MAXLOG_16, scale_q15),
                                  .posterior = other,
                                  .extrinsic = trellis.input};
    window_decode(RSC_LTE, MAXLOG_16, &work->engine, &trellis, &out, NULL);
    work->posterior = other;
    work->interleaved = which == 1;
}

/* ---- From rows to natural order ---- */

static softbit_llr weakest(const void *workspace) {
    const windowed_workspace *work = workspace;
    return weakest_posterior(work->posterior, vectors_in_use(work), work->gain);
}

static void decide(void *workspace, uint8_t *bits, softbit_llr *soft) {
    windowed_workspace *work = workspace;
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->posterior;
    if (work->interleaved) {
        if (work->low_memory)
            walk_rows(work, 1, work->engine.scratch, posterior, NULL);
        else
            reorder_rows(work, 1, work->engine.scratch, NULL, posterior);
        posterior = work->engine.scratch;
    }
    pack_signs(&plan, bits, posterior);
    if (soft)
        store_soft(plan, soft, posterior, work->gain);
}

static const lte_decoder_kernels kernels = {.plan = plan,
                                            .staging = staging,
                                            .load = load,
                                            .half_iteration = half_iteration,
                                            .weakest = weakest,
                                            .decide = decide};

static const lte_decoder_kernels low_memory_kernels = {.plan = plan_low_memory,
                                                       .staging = staging,
                                                       .load = load,
                                                       .half_iteration = low_memory_half_iteration,
                                                       .weakest = weakest,
                                                       .decide = decide};

SIMD_DEFINE(lte_windowed_kernels) = {.kernels = &kernels};
SIMD_DEFINE(lte_low_memory_kernels) = {.kernels = &low_memory_kernels};
