/* The LTE turbo decoder with one window in two lanes: the schedule for short blocks on wide
 * vectors. */
#define RSC_STATES 8
#define SWEEP_EMIT folded_emit

#include "turbo/bcjr/folded-inl.h"
#include "turbo/bcjr/window_io.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/plan.h"
#include "turbo/lte/routes.h"

/* Where the two halves of a vector come from. */
typedef struct {
    v16_order order;
    uint16_t low, high; /* from folded_place() */
} folded_route;

/* Where a row comes from, before folding. */
typedef struct {
    v16 lanes;
    size_t row;
} row_source;

/* The engine's scratch has a set of metrics for every two rows. */
_Static_assert(2 * sizeof(row_source[2]) <= sizeof(rsc_metrics), "room to plan both routes");
_Static_assert(2 * sizeof(v16) <= sizeof(rsc_metrics), "room for the unfolded posteriors");
_Static_assert(sizeof(softbit_llr[2][HALF_LANES][4]) <= sizeof(rsc_metrics), "room for a codeword");

typedef struct {
    folded_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    folded_engine engine;
    folded_route *routes[2]; /* to each decoder */
    v16 *systematic[2];      /* in each decoder's order */
    v16 *extrinsic;          /* from the decoder that ran last */
    size_t k;
    int shift;
    int latest; /* the decoder that ran last */
} folded_workspace;

/* ---- The interleaver ---- */

static void plan_routes(const folded_workspace *work) {
    const window_plan windows = work->engine.plan;
    row_source *scratch = work->engine.scratch;
    row_source *sources[2] = {scratch, scratch + windows.rows};
    uint32_t f1, f2;
    softbit_lte_qpp(&f1, &f2, work->k);
    for (qpp_walk walk = start_qpp_walk(windows, 0, f1, f2); walk.row < windows.rows;) {
        const qpp_route route = next_route(&walk);
        sources[0][route.natural].lanes = lanes_of_windows(&windows, route.back);
        sources[0][route.natural].row = route.interleaved;
        sources[1][route.interleaved].lanes = lanes_of_windows(&windows, route.there);
        sources[1][route.interleaved].row = route.natural;
    }
    for (int which = 0; which < 2; which++)
        for (size_t at = 0; at < folded_vectors(&windows); at++) {
            const row_source *low = &sources[which][at];
            const row_source *high = &sources[which][windows.rows - 1 - at];
            folded_route *route = &work->routes[which][at];
            const v16 upper = v16_add(high->lanes, v16_splat(HALF_LANES));
            v16_order_set(&route->order, v16_join_halves(low->lanes, upper));
            route->low = (uint16_t)folded_place(&windows, low->row);
            route->high = (uint16_t)folded_place(&windows, high->row);
        }
}

SIMD_INLINE v16 gather_folded(const folded_route *route, const v16 *from) {
    const int16_t *lanes = (const int16_t *)from;
    return v16_reorder(v16_load_halves(lanes + route->low, lanes + route->high), &route->order);
}

static void *plan(arena *memory, size_t k, metric_kind kind) {
    const window_plan windows = lte_windows(k, kind);
    const size_t vectors = max_size(folded_vectors(&windows), PART_LANES);
    folded_workspace *room = ARENA_TAKE(memory, folded_workspace, 1), counted;
    folded_workspace *work = room ? room : &counted;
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

/* The upper half loads its rows from the window's far end, so they have to be reversed. */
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

static void load_folded(window_plan plan, v16 *to, const softbit_llr *stream, int shift) {
    const size_t vectors = folded_vectors(&plan);
    if (vectors < PART_LANES) { /* the last loads read on, into the stream's tail */
        load_run(&plan, to, stream, 0, max_size(vectors, 4), shift);
        return;
    }
    for (size_t row = 0; row < vectors; row += PART_LANES)
        load_run(&plan, to, stream, min_size(row, vectors - PART_LANES), PART_LANES, shift);
}

static softbit_llr *staging(void *workspace) {
    return ((folded_workspace *)workspace)->engine.scratch;
}

static void load(void *workspace, const softbit_llr *llr) {
    folded_workspace *work = workspace;
    const size_t k = work->k;
    window_plan *plan = &work->engine.plan;
    const block_survey survey = survey_block(llr, SOFTBIT_LTE_CODE_BITS(k), k, work->shift);
    plan->warm_up = lte_window_warm_up(plan, &survey);
    work->shift = survey.shift;

    int16_t start[RSC_STATES];
    UNROLLED (state, RSC_STATES)
        start[state] = lte_start(MAXLOG_16, state);
    load_folded(*plan, work->systematic[0], llr, survey.shift);
    for (int which = 0; which < 2; which++) {
        load_folded(*plan, work->trellis[which].parity, llr + (1 + which) * (k + 4), survey.shift);
        rsc_metrics end;
        lte_block_end(end, llr, k, which, wide_gain(survey.shift));
        folded_begin(&work->trellis[which], start, end);
    }
    for (size_t at = 0; at < folded_vectors(plan); at++) {
        work->systematic[1][at] = gather_folded(&work->routes[1][at], work->systematic[0]);
        work->extrinsic[at] = v16_zero();
    }
}

/* ---- Iterating ---- */

typedef struct {
    extrinsic_scale scale;
    v16 *posterior, *extrinsic;
} folded_outputs;

SIMD_INLINE void folded_emit(const sweep *rows, size_t at, v16 posterior, v16 input) {
    const folded_outputs *out = rows->context;
    out->extrinsic[at] = scaled_extrinsic(MAXLOG_16, posterior, input, &out->scale, EXTRINSIC_MAX);
    out->posterior[at] = posterior;
}

static void half_iteration(void *workspace, int which, int16_t scale_q15, bool last) {
    folded_workspace *work = workspace;
    (void)last;
    work->latest = which;
    const folded_trellis trellis = work->trellis[which];
    const folded_outputs out = {extrinsic_scale_of(MAXLOG_16, scale_q15), trellis.input,
                                work->extrinsic};
    const folded_route *routes = work->routes[which];
    const v16 *systematic = work->systematic[which];
    for (size_t at = folded_vectors(&work->engine.plan); at-- > 0;)
        out.posterior[at] = v16_add(systematic[at], gather_folded(&routes[at], out.extrinsic));
    folded_decode(&work->engine, &trellis, &out);
}

/* ---- From folded rows to natural order ---- */

static softbit_llr weakest(const void *workspace) {
    const folded_workspace *work = workspace;
    return weakest_posterior(work->trellis[work->latest].input, folded_vectors(&work->engine.plan),
                             wide_gain(work->shift));
}

static void decide(void *workspace, uint8_t *bits, softbit_llr *soft) {
    folded_workspace *work = workspace;
    const int which = work->latest;
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->trellis[which].input;
    const folded_route *back = work->routes[0];
    v16 *natural = work->engine.scratch;
    for (size_t low = 0, high = plan.rows - 1; low <= high; low++, high--) {
        const v16 both = which ? gather_folded(&back[low], posterior) : posterior[low];
        const v16 swapped = v16_swap_halves(both);
        natural[low] = v16_join_halves(both, swapped);
        natural[high] = v16_join_halves(swapped, both);
    }
    pack_signs(&plan, bits, natural);
    if (soft)
        store_soft(plan, soft, natural, wide_gain(work->shift));
}

static const lte_decoder_kernels kernels = {.takes = lte_folds,
                                            .plan = plan,
                                            .staging = staging,
                                            .load = load,
                                            .half_iteration = half_iteration,
                                            .weakest = weakest,
                                            .decide = decide};

/* No block has so few windows that they fit in half of the narrowest vector. */
SIMD_DEFINE(lte_folded_kernels) = {.kernels = HALF_LANES >= (int)PART_LANES ? &kernels : NULL};
