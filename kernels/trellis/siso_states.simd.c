/* The BCJR algorithm with the states of a shift register in the lanes, a window at a time.
 *
 * A butterfly joins states s and s + states / 2 to states 2s and 2s + 1. A vector of butterflies
 * has four vectors of branches, numbered 2w + half: from the lower or the upper half of the
 * states, shifting w in. */
#include "simd/across.h"
#include "trellis/siso_values.h"

enum {
    QUARTERS = 4,
    SUM_LANES = 32, /* a sum over states runs in this many lanes on every instruction set */
    SUM_VECTORS = SUM_LANES / V16_LANES,
};

typedef struct {
    const trellis_shape *shape;
    const states_engine *engine;
    const siso_job *job;
    size_t block, first; /* the window's first step */
    lane_scales scales;
} window;

/* ---- Branch costs ---- */

/* One row's values, and what they are multiplied by. A stream that is not given has width 0. */
typedef struct {
    const int16_t *costs; /* NULL if all are 0 */
    const int16_t *values[STREAMS], *factors[STREAMS];
    size_t widths[STREAMS];
} row_terms;

SIMD_INLINE row_terms terms_at(const window *w, size_t row) {
    row_terms terms = {.costs = w->shape->scale_free ? NULL : w->engine->costs};
    UNROLLED (stream, STREAMS) {
        terms.widths[stream] = w->job->values[stream] ? w->shape->widths[stream] : 0;
        terms.values[stream] = w->engine->values[stream] + row * terms.widths[stream];
        terms.factors[stream] = w->engine->factors[stream];
    }
    return terms;
}

SIMD_INLINE void move_terms(row_terms *terms, ptrdiff_t rows) {
    UNROLLED (stream, STREAMS)
        terms->values[stream] += rows * (ptrdiff_t)terms->widths[stream];
}

/* The costs of the butterflies from number `at` on. */
SIMD_INLINE void find_costs(v16 gamma[QUARTERS], const row_terms *terms, size_t at, size_t half,
                            bool logmap) {
    UNROLLED (q, QUARTERS) {
        gamma[q] = terms->costs ? v16_load(terms->costs + q * half + at) : v16_zero();
        gamma[q] = logmap ? v16_add(gamma[q], gamma[q]) : gamma[q];
    }
    UNROLLED (stream, STREAMS)
        for (size_t i = 0; i < terms->widths[stream]; i++) {
            const v16 value = v16_splat(terms->values[stream][i]);
            UNROLLED (q, QUARTERS) {
                const v16 factor =
                    v16_load(terms->factors[stream] + (i * QUARTERS + q) * half + at);
                gamma[q] = v16_add(gamma[q], stream == METRICS ? v16_mul_q15(value, factor)
                                                               : v16_and(value, factor));
            }
        }
}

/* ---- The recursions. Each step returns the least of each lane. ---- */

SIMD_INLINE v16 step_forward(int16_t *next, const int16_t *alpha, const row_terms *terms,
                             size_t half, bool logmap) {
    v16 best = v16_splat(COST_INFINITE);
    for (size_t at = 0; at < half; at += V16_LANES) {
        v16 gamma[QUARTERS], into[2];
        find_costs(gamma, terms, at, half, logmap);
        const v16 lower = v16_load(alpha + at), upper = v16_load(alpha + half + at);
        UNROLLED (w, 2)
            into[w] = either_path(v16_add_sat(lower, gamma[2 * w]),
                                  v16_add_sat(upper, gamma[2 * w + 1]), logmap);
        best = v16_min(best, v16_min(into[0], into[1]));
        const v16_pair ordered = v16_interleave(into[0], into[1]);
        v16_store(next + 2 * at, ordered.first);
        v16_store(next + 2 * at + V16_LANES, ordered.second);
    }
    return best;
}

/* With `alpha`, it also finds the cost of all paths through each branch. */
SIMD_INLINE v16 step_backward(int16_t *earlier, int16_t *paths, const int16_t *beta,
                              const int16_t *alpha, const row_terms *terms, size_t half,
                              bool logmap) {
    v16 best = v16_splat(COST_INFINITE);
    for (size_t at = 0; at < half; at += V16_LANES) {
        v16 gamma[QUARTERS];
        find_costs(gamma, terms, at, half, logmap);
        const v16_pair after =
            v16_deinterleave(v16_load(beta + 2 * at), v16_load(beta + 2 * at + V16_LANES));
        UNROLLED (h, 2) {
            const size_t state = h * half + at;
            const v16 cost = either_path(v16_add_sat(after.first, gamma[h]),
                                         v16_add_sat(after.second, gamma[2 + h]), logmap);
            v16_store(earlier + state, cost);
            best = v16_min(best, cost);
            if (alpha) {
                const v16 before = v16_load(alpha + state);
                v16_store(paths + state, v16_add_sat(v16_add_sat(before, after.first), gamma[h]));
                v16_store(paths + 2 * half + state,
                          v16_add_sat(v16_add_sat(before, after.second), gamma[2 + h]));
            }
        }
    }
    return best;
}

SIMD_INLINE void normalise(int16_t *costs, size_t states, v16 best_of_lanes) {
    const v16 best = v16_splat_least(best_of_lanes);
    for (size_t s = 0; s < states; s += V16_LANES)
        v16_store(costs + s, normalised(v16_load(costs + s), best));
}

/* ---- Soft output. For Log-MAP's sake, sums run in one order whatever the lane count: along the
 * branches in SUM_LANES lanes, then those lanes fold in halves. ---- */

/* Sums the paths with a 0 and with a 1 in one bit, down to a vector each. */
SIMD_INLINE void sum_paths(int16_t *zero_sum, int16_t *one_sum, const int16_t *paths,
                           const int16_t *is_one, size_t branches, bool logmap) {
    const v16 infinite = v16_splat(COST_INFINITE);
    v16 zero[SUM_VECTORS], one[SUM_VECTORS];
    UNROLLED (v, SUM_VECTORS)
        zero[v] = one[v] = infinite;
    for (size_t b = 0; b < branches; b += SUM_LANES)
        UNROLLED (v, SUM_VECTORS) {
            const v16 cost = v16_load(paths + b + v * V16_LANES);
            const v16 floor_of_one = v16_xor(v16_load(is_one + b + v * V16_LANES), infinite);
            const v16 floor_of_zero = v16_xor(floor_of_one, v16_splat(-1));
            zero[v] = either_path(zero[v], v16_max(cost, floor_of_zero), logmap);
            one[v] = either_path(one[v], v16_max(cost, floor_of_one), logmap);
        }
    UNROLLED (fold, SUM_VECTORS / 2)
        UNROLLED (v, SUM_VECTORS / 2 >> fold) {
            zero[v] = either_path(zero[v], zero[v + (SUM_VECTORS / 2 >> fold)], logmap);
            one[v] = either_path(one[v], one[v + (SUM_VECTORS / 2 >> fold)], logmap);
        }
    v16_store(zero_sum, zero[0]);
    v16_store(one_sum, one[0]);
}

/* Lane i of the result is the sum over the lanes of vector i, of V16_LANES. It destroys them. */
SIMD_INLINE v16 sum_across_lanes(int16_t *vectors, bool logmap) {
    for (size_t count = V16_LANES / 2; count > 0; count /= 2)
        for (size_t i = 0; i < count; i++) {
            const v16_pair halves = v16_interleave(v16_load(vectors + i * V16_LANES),
                                                   v16_load(vectors + (i + count) * V16_LANES));
            v16_store(vectors + i * V16_LANES, either_path(halves.first, halves.second, logmap));
        }
    return v16_load(vectors);
}

enum { SQUARE = V16_LANES * V16_LANES };

/* A stream's sums: for each V16_LANES of its output values, a square of zeros and one of ones. */
static inline int16_t *sums_of(const window *w, size_t stream) {
    return w->engine->sums + (stream == CODE_BITS ? w->shape->widths[INPUT_BITS] * 2 * SQUARE : 0);
}

/* Finishes the output of V16_LANES steps, from `step` on. */
SIMD_INLINE void finish_steps(const window *w, size_t stream, size_t step, bool logmap) {
    const size_t width = w->shape->widths[stream];
    const int16_t *given = w->engine->values[stream] + w->job->plan.warm_up * width;
    for (size_t i = 0; i < width; i++) {
        int16_t *sums = sums_of(w, stream) + i * 2 * SQUARE;
        const size_t at = step * width + i * V16_LANES;
        const v16 posterior =
            v16_sub_sat(sum_across_lanes(sums + SQUARE, logmap), sum_across_lanes(sums, logmap));
        v16_store(w->engine->soft[stream] + at,
                  to_output(posterior, w->job->values[stream] ? v16_load(given + at) : v16_zero(),
                            &w->scales, &w->job->options));
    }
}

SIMD_INLINE void take_paths(const window *w, size_t stream, size_t step, size_t branches,
                            bool logmap) {
    const size_t width = w->shape->widths[stream];
    for (size_t bit = 0; bit < width; bit++) {
        const size_t value = step % V16_LANES * width + bit;
        int16_t *zero_sum =
            sums_of(w, stream) + value / V16_LANES * 2 * SQUARE + value % V16_LANES * V16_LANES;
        sum_paths(zero_sum, zero_sum + SQUARE, w->engine->paths,
                  w->engine->factors[stream] + bit * branches, branches, logmap);
    }
    if (step % V16_LANES == 0)
        finish_steps(w, stream, step, logmap);
}

/* ---- A window ---- */

static void begin(const window *w, int16_t *costs, bool at_edge, bool at_start) {
    memset(costs, 0, w->shape->states * sizeof *costs);
    for (size_t s = 0; at_edge && s < w->shape->states; s++)
        costs[s] = edge_cost(w->shape, w->job, w->block, s, at_start);
}

SIMD_INLINE void run_forward(const window *w, size_t steps, size_t states, bool logmap) {
    const size_t warm_up = w->job->plan.warm_up;
    const bool at_edge = w->job->ends != SOFTBIT_TAIL_BITING && w->first <= warm_up;
    const size_t start = at_edge ? warm_up - w->first : 0;
    int16_t *const stored = w->engine->alpha;
    /* The warm-up, of an even length, swaps between the first two rows. */
    int16_t *alpha = stored;
    begin(w, alpha, at_edge, true);
    row_terms terms = terms_at(w, start);
    for (size_t row = start + 1; row < warm_up + steps; row++, move_terms(&terms, 1)) {
        int16_t *next = stored + (row <= warm_up ? row % 2 : row - warm_up) * states;
        const v16 best = step_forward(next, alpha, &terms, states / 2, logmap);
        if (row % SISO_PERIOD == 0)
            normalise(next, states, best);
        alpha = next;
    }
}

SIMD_INLINE void run_backward(const window *w, size_t steps, size_t states, bool logmap) {
    const size_t warm_up = w->job->plan.warm_up, reach = w->job->plan.window + warm_up;
    const bool at_edge = w->job->ends != SOFTBIT_TAIL_BITING && w->first + reach >= w->job->steps;
    const size_t end = at_edge ? w->job->steps - w->first : reach;
    int16_t *beta = w->engine->beta, *earlier = beta + states, *const paths = w->engine->paths;
    begin(w, beta, at_edge, false);
    row_terms terms = terms_at(w, warm_up + end);
    for (size_t step = end; step-- > 0;) {
        move_terms(&terms, -1);
        const int16_t *alpha = step < steps ? w->engine->alpha + step * states : NULL;
        const v16 best = step_backward(earlier, paths, beta, alpha, &terms, states / 2, logmap);
        if (step % SISO_PERIOD == 0)
            normalise(earlier, states, best);
        int16_t *const spent = beta;
        beta = earlier;
        earlier = spent;
        for (size_t stream = 0; alpha && stream < BIT_STREAMS; stream++)
            if (wants_soft(w->job, stream))
                take_paths(w, stream, step, 2 * states, logmap);
    }
}

SIMD_INLINE void decode_window(const window *w, size_t states, bool logmap) {
    const size_t steps = min_size(w->job->plan.window, w->job->steps - w->first);
    run_forward(w, steps, states, logmap);
    run_backward(w, steps, states, logmap);
}

/* With a constant count of states, every table is at a constant offset. */
SIMD_INLINE void decode_sized_window(const window *w, bool logmap) {
    if (w->shape->states == 64)
        decode_window(w, 64, logmap);
    else if (w->shape->states == 128)
        decode_window(w, 128, logmap);
    else
        decode_window(w, 256, logmap);
}

static void decode_maxlog(const window *w) { decode_sized_window(w, false); }
static void decode_logmap(const window *w) { decode_sized_window(w, true); }

static void read_values(const window *w, size_t stream) {
    const siso_job *job = w->job;
    const size_t width = w->shape->widths[stream], length = job->steps * width;
    const size_t count = round_up((job->plan.window + 2 * job->plan.warm_up) * width, V16_LANES);
    const ptrdiff_t start = (ptrdiff_t)w->first - (ptrdiff_t)job->plan.warm_up;
    int16_t *values = w->engine->values[stream];
    copy_around(values, job->values[stream] + w->block * length, length, start * (ptrdiff_t)width,
                count, job->ends == SOFTBIT_TAIL_BITING);
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(values + i, to_working(v16_load(values + i), v16_load(w->scales.down_q15),
                                         w->shape->limits[stream], is_logmap(job)));
}

static void run(const softbit_siso *siso, const siso_job *job) {
    window w = {.shape = &siso->shape, .engine = &siso->states, .job = job};
    for (w.block = 0; w.block < job->blocks; w.block++) {
        const int shift = block_shift(w.shape, job, w.block);
        for (size_t lane = 0; lane < V16_LANES; lane++)
            set_scale(&w.scales, lane, shift);
        for (w.first = 0; w.first < job->steps; w.first += job->plan.window) {
            for (size_t stream = 0; stream < STREAMS; stream++)
                if (job->values[stream])
                    read_values(&w, stream);
            (is_logmap(job) ? decode_logmap : decode_maxlog)(&w);
            for (size_t stream = 0; stream < BIT_STREAMS; stream++) {
                const size_t width = w.shape->widths[stream];
                if (wants_soft(job, stream))
                    deliver(w.shape, job, stream, w.block, w.first * width, w.engine->soft[stream],
                            job->plan.window * width);
            }
        }
    }
}

SIMD_DEFINE(siso_states_kernel) = {V16_LANES, run};
