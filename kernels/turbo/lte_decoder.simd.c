/* The LTE turbo decoder's vector work. docs/turbo.md defines its arithmetic. */
#define RSC_STATES 8

#include "trellis/sweep.h"
#include "trellis/window_signs.h"
#include "trellis/windows.h"
#include "turbo/block_scale.h"
#include "turbo/lte_decoder_kernels.h"
#include "turbo/lte_routes.h"

/* A step's costs lie within G = 1472 of each other, so no sum passes 22 G = 32384 (rsc_code.h). A
 * path from an unreachable start can be rerouted within 6 steps, so past 6 G it never counts.
 * Metrics climb by at most CHANNEL_MAX a step, which keeps those paths under 22 G as well. */
enum { CHANNEL_MAX = 320, EXTRINSIC_MAX = 832 };
enum { UNREACHABLE = 6 * (2 * CHANNEL_MAX + EXTRINSIC_MAX) + 4 * CORRECTION_REACH };

enum { LONGEST_SPAN = 96, MOST_SPANS = 2, SHORTEST_WINDOW = 8, TAIL_STEPS = 3 };

struct lte_workspace {
    size_t k; /* of the plan and the routes */
    int shift;
    bool logmap;
    window_engine engine;
    window_trellis trellis[2]; /* a half-iteration leaves its posteriors in place of its input */
    lte_routes routes[2];
    v16 *systematic;
    const v16 *posterior; /* rows in natural order, from decide() */
};

static window_plan plan_windows(size_t k) {
    window_plan plan = {.windows = MAX_WINDOWS};
    while (plan.windows > PART_LANES && (k % plan.windows || k / plan.windows < SHORTEST_WINDOW))
        plan.windows /= 2;
    plan.rows = k / plan.windows;
    plan.span = plan.rows <= LONGEST_SPAN ? plan.rows : divide_up(plan.rows, MOST_SPANS);
    return plan;
}

/* The fewer parity bits were sent, the longer a trellis takes to forget where it started. */
static size_t warm_up_for(const block_survey *survey) {
    const size_t percent_sent = 100 * survey->sent / survey->sampled;
    return percent_sent > 80 ? 16 : percent_sent > 55 ? 32 : percent_sent > 42 ? 48 : 96;
}

static lte_workspace *lay_out(arena *memory, size_t max_k) {
    size_t vectors = 0, span = 0;
    for (size_t k = softbit_lte_k_at_most(max_k); k > 0; k = softbit_lte_k_at_most(k - 1)) {
        const window_plan plan = plan_windows(k);
        vectors = max_size(vectors, window_vectors(&plan));
        span = max_size(span, plan.span);
    }

    lte_workspace *work = ARENA_TAKE(memory, lte_workspace, 1), made = {0};
    window_engine_lay_out(&made.engine, memory, RSC_STATES, sweep_slots(span), MOST_SPANS);
    made.systematic = ARENA_TAKE(memory, v16, vectors);
    for (int which = 0; which < 2; which++) {
        made.trellis[which].input = ARENA_TAKE(memory, v16, vectors);
        made.trellis[which].parity[0] = ARENA_TAKE(memory, v16, vectors);
        window_trellis_lay_out(&made.trellis[which], memory, RSC_STATES, MOST_SPANS);
        made.routes[which].address = ARENA_TAKE(memory, uint16_t, vectors);
        made.routes[which].order = ARENA_TAKE(memory, v16_order, vectors);
        for (int state = 0; work && state < RSC_STATES; state++)
            made.trellis[which].start[state] = state ? UNREACHABLE : 0;
    }
    if (work)
        *work = made;
    return work;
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

/* Each state has one way home, whose cost is its backward metric at step K. */
static void load_tails(lte_workspace *work, const softbit_llr *llr, size_t k) {
    for (int which = 0; which < 2; which++) {
        int16_t tail[V16_LANES] = {0}; /* input, parity, input, ...: dealt to d0, d1, d2 in turn */
        UNROLLED (i, 2 * TAIL_STEPS)
            tail[i] = llr[i % 3 * (k + 4) + k + 2 * which + i / 3];
        v16_store(tail, to_working_scale(v16_load(tail), work->shift, CHANNEL_MAX));

        UNROLLED (start, RSC_STATES) {
            int cost = 0;
            UNROLLED (step, TAIL_STEPS) {
                const int state = start >> step, input = rsc_tail_input(RSC_LTE, state);
                cost += input * tail[2 * step];
                cost += rsc_parity(RSC_LTE, state, input, 0) * tail[2 * step + 1];
            }
            work->trellis[which].end[start] = (int16_t)cost;
        }
    }
}

static void load(lte_workspace *work, const softbit_llr *llr, size_t k, bool logmap) {
    window_plan *plan = &work->engine.plan;
    if (k != work->k) {
        const window_plan changed = plan_windows(k);
        window_engine_plan(&work->engine, &changed);
        plan_lte_routes(changed, work->routes, k);
        work->k = k;
    }
    const block_survey survey = survey_block(llr, SOFTBIT_LTE_CODE_BITS(k));
    plan->warm_up = warm_up_for(&survey);
    work->shift = logmap ? LOGMAP_SHIFT : survey.shift;
    work->logmap = logmap;

    load_stream(*plan, work->systematic, llr, work->shift);
    memset(work->trellis[0].input, 0, window_vectors(plan) * sizeof(v16));
    for (int which = 0; which < 2; which++) {
        load_stream(*plan, work->trellis[which].parity[0], llr + (1 + which) * (k + 4),
                    work->shift);
        window_forget(RSC_LTE, plan, &work->trellis[which]);
    }
    load_tails(work, llr, k);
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
    const v16 scaled = v16_mul_q15(v16_sub(posterior, input), sink->scale_q15);
    const v16 given = with_systematic(sink, at, v16_limit(scaled, EXTRINSIC_MAX));
    sink->posterior[at] = posterior;
    follow_route(sink->routes, sink->other_input, at, given);
}

SIMD_INLINE void run_constituent(lte_workspace *work, int which, bool logmap, int16_t scale_q15) {
    const sweep_sink sink = {.which = which,
                             .scale_q15 = v16_splat(scale_q15),
                             .posterior = work->trellis[which].input,
                             .other_input = work->trellis[1 - which].input,
                             .systematic = work->systematic,
                             .routes = work->routes[which]};
    window_decode(RSC_LTE, logmap, &work->engine, &work->trellis[which], &sink, NULL);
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

static softbit_llr decide(lte_workspace *work, int which, uint8_t *bits) {
    const window_plan plan = work->engine.plan;
    const v16 *posterior = work->posterior = work->trellis[which].input;
    if (which == 1) {
        /* The forward metrics are spent, and have room for all columns and spans.
         */
        v16 *natural = work->engine.stored_alpha;
        const lte_routes back = work->routes[1];
        for (size_t at = 0; at < window_columns(&plan) * plan.rows; at++)
            follow_route(back, natural, at, posterior[at]);
        work->posterior = natural;
    }
    const int16_t weakest = pack_signs(&plan, bits, work->posterior);
    return v16_least(from_working_scale(v16_splat(weakest), work->shift));
}

static void soft_output(const lte_workspace *work, softbit_llr *soft) {
    const window_plan plan = work->engine.plan;
    softbit_llr padded[PART_LANES * PART_LANES]; /* with under 8 rows, the stores run on */
    softbit_llr *to = plan.rows < PART_LANES ? padded : soft;
    for (size_t column = 0; column < window_columns(&plan); column++)
        for (size_t next = 0; next < plan.rows; next += PART_LANES) {
            const size_t row = start_of_eight(&plan, next);
            const v16 *from = work->posterior + column * plan.rows + row;
            v16 eight[PART_LANES];
            UNROLLED (i, PART_LANES)
                eight[i] = from_working_scale(from[i], work->shift);
            store_eight_rows(&plan, to + row, eight, column, plan.rows);
        }
    if (to == padded)
        memcpy(soft, padded, work->k * sizeof *soft);
}

SIMD_DEFINE(lte_decoder_kernels) = {lay_out, load, half_iteration, decide, soft_output};
