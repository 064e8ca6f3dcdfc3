/* The states lie in the lanes: j and j + half both lead to 2j and 2j + 1. With fewer than a vector
 * of them, the spare lanes hold values that nothing reads. Costs are never normalised, so those of
 * all passes can be compared. */
#include "trellis/conv/circle.h"

#include "simd/across.h"
#include "simd/wide.h"
#include "trellis/siso/common/values.h"

enum { PADDED_STEPS = 2 * CIRCLE_SLOTS };
_Static_assert((int)CIRCLE_BELOW <= PADDED_STEPS, "a block's posteriors fit");

static void fill(int16_t *to, size_t count, int16_t cost) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(to + i, v16_splat(cost));
}

SIMD_INLINE v16_mask is_zero_at(v16 labels, size_t bit) {
    return v16_equal(v16_and(labels, v16_splat((int16_t)(1 << bit))), v16_zero());
}

/* A bit costs |LLR| if it goes against the LLR's sign. */
static void find_costs(const circle_engine *engine, const siso_job *job, size_t block,
                       const lane_scales *scales) {
    const size_t width = engine->shape.widths[CODE_BITS], count = job->steps * width;
    int16_t llr[PADDED_STEPS * SOFTBIT_TRELLIS_MAX_BITS] = {0};
    copy_around(llr, job->values[CODE_BITS] + block * count, count, 0, round_up(count, V16_LANES),
                false);
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(llr + i, to_working(v16_load(llr + i), v16_load(scales->down_q15),
                                      engine->shape.limits[CODE_BITS], is_logmap(job)));
    for (size_t t = 0; t < job->steps; t++)
        for (size_t i = 0; i < 2 * engine->row; i += V16_LANES) {
            v16 cost = v16_zero();
            for (size_t bit = 0; bit < width; bit++) {
                const v16 x = v16_splat(llr[t * width + bit]);
                const v16 against = v16_select(is_zero_at(v16_load(engine->labels + i), 1 + bit),
                                               v16_sub(v16_zero(), x), x);
                cost = v16_add(cost, v16_max(against, v16_zero()));
            }
            v16_store(engine->costs + 2 * t * engine->row + i, cost);
        }
}

SIMD_INLINE void go_forward(circle_engine engine, size_t steps, size_t start, bool logmap) {
    const size_t half = engine.shape.states / 2, row = engine.row;
    fill(engine.alpha, row, COST_INFINITE);
    engine.alpha[start] = 0;
    for (size_t t = 0; t + 1 < steps; t++)
        for (size_t j = 0; j < half; j += V16_LANES) {
            int16_t *alpha = engine.alpha + t * row;
            v16 into[2];
            UNROLLED (w, 2) {
                const int16_t *costs = engine.costs + (2 * t + w) * row;
                into[w] = either_path(
                    v16_add_sat(v16_load(alpha + j), v16_load(costs + j)),
                    v16_add_sat(v16_load(alpha + half + j), v16_load(costs + half + j)), logmap);
            }
            const v16_pair next = v16_interleave(into[0], into[1]);
            v16_store(alpha + row + 2 * j, next.first);
            v16_store(alpha + row + 2 * j + V16_LANES, next.second);
        }
}

/* Every second value, from values[w] on. */
SIMD_INLINE v16 load_alternate(const int16_t *values, int w) {
    v32 halves[2];
    UNROLLED (i, 2) {
        const v32 pairs = v32_from_pairs(v16_load(values + i * V16_LANES));
        halves[i] = v32_shift_right(w ? pairs : v32_shift_left(pairs, 16), 16);
    }
    return v16_narrow_sat(halves[0], halves[1]);
}

/* Adds every path from `end` to `end` to the sums. */
SIMD_INLINE void go_backward(circle_engine engine, size_t steps, size_t end, bool logmap) {
    const size_t half = engine.shape.states / 2, row = engine.row;
    fill(engine.beta, 2 * row, COST_INFINITE);
    engine.beta[steps % 2 * row + end] = 0;
    for (size_t t = steps; t-- > 0;)
        for (size_t j = 0; j < half; j += V16_LANES) {
            const int16_t *later = engine.beta + (t + 1) % 2 * row + 2 * j;
            const v16 after[2] = {load_alternate(later, 0), load_alternate(later, 1)};
            int16_t *sums = engine.given + 2 * t * CIRCLE_SLOTS + j % CIRCLE_SLOTS;
            v16 given[2] = {v16_load(sums), v16_load(sums + CIRCLE_SLOTS)};
            UNROLLED (top, 2) {
                const size_t from = j + top * half;
                v16 onward[2];
                UNROLLED (w, 2)
                    onward[w] =
                        v16_add_sat(after[w], v16_load(engine.costs + (2 * t + w) * row + from));
                v16_store(engine.beta + t % 2 * row + from,
                          either_path(onward[0], onward[1], logmap));
                const v16 alpha = v16_load(engine.alpha + t * row + from);
                const v16_mask w_is_input = is_zero_at(v16_load(engine.labels + from), 0);
                UNROLLED (input, 2) {
                    const v16 rest = v16_select(w_is_input, onward[input], onward[1 - input]);
                    given[input] = either_path(given[input], v16_add_sat(alpha, rest), logmap);
                }
            }
            v16_store(sums, given[0]);
            v16_store(sums + CIRCLE_SLOTS, given[1]);
        }
}

SIMD_INLINE void sum_circles(const circle_engine *engine, size_t steps, bool logmap) {
    fill(engine->given, 2 * steps * CIRCLE_SLOTS, NO_PATH);
    for (size_t state = 0; state < engine->shape.states; state++) {
        go_forward(*engine, steps, state, logmap);
        go_backward(*engine, steps, state, logmap);
    }
}

/* The sum of the slots for one value of the input bit, with the steps from `first` on in lanes. */
static v16 sum_slots(const circle_engine *engine, const siso_job *job, size_t first, size_t input) {
    const size_t count = min_size(job->steps - first, V16_LANES);
    int16_t lanes[V16_LANES] = {0};
    v16 sum = v16_splat(NO_PATH);
    for (size_t slot = 0; slot < min_size(engine->shape.states / 2, CIRCLE_SLOTS); slot++) {
        for (size_t i = 0; i < count; i++)
            lanes[i] = engine->given[(2 * (first + i) + input) * CIRCLE_SLOTS + slot];
        sum = either_path(sum, v16_load(lanes), is_logmap(job));
    }
    return sum;
}

static void run(const circle_engine *engine, const siso_job *job) {
    for (size_t block = 0; block < job->blocks; block++) {
        const int shift = block_shift(&engine->shape, job, block);
        lane_scales scales;
        for (size_t lane = 0; lane < V16_LANES; lane++)
            set_scale(&scales, lane, shift);
        find_costs(engine, job, block, &scales);
        if (is_logmap(job))
            sum_circles(engine, job->steps, true);
        else
            sum_circles(engine, job->steps, false);
        int16_t soft[PADDED_STEPS];
        for (size_t t = 0; t < job->steps; t += V16_LANES) {
            const v16 posterior =
                v16_sub_sat(sum_slots(engine, job, t, 1), sum_slots(engine, job, t, 0));
            v16_store(soft + t, to_output(posterior, v16_zero(), &scales, &job->options));
        }
        deliver(&engine->shape, job, INPUT_BITS, block, 0, soft, PADDED_STEPS);
    }
}

SIMD_DEFINE(conv_circle_kernel) = {.run = run};
