/* The decoder's arithmetic, whatever its lanes hold: frames, pairs of frames in a byte each, or the
 * windows of one frame. */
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

/* Bytes are in quarters of a nat. An LLR of this size and an extrinsic, or two such LLRs, fit one.
 */
enum { BYTE_SHIFT = 2, BYTE_LIMIT = INT8_MAX - BYTE_EXTRINSIC_REACH };

/* ---- The accumulators ---- */

/* Each starts from a known 0. */
SIMD_INLINE v16 certain_zero(metric_kind kind) {
    return metric_splat(kind, kind == MAXLOG_8 ? INT8_MAX : 2 * ROTATED_LIMIT + CORRECTION_REACH);
}

/* The LLR of the XOR of two bits. A byte has no room for a + b. */
SIMD_INLINE v16 llr_of_sum(v16 a, v16 b, metric_kind kind) {
    if (kind == MAXLOG_8)
        return ON_BYTES(v8_max, ON_BYTES(v8_min, a, b),
                        ON_BYTES(v8_sub, v16_zero(), ON_BYTES(v8_max, a, b)));
    return v16_sub(metric_join(kind, a, b), metric_join(kind, v16_zero(), v16_add(a, b)));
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
SIMD_INLINE void start_in_zero(rsc_code code, metric_kind kind, bool forward, v16 *metrics) {
    const int likely = kind == MAXLOG_8 && forward ? ALPHA_OFFSET : 0;
    const int unlikely = likely + (kind == MAXLOG_8 ? HOPELESS_BYTE : 16 * ROTATED_LIMIT);
    UNROLLED (state, rsc_states(code))
        metrics[state] = metric_splat(kind, (int16_t)(state ? unlikely : likely));
}

/* The information bit that has just entered the register. */
SIMD_INLINE v16 newest_bit(rsc_code code, metric_kind kind, const int16_t *alpha, const v16 *beta) {
    const int half = rsc_states(code) / 2;
    v16 given[2];
    UNROLLED (state, rsc_states(code)) {
        const v16 path = metric_add(kind, v16_load(ROW(alpha, state)), beta[state]);
        given[state / half] = state % half ? metric_join(kind, given[state / half], path) : path;
    }
    return metric_sub(kind, given[1], given[0]);
}

/* Takes `beta` back over a step. The LLRs of its two bits become what the code says of them. */
SIMD_INLINE void step_back(rsc_code code, metric_kind kind, v16 llrs[2], v16 *beta,
                           const int16_t *alpha, const extrinsic_scale *scale) {
    rsc_metrics before;
    rsc_costs costs;
    v16 posteriors[1 + RSC_MAX_PARITIES];
    UNROLLED (state, rsc_states(code))
        before[state] = v16_load(ROW(alpha, state));
    rsc_set_costs(code, kind, &costs, llrs[0], &llrs[1]);
    rsc_backward_outputs(code, kind, posteriors, beta, before, &costs);
    UNROLLED (bit, 2)
        llrs[bit] = kind == LOGMAP_16
                        ? v16_limit(v16_sub(posteriors[bit], llrs[bit]), ROTATED_LIMIT)
                        : scaled_extrinsic(kind, posteriors[bit], llrs[bit], scale, ROTATED_LIMIT);
}

SIMD_INLINE extrinsic_scale outer_scale(metric_kind kind, const softbit_rotated_options *options) {
    return extrinsic_scale_of(kind, scale_of(options->algorithm, OUTER_SCALE_Q15));
}

#endif
