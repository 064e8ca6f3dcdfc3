/* One trellis step of a code known at compile time. Each lane is a trellis of its own, and each
 * state a register, so every butterfly is a plain add and minimum.
 *
 * Parameters: RSC_STATES, the most states of any code that is passed in. */
#ifndef SOFTBIT_TURBO_BCJR_STEP_INL_H
#define SOFTBIT_TURBO_BCJR_STEP_INL_H

#ifndef RSC_STATES
#error "define RSC_STATES before including this template"
#else

#include "spec/trellis/rsc_code.h"
#include "turbo/bcjr/metrics.h"

typedef v16 rsc_metrics[RSC_STATES];

/* By label. At 16 bits a branch costs the LLR of each 1 in its label, so the all-zero label needs
 * no addition. At 8 it costs the magnitude of each LLR that its label contradicts. */
typedef struct {
    v16 of[RSC_LABELS];
} rsc_costs;

/* From the label of all ones, each 0 takes its LLR off. A cost is an unsigned byte. */
SIMD_INLINE void rsc_set_byte_costs(rsc_code code, rsc_costs *costs, v16 input,
                                    const v16 *parities) {
    const int ones = (2 << code.parities) - 1;
    costs->of[ones] = ON_BYTES(v8_max, input, v16_zero());
    UNROLLED (which, RSC_MAX_PARITIES)
        if (which < code.parities)
            costs->of[ones] =
                ON_BYTES(v8_add, costs->of[ones], ON_BYTES(v8_max, parities[which], v16_zero()));
    UNROLLED (output, 1 + RSC_MAX_PARITIES) {
        if (output > code.parities)
            break;
        const v16 llr = output == 0 ? input : parities[output - 1];
        UNROLLED (zeros, 1 << output)
            costs->of[ones - zeros - (1 << output)] =
                ON_BYTES(v8_sub, costs->of[ones - zeros], llr);
    }
}

SIMD_INLINE void rsc_set_costs(rsc_code code, metric_kind kind, rsc_costs *costs, v16 input,
                               const v16 *parities) {
    if (kind == MAXLOG_8) {
        rsc_set_byte_costs(code, costs, input, parities);
        return;
    }
    costs->of[1] = input;
    UNROLLED (which, RSC_MAX_PARITIES) {
        const int bit = 2 << which;
        if (which >= code.parities)
            break;
        costs->of[bit] = parities[which];
        UNROLLED (rest, bit - 1)
            costs->of[bit + rest + 1] = v16_add(costs->of[rest + 1], parities[which]);
    }
}

SIMD_INLINE v16 rsc_extend(rsc_code code, metric_kind kind, bool forward, v16 metric,
                           const rsc_costs *costs, int state, int input) {
    const int label = rsc_label(code, state, input);
    if (label == 0 && kind != MAXLOG_8)
        return metric;
    const bool capped = kind == MAXLOG_8 && !forward && code.parities > 1;
    return metric_extend(kind, forward, metric,
                         capped ? backward_cost(costs->of[label]) : costs->of[label]);
}

SIMD_INLINE void rsc_copy(rsc_code code, v16 *to, const v16 *from) {
    UNROLLED (state, rsc_states(code))
        to[state] = from[state];
}

SIMD_INLINE void rsc_normalise_bytes(rsc_code code, v16 *metrics) {
    v16 least[2] = {metrics[0], metrics[1]};
    UNROLLED (state, rsc_states(code) - 2)
        least[state % 2] = metric_survivor(MAXLOG_8, least[state % 2], metrics[state + 2]);
    const v16 excess = byte_excess(metric_survivor(MAXLOG_8, least[0], least[1]));
    UNROLLED (state, rsc_states(code))
        metrics[state] = ON_BYTES(v8_sub, metrics[state], excess);
}

SIMD_INLINE void rsc_normalise(rsc_code code, metric_kind kind, v16 *metrics) {
    if (kind == MAXLOG_8) {
        rsc_normalise_bytes(code, metrics);
        return;
    }
    UNROLLED (state, rsc_states(code) - 1)
        metrics[state + 1] = v16_sub(metrics[state + 1], metrics[0]);
    metrics[0] = v16_zero();
}

SIMD_INLINE void rsc_forward(rsc_code code, metric_kind kind, v16 *alpha, const rsc_costs *costs) {
    rsc_metrics next;
    UNROLLED (state, rsc_states(code))
        UNROLLED (input, 2) {
            /* States 2j and 2j + 1 share their two successors. */
            v16 *into = &next[rsc_next(code, state, input)];
            const v16 path = rsc_extend(code, kind, true, alpha[state], costs, state, input);
            *into = state % 2 ? metric_survivor(kind, *into, path) : path;
        }
    rsc_copy(code, alpha, next);
}

SIMD_INLINE void rsc_onward_paths(rsc_code code, metric_kind kind, v16 paths[2], const v16 *beta,
                                  const rsc_costs *costs, int state) {
    UNROLLED (input, 2)
        paths[input] =
            rsc_extend(code, kind, false, beta[rsc_next(code, state, input)], costs, state, input);
}

SIMD_INLINE void rsc_backward(rsc_code code, metric_kind kind, v16 *beta, const rsc_costs *costs) {
    rsc_metrics earlier;
    UNROLLED (state, rsc_states(code)) {
        v16 paths[2];
        rsc_onward_paths(code, kind, paths, beta, costs, state);
        earlier[state] = metric_survivor(kind, paths[0], paths[1]);
    }
    rsc_copy(code, beta, earlier);
}

/* rsc_backward(), whose sums also give the posterior LLR of the step's input bit. */
SIMD_INLINE v16 rsc_backward_posterior(rsc_code code, metric_kind kind, v16 *beta, const v16 *alpha,
                                       const rsc_costs *costs) {
    rsc_metrics earlier;
    v16 given[2];
    UNROLLED (state, rsc_states(code)) {
        v16 paths[2];
        rsc_onward_paths(code, kind, paths, beta, costs, state);
        earlier[state] = metric_survivor(kind, paths[0], paths[1]);
        SIMD_PIN(earlier[state]);
        v16 before = alpha[state];
        if (SIMD_REGISTERS >= 32) /* there is room to load it once */
            SIMD_PIN(before);
        UNROLLED (input, 2) {
            const v16 whole = metric_add(kind, paths[input], before);
            given[input] = state ? metric_join(kind, given[input], whole) : whole;
            SIMD_PIN(given[input]);
        }
    }
    rsc_copy(code, beta, earlier);
    return metric_sub(kind, given[1], given[0]);
}

/* rsc_backward(), which also sums whole paths by the step's label. Returns a bit for each label
 * that the code has. */
SIMD_INLINE unsigned rsc_backward_labelled(rsc_code code, metric_kind kind, v16 *labelled,
                                           v16 *beta, const v16 *alpha, const rsc_costs *costs) {
    rsc_metrics earlier;
    unsigned seen = 0;
    UNROLLED (state, rsc_states(code)) {
        v16 paths[2];
        rsc_onward_paths(code, kind, paths, beta, costs, state);
        earlier[state] = metric_survivor(kind, paths[0], paths[1]);
        SIMD_PIN(earlier[state]);
        UNROLLED (input, 2) {
            const int label = rsc_label(code, state, input);
            const v16 whole = metric_add(kind, paths[input], alpha[state]);
            labelled[label] = seen >> label & 1 ? metric_join(kind, labelled[label], whole) : whole;
            SIMD_PIN(labelled[label]);
            seen |= 1U << label;
        }
    }
    rsc_copy(code, beta, earlier);
    return seen;
}

/* rsc_backward(), with the posterior LLR of each of the step's code bits, as rsc_label() lists
 * them. */
SIMD_INLINE void rsc_backward_outputs(rsc_code code, metric_kind kind, v16 *posteriors, v16 *beta,
                                      const v16 *alpha, const rsc_costs *costs) {
    v16 labelled[RSC_LABELS];
    const unsigned seen = rsc_backward_labelled(code, kind, labelled, beta, alpha, costs);
    UNROLLED (output, 1 + code.parities) {
        v16 given[2] = {v16_zero(), v16_zero()};
        unsigned begun = 0;
        UNROLLED (label, RSC_LABELS) {
            const int bit = label >> output & 1;
            if (!(seen >> label & 1))
                continue;
            given[bit] =
                begun >> bit & 1 ? metric_join(kind, given[bit], labelled[label]) : labelled[label];
            begun |= 1U << bit;
        }
        posteriors[output] = metric_sub(kind, given[1], given[0]);
    }
}

#endif
#endif
