/* How the LTE decoder cuts up and limits a block. docs/arithmetic.md has the rules in words. */
#ifndef SOFTBIT_TURBO_LTE_PLAN_H
#define SOFTBIT_TURBO_LTE_PLAN_H

#include <softbit/lte_turbo.h>

#include "core/byte_scale.h"
#include "simd/halves.h"
#include "spec/trellis/rsc_code.h"
#include "spec/turbo/window_plan.h"
#include "turbo/bcjr/metrics.h"

/* A step's costs lie within G = 1472 of each other, so no sum passes 22 G = 32384 (rsc_code.h). A
 * path from an unreachable start can be rerouted within 6 steps, so past 6 G it never counts.
 * Metrics climb by at most CHANNEL_MAX a step, which keeps those paths under 22 G as well. */
enum { CHANNEL_MAX = 320, EXTRINSIC_MAX = 832 };
enum { UNREACHABLE = 6 * (2 * CHANNEL_MAX + EXTRINSIC_MAX) + 4 * CORRECTION_REACH };

enum { LTE_STATES = 8, TAIL_STEPS = 3 };
enum { LONGEST_SPAN = 96 };

/* At 8 bits, a branch costs at most two channel values and an extrinsic: 2 * 31 + 64. */
enum { BYTE_CHANNEL_MAX = 31 };

/* The metrics before the first step. */
SIMD_INLINE int16_t lte_start(metric_kind kind, int state) {
    if (kind == MAXLOG_8)
        return ALPHA_OFFSET + (state == 0 ? 0 : HOPELESS_BYTE);
    return state == 0 ? 0 : UNREACHABLE;
}

/* Each window costs two warm-ups. Short Max-Log blocks do with 16, which fold into 32 lanes. */
static inline window_plan lte_windows(size_t k, metric_kind kind) {
    if (kind == MAXLOG_8) {
        const size_t rows = k / (2 * MAX_WINDOWS);
        const size_t span = rows > LONGEST_SPAN / 2 ? round_up(divide_up(rows, 2), 16) : rows;
        return (window_plan){
            .windows = 2 * MAX_WINDOWS, .rows = rows, .span = span, .narrow = true};
    }
    const bool many = k % 32 == 0 && k >= (kind == LOGMAP_16 ? 512U : 2048U);
    const size_t windows = many ? 32 : k % 16 == 0 && k >= 128 ? 16 : 8;
    const size_t rows = k / windows;
    const size_t span = many && rows > LONGEST_SPAN ? round_up(rows / 2, 4) : rows;
    return (window_plan){.windows = windows, .rows = rows, .span = span};
}

/* Whether this instruction set decodes the block with folded-inl.h. */
static inline bool lte_folds(size_t k, metric_kind kind) {
    return kind == MAXLOG_16 && lte_windows(k, kind).windows <= HALF_LANES;
}

static inline block_gain lte_gain(const softbit_llr *llr, size_t k, metric_kind kind,
                                  int survey_shift) {
    if (kind == MAXLOG_8)
        return byte_gain_of(llr, SOFTBIT_LTE_CODE_BITS(k), k, survey_shift);
    return wide_gain(kind == LOGMAP_16 ? LOGMAP_SHIFT : survey_shift);
}

/* The fewer parity bits were sent, the longer a trellis takes to forget where it started. */
static inline size_t lte_warm_up(const block_survey *survey) {
    const size_t sent = 100 * survey->sent, sampled = survey->sampled;
    return sent >= 81 * sampled ? 12 : sent >= 56 * sampled ? 32 : sent >= 43 * sampled ? 48 : 96;
}

static inline size_t lte_window_warm_up(const window_plan *plan, const block_survey *survey) {
    const size_t steps = lte_warm_up(survey), rows = plan->rows;
    if (plan->narrow) /* 96 steps would cost 60% of the decoding itself, to gain 0.03 dB */
        return rows >= 64 ? min_size(steps, 64) : steps;
    if (plan->windows == MAX_WINDOWS)
        return rows < 64 ? max_size(steps, 24) : steps; /* many edges, close together */
    /* It starts in the nearer half of a window, as folded-inl.h needs. */
    const size_t into_window = (steps - 1) % rows + 1;
    return into_window > (rows + 1) / 2 ? steps + rows - into_window + 1 : steps;
}

/* A tail's values (input, parity, input...) go to the streams d0, d1 and d2 in turn. */
SIMD_INLINE size_t tail_stream(int value) { return (size_t)value % 3; }
SIMD_INLINE size_t tail_step(int which, int value) { return 2 * (size_t)which + (size_t)value / 3; }

/* The tail has one path from each state to 0. Its cost is that state's backward metric at K. */
SIMD_INLINE void lte_end_metrics(v16 end[LTE_STATES], const v16 tail[2 * TAIL_STEPS]) {
    UNROLLED (start, LTE_STATES) {
        end[start] = v16_zero();
        UNROLLED (step, TAIL_STEPS) {
            const int state = start >> step, input = rsc_tail_input(RSC_LTE, state);
            if (input)
                end[start] = v16_add(end[start], tail[2 * step]);
            if (rsc_parity(RSC_LTE, state, input, 0))
                end[start] = v16_add(end[start], tail[2 * step + 1]);
        }
    }
}

/* From lte_end_metrics() to 8 bits, still one to a lane. */
SIMD_INLINE void normalise_for_bytes(v16 end[LTE_STATES]) {
    v16 least = end[0];
    UNROLLED (state, LTE_STATES)
        least = v16_min(least, end[state]);
    UNROLLED (state, LTE_STATES)
        end[state] = v16_min(v16_sub(end[state], least), v16_splat(HOPELESS_BYTE));
}

/* The same for one block, in every lane. */
SIMD_INLINE void lte_block_end(v16 end[LTE_STATES], const softbit_llr *llr, size_t k, int which,
                               block_gain gain) {
    const working_scale bytes = splat_scale(byte_scale_of(gain));
    v16 tail[2 * TAIL_STEPS];
    UNROLLED (i, 2 * TAIL_STEPS) {
        const v16 x = v16_splat(llr[tail_stream(i) * (k + 4) + k + tail_step(which, i)]);
        tail[i] = is_narrow(gain) ? v16_limit(to_byte_scale(x, &bytes, true), BYTE_CHANNEL_MAX)
                                  : to_working_scale(x, gain.shift, CHANNEL_MAX);
    }
    lte_end_metrics(end, tail);
    if (is_narrow(gain))
        normalise_for_bytes(end);
}

#endif
