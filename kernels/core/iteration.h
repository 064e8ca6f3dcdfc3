/* The control of an iterative decoder's loop: its options, and when it stops. The kernels and the
 * references share it, so it calls neither, and the caller computes the CRC:
 *
 *     stop_state state = start_turbo_steps(&options, previous);
 *     while (!steps_are_over(&state)) {
 *         run_step(state.steps++);
 *         if (decisions_are_due(&state)) {
 *             weakest = decide(bits);
 *             crc = crc_is_due(&state, weakest) ? crc_of(bits, crc_of_stop(state.rule)) : 0;
 *             apply_stop_rule(&state, bits, k, weakest, crc);
 *         }
 *     }
 *     report_turbo_steps(result, &state); */
#ifndef SOFTBIT_CORE_ITERATION_H
#define SOFTBIT_CORE_ITERATION_H

#include <softbit/crc.h>
#include <softbit/iteration.h>
#include <string.h>

#include "core/common.h"
#include "core/config.h"

enum { DEFAULT_ITERATIONS = 8, UNSCALED_Q15 = 1 << 15 };

/* Checks the caller's options, and fills in the defaults. */
static inline softbit_status read_turbo_options(softbit_turbo_options *options,
                                                const softbit_turbo_options *given) {
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (options->iterations > SOFTBIT_TURBO_MAX_ITERATIONS ||
        (unsigned)options->stop > SOFTBIT_STOP_AGREEMENT || options->scale_q15 > INT16_MAX)
        return SOFTBIT_ERR_RANGE;
    if (options->iterations == 0)
        options->iterations = DEFAULT_ITERATIONS;
    return SOFTBIT_OK;
}

/* Checks a configuration's `metric_bits`, and fills in the default. */
static inline softbit_status read_metric_bits(uint32_t *bits) {
    *bits = *bits ? *bits : 16;
    return *bits == 8 || *bits == 16 ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

static inline softbit_status check_metric_bits(uint32_t bits, softbit_algorithm algorithm) {
    return bits == 8 && algorithm == SOFTBIT_LOGMAP ? SOFTBIT_ERR_ALGORITHM : SOFTBIT_OK;
}

static inline softbit_status check_turbo_step(bool begun, unsigned constituent) {
    return !begun ? SOFTBIT_ERR_NO_BLOCK : constituent > 1 ? SOFTBIT_ERR_RANGE : SOFTBIT_OK;
}

/* Max-Log overrates its extrinsics, most of all at first: so the scale rises from 0.6 to 0.9. */
static inline uint32_t extrinsic_scale_q15(const softbit_turbo_options *options, uint32_t half) {
    enum { FIRST_Q15 = 19661, RISE_Q15 = 983, RISES = 10 };
    if (options->algorithm != SOFTBIT_SCALED)
        return UNSCALED_Q15;
    return options->scale_q15 ? options->scale_q15
                              : FIRST_Q15 + RISE_Q15 * (half < RISES ? half : RISES);
}

static inline bool stops_on_crc(softbit_stop rule) {
    return rule == SOFTBIT_STOP_CRC24A || rule == SOFTBIT_STOP_CRC24B || rule == SOFTBIT_STOP_CRC16;
}

static inline softbit_crc_type crc_of_stop(softbit_stop rule) {
    return rule == SOFTBIT_STOP_CRC24A   ? SOFTBIT_CRC24A
           : rule == SOFTBIT_STOP_CRC24B ? SOFTBIT_CRC24B
                                         : SOFTBIT_CRC16;
}

static inline bool same_bytes(const uint8_t *a, const uint8_t *b, size_t count) {
    uint64_t difference = 0;
    size_t i = 0;
    for (uint64_t x, y; i + sizeof x <= count; i += sizeof x) {
        memcpy(&x, a + i, sizeof x);
        memcpy(&y, b + i, sizeof y);
        difference |= x ^ y;
    }
    for (; i < count; i++)
        difference |= a[i] ^ b[i];
    return difference == 0;
}

/* One block's progress. A step is the work between two chances to stop: for a turbo decoder, a
 * half-iteration. */
typedef struct {
    uint8_t *previous; /* [bytes_for_bits(k)] the last decisions, for SOFTBIT_STOP_AGREEMENT */
    softbit_stop rule;
    uint32_t steps, most_steps; /* the caller counts `steps` */
    softbit_llr weakest;        /* the smallest magnitude behind the last decisions */
    uint8_t agreeing;           /* steps in a row that gave those decisions */
    bool stopped;               /* the rule was met */
} stop_state;

static inline bool steps_are_over(const stop_state *state) {
    return state->stopped || state->steps >= state->most_steps;
}

/* Without a rule, only the last step's decisions matter. */
static inline bool decisions_are_due(const stop_state *state) {
    return state->rule != SOFTBIT_STOP_NEVER || steps_are_over(state);
}

/* An LLR of 0 decides nothing, so no rule stops while there is one. */
static inline bool crc_is_due(const stop_state *state, softbit_llr weakest) {
    return stops_on_crc(state->rule) && weakest > 0;
}

/* Takes the decisions of the latest step. `crc` counts only if crc_is_due(). */
static inline void apply_stop_rule(stop_state *state, const uint8_t *bits, size_t k,
                                   softbit_llr weakest, uint32_t crc) {
    enum { STEPS_TO_AGREE = 3 };
    state->weakest = weakest;
    if (state->rule != SOFTBIT_STOP_AGREEMENT) {
        state->stopped = crc_is_due(state, weakest) && crc == 0;
        return;
    }
    const size_t bytes = bytes_for_bits(k);
    if (state->agreeing == 0 || !same_bytes(state->previous, bits, bytes))
        state->agreeing = 1;
    else if (state->agreeing < STEPS_TO_AGREE)
        state->agreeing++;
    memcpy(state->previous, bits, bytes);
    state->stopped = state->agreeing == STEPS_TO_AGREE && weakest > 0;
}

static inline stop_state start_turbo_steps(const softbit_turbo_options *options,
                                           uint8_t *previous) {
    return (stop_state){
        .previous = previous, .rule = options->stop, .most_steps = 2 * options->iterations};
}

static inline void report_turbo_steps(softbit_turbo_result *result, const stop_state *state) {
    if (result)
        *result = (softbit_turbo_result){.iterations = (state->steps + 1) / 2,
                                         .half_iterations = state->steps,
                                         .weakest_llr = state->weakest,
                                         .stopped = state->stopped};
}

#endif
