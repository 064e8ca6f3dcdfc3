/* The decoder's arithmetic, whatever its lanes hold: frames, or the windows of one frame. */
#ifndef SOFTBIT_ROTATED_STEPS_H
#define SOFTBIT_ROTATED_STEPS_H

#include "receivers/rotated/kernels.h"
#include "spec/rotated/options.h"
#include "turbo/shared.simd.h"

_Static_assert(RSC_STATES >= 1 << (SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH - 1), "the longest code");
_Static_assert(SOFTBIT_LLR_PER_NAT << LOGMAP_SHIFT == ROTATED_PER_NAT, "either_path's unit");

/* A scale of 32767 changes no value within the limit. */
static inline int16_t scale_of(softbit_algorithm algorithm, int16_t scaled_q15) {
    return (int16_t)(algorithm == SOFTBIT_SCALED ? scaled_q15 : INT16_MAX);
}

/* ---- The accumulators ---- */

/* Each starts from a known 0. */
enum { CERTAIN = 2 * ROTATED_LIMIT + CORRECTION_REACH };

/* The LLR of the XOR of two bits. */
SIMD_INLINE v16 llr_of_sum(v16 a, v16 b, bool logmap) {
    return v16_sub(either_path(a, b, logmap), either_path(v16_zero(), v16_add(a, b), logmap));
}

/* The forward recursion's LLRs of the sent bits become their feedback. */
static inline void combine_feedback(int16_t *forward, const int16_t *behind, const int16_t *channel,
                                    size_t rows, const softbit_rotated_options *options) {
    /* Each recursion has counted the channel's LLR. */
    const v16 scale = v16_splat(scale_of(options->algorithm, FEEDBACK_SCALE_Q15));
    const int surplus_shift = options->feedback == SOFTBIT_EXTRINSIC;
    for (size_t i = 0; i < rows; i++) {
        const v16 both = v16_add(v16_load(ROW(forward, i)), v16_load(ROW(behind, i)));
        const v16 surplus = v16_shift_left(v16_load(ROW(channel, i)), surplus_shift);
        v16_store(ROW(forward, i),
                  v16_limit(v16_mul_q15(v16_sub(both, surplus), scale), ROTATED_LIMIT));
    }
}

/* ---- The outer code ---- */

/* A feed-forward code has the trellis of the recursive one that feeds back its first generator.
 * That one's input is then the first code bit, and its register holds the information bits. */
SIMD_INLINE rsc_code outer_trellis(int memory) {
    return (rsc_code){.memory = memory,
                      .feedback = outer_generator((size_t)memory, 0),
                      .parities = 1,
                      .parity = {outer_generator((size_t)memory, 1)}};
}

/* A step costs at most 4 ROTATED_LIMIT, and any state is 4 steps from any other. So states differ
 * by 16 ROTATED_LIMIT at most, or twice that near an end: no sum of both recursions overflows. */
SIMD_INLINE void start_in_zero(rsc_code code, v16 *metrics) {
    UNROLLED (state, rsc_states(code))
        metrics[state] = v16_splat(state ? 16 * ROTATED_LIMIT : 0);
}

/* The information bit that has just entered the register. */
SIMD_INLINE v16 newest_bit(rsc_code code, const int16_t *alpha, const v16 *beta, bool logmap) {
    const int half = rsc_states(code) / 2;
    v16 given[2];
    UNROLLED (state, rsc_states(code)) {
        const v16 path = v16_add(v16_load(ROW(alpha, state)), beta[state]);
        given[state / half] = state % half ? either_path(given[state / half], path, logmap) : path;
    }
    return v16_sub(given[1], given[0]);
}

/* Takes `beta` back over a step, and gives what the code says of that step's two bits. */
SIMD_INLINE void step_back(rsc_code code, bool logmap, v16 extrinsics[2], v16 *beta,
                           const int16_t *alpha, const rsc_costs *costs, int16_t scale_q15) {
    rsc_metrics before;
    v16 posteriors[1 + RSC_MAX_PARITIES];
    UNROLLED (state, rsc_states(code))
        before[state] = v16_load(ROW(alpha, state));
    rsc_backward_outputs(code, metric_kind_of(false, logmap), posteriors, beta, before, costs);
    UNROLLED (bit, 2) {
        const v16 extrinsic = v16_sub(posteriors[bit], costs->of[1 << bit]);
        const v16 scaled = logmap ? extrinsic : v16_mul_q15(extrinsic, v16_splat(scale_q15));
        extrinsics[bit] = v16_limit(scaled, ROTATED_LIMIT);
    }
}

#endif
