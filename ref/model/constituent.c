#include "ref/model/constituent.h"

#include <stdlib.h>
#include <string.h>

#include "core/common.h"

#ifdef __clang__ /* under a sanitizer it may decline to unroll */
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

/* ---- The metrics' operations ---- */

/* The recursions get this by value, so that its flags are constants in each copy of them. */
typedef struct {
    bool saturates, corrects;
    bool lte; /* that trellis, of LTE and UMTS, is then unrolled into registers */
    size_t states;
    int parities, spare_bits;
    words min, max;
} metric_rules;

WORDS_INLINE words saturated(metric_rules rules, words metric) {
    return within(metric, rules.min, rules.max);
}

/* Where metrics saturate, no branch's cost is negative. */
WORDS_INLINE words extended(metric_rules rules, words metric, words cost) {
    return rules.saturates ? lesser(plus(metric, cost), rules.max) : plus(metric, cost);
}

/* `floor` is where a correction saturates. */
WORDS_INLINE words join(const model_constituent *decoder, metric_rules rules, words a, words b,
                        words floor) {
    const words zero = {0}, gap = minus(a, b);
    words least = rules.saturates ? lesser(a, b) : plus(b, lesser(gap, zero));
    if (!rules.corrects)
        return least;
    const words below_zero = lesser(gap, minus(zero, gap));
    for (size_t i = 0; i < decoder->stair_count; i++)
        least = minus(least, (below_zero >= decoder->stairs[i].least) & decoder->stairs[i].size);
    return rules.saturates ? greater(least, floor) : least;
}

WORDS_INLINE void branch_costs(words gamma[RSC_LABELS], const model_constituent *decoder,
                               metric_rules rules, size_t step) {
    const words zero = {0}, *parity = decoder->parity + step * (size_t)rules.parities;
    words offset = lesser(decoder->input[step], zero);
    for (int which = 0; which < rules.parities; which++)
        offset = plus(offset, lesser(parity[which], zero));
    gamma[0] = rules.saturates ? minus(zero, offset) : zero;
    gamma[1] = plus(gamma[0], shifted_up(decoder->input[step], rules.spare_bits));
    for (int which = 0; which < rules.parities; which++)
        for (int bit = 2 << which, rest = 0; rest < bit; rest++)
            gamma[bit + rest] = plus(gamma[rest], shifted_up(parity[which], rules.spare_bits));
}

/* For metrics that have just reached the edge before `step`. */
WORDS_INLINE void normalise_if_due(const model_constituent *decoder, metric_rules rules,
                                   words *metrics, size_t step) {
    const uint32_t every = (uint32_t)decoder->plan.normalise_every;
    if (!rules.saturates ||
        (every > 1 && (uint32_t)step % (uint32_t)decoder->plan.window % every != 0))
        return;
    words base = metrics[0];
    if (decoder->hardware->normalise == NORMALISE_LEAST) {
#pragma GCC unroll 8
        for (size_t state = 1; state < rules.states; state++)
            base = lesser(base, metrics[state]);
    }
#pragma GCC unroll 8
    for (size_t state = 0; state < rules.states; state++)
        metrics[state] = saturated(rules, minus(metrics[state], base));
}

/* ---- One step ---- */

WORDS_INLINE model_branch branch_out_of(rsc_code code, size_t state, int bit) {
    return (model_branch){(uint16_t)rsc_next(code, (int)state, bit),
                          (uint16_t)rsc_label(code, (int)state, bit)};
}

WORDS_INLINE model_branch branch_into(rsc_code code, size_t state, int odd) {
    const int from = (2 * (int)state + odd) % rsc_states(code);
    const int bit = rsc_next(code, from, 0) != (int)state;
    return (model_branch){(uint16_t)from, (uint16_t)rsc_label(code, from, bit)};
}

WORDS_INLINE words along(metric_rules rules, const words *metrics, const words *gamma,
                         model_branch branch) {
    return extended(rules, metrics[branch.state], gamma[branch.label]);
}

WORDS_INLINE void step_forward(const model_constituent *decoder, metric_rules rules,
                               words *restrict next, const words *alpha, size_t step) {
    words gamma[RSC_LABELS];
    branch_costs(gamma, decoder, rules, step);
#pragma GCC unroll 8
    for (size_t state = 0; state < rules.states; state++) {
        const model_branch even =
            rules.lte ? branch_into(RSC_LTE, state, 0) : decoder->into[state][0];
        const model_branch odd =
            rules.lte ? branch_into(RSC_LTE, state, 1) : decoder->into[state][1];
        next[state] = join(decoder, rules, along(rules, alpha, gamma, even),
                           along(rules, alpha, gamma, odd), rules.min);
    }
    normalise_if_due(decoder, rules, next, step + 1);
}

/* With an `alpha`, it also finds the step's posterior. */
WORDS_INLINE void step_backward(const model_constituent *decoder, metric_rules rules,
                                words *restrict earlier, const words *beta, const words *alpha,
                                size_t step) {
    const words sum_min = plus(rules.min, rules.min); /* a path's sum has one more bit */
    words gamma[RSC_LABELS], given_0 = {0}, given_1 = {0};
    branch_costs(gamma, decoder, rules, step);
#pragma GCC unroll 8
    for (size_t state = 0; state < rules.states; state++) {
        const model_branch on_0 =
            rules.lte ? branch_out_of(RSC_LTE, state, 0) : decoder->out_of[state][0];
        const model_branch on_1 =
            rules.lte ? branch_out_of(RSC_LTE, state, 1) : decoder->out_of[state][1];
        const words by_0 = along(rules, beta, gamma, on_0), by_1 = along(rules, beta, gamma, on_1);
        earlier[state] = join(decoder, rules, by_0, by_1, rules.min);
        if (!alpha)
            continue;
        const words path_0 = plus(alpha[state], by_0), path_1 = plus(alpha[state], by_1);
        given_0 = state == 0 ? path_0 : join(decoder, rules, given_0, path_0, sum_min);
        given_1 = state == 0 ? path_1 : join(decoder, rules, given_1, path_1, sum_min);
    }
    normalise_if_due(decoder, rules, earlier, step);
    if (alpha)
        decoder->output[step] = rules.saturates ? saturated(rules, minus(given_1, given_0))
                                                : minus(given_1, given_0) >> rules.spare_bits;
}

/* ---- Windows and spans ---- */

static words *at_step(const model_constituent *decoder, words *metrics, size_t step) {
    return metrics + step * decoder->states;
}

static void copy_metrics(const model_constituent *decoder, words *to, const words *from) {
    memcpy(to, from, decoder->states * sizeof *to);
}

static const words equal_metrics[MODEL_MAX_STATES];

/* Every warm-up may start from the last pass's metrics, so all run before any is replaced. Without
 * a warm-up, a window's edge still holds what the window before it ended on. */
WORDS_INLINE void warm_up_alphas(const model_constituent *decoder, metric_rules rules) {
    const bool previous = decoder->hardware->alpha_edge == EDGE_PREVIOUS;
    const trellis_plan *plan = &decoder->plan;
    words spare[2][MODEL_MAX_STATES];
    for (size_t first = plan->window; first < decoder->steps; first += plan->window) {
        if (previous && plan->warm_up == 0)
            return;
        const size_t from = first - min_size(first, plan->warm_up);
        const words *alpha =
            previous || from == 0 ? at_step(decoder, decoder->alpha, from) : equal_metrics;
        for (size_t step = from; step < first; alpha = spare[step++ % 2])
            step_forward(decoder, rules, spare[step % 2], alpha, step);
        copy_metrics(decoder, at_step(decoder, decoder->alpha_edges, first), alpha);
    }
}

WORDS_INLINE void run_alphas(const model_constituent *decoder, metric_rules rules) {
    for (size_t first = 0; first < decoder->steps; first += decoder->plan.window) {
        words *alpha = at_step(decoder, decoder->alpha, first);
        words *edge = at_step(decoder, decoder->alpha_edges, first);
        for (size_t state = 0; first > 0 && state < rules.states; state++) {
            const words ended_on = alpha[state];
            alpha[state] = edge[state];
            edge[state] = ended_on;
        }
        const size_t end = min_size(first + decoder->plan.window, decoder->steps);
        for (size_t step = first; step < end; step++, alpha += rules.states)
            step_forward(decoder, rules, alpha + rules.states, alpha, step);
    }
}

static size_t span_end(const model_constituent *decoder, size_t step) {
    const size_t window = decoder->plan.window, span = decoder->plan.span, row = step % window;
    return min_size(step - row + min_size(row - row % span + span, window), decoder->steps);
}

WORDS_INLINE void warm_up_betas(const model_constituent *decoder, metric_rules rules) {
    const bool previous = decoder->hardware->beta_edge == EDGE_PREVIOUS;
    words spare[2][MODEL_MAX_STATES];
    for (size_t end = 0; end < decoder->steps;) {
        end = span_end(decoder, end);
        const size_t from = min_size(end + decoder->plan.warm_up, decoder->steps);
        const words *beta = previous || from == decoder->steps
                                ? at_step(decoder, decoder->beta, from)
                                : equal_metrics;
        for (size_t step = from; step-- > end; beta = spare[step % 2])
            step_backward(decoder, rules, spare[step % 2], beta, NULL, step);
        copy_metrics(decoder, at_step(decoder, decoder->beta_edges, end), beta);
    }
}

/* The windows move in step, a span at a time. So the last of several spans can start from what the
 * next window's first span has just found. */
WORDS_INLINE void run_betas(const model_constituent *decoder, metric_rules rules) {
    const bool from_next = decoder->hardware->last_span == LAST_SPAN_NEXT_WINDOW;
    const size_t window = decoder->plan.window;
    for (size_t offset = 0; offset < window; offset += decoder->plan.span)
        for (size_t first = offset; first < decoder->steps; first += window) {
            const size_t end = span_end(decoder, first);
            words *beta = at_step(decoder, decoder->beta_edges, end);
            if (from_next && offset > 0 && end % window == 0)
                copy_metrics(decoder, beta, at_step(decoder, decoder->beta, end));
            for (size_t step = end; step-- > first;) {
                words *earlier = decoder->beta + step * rules.states;
                step_backward(decoder, rules, earlier, beta, decoder->alpha + step * rules.states,
                              step);
                beta = earlier;
            }
        }
}

WORDS_INLINE void run(const model_constituent *decoder, bool saturates, bool corrects, bool lte) {
    const int32_t bits = decoder->hardware->metric_bits;
    const metric_rules rules = {.saturates = saturates,
                                .corrects = corrects,
                                .lte = lte,
                                .states = lte ? (size_t)rsc_states(RSC_LTE) : decoder->states,
                                .parities = lte ? 1 : decoder->code.parities,
                                .spare_bits = saturates ? 0 : decoder->spare_bits,
                                .min = all_lanes(-largest_word(bits) - 1),
                                .max = all_lanes(largest_word(bits))};
    warm_up_alphas(decoder, rules);
    run_alphas(decoder, rules);
    warm_up_betas(decoder, rules);
    run_betas(decoder, rules);
}

void softbit_ref_trellis_run(model_constituent *decoder) {
    const bool saturates = decoder->hardware->metrics == METRICS_SATURATING;
    const bool corrects = decoder->stair_count > 0;
    const bool lte = memcmp(&decoder->code, &RSC_LTE, sizeof(rsc_code)) == 0;
    if (corrects)
        run(decoder, saturates, true, false);
    else if (lte && saturates)
        run(decoder, true, false, true);
    else if (lte)
        run(decoder, false, false, true);
    else if (saturates)
        run(decoder, true, false, false);
    else
        run(decoder, false, false, false);
}

const words *softbit_ref_trellis_beta_after(const model_constituent *decoder, size_t step) {
    const bool at_edge = span_end(decoder, step) == step + 1;
    return at_step(decoder, at_edge ? decoder->beta_edges : decoder->beta, step + 1);
}

/* ---- The block's ends ---- */

static int32_t cost_of_tail(const model_constituent *decoder, const words *tail, int state,
                            int lane) {
    const rsc_code code = decoder->code;
    int32_t cost = 0;
    for (int step = 0; step < code.memory; step++, state >>= 1) {
        const int label = rsc_label(code, state, rsc_tail_input(code, state));
        for (int output = 0; output <= code.parities; output++, tail++)
            cost += label >> output & 1 ? (*tail)[lane] : 0;
    }
    return cost;
}

static void terminate(const model_constituent *decoder, words *beta, const words *tail) {
    const turbo_hardware *hardware = decoder->hardware;
    const int32_t most = largest_word(hardware->metric_bits);
    for (int lane = 0; lane < LANES; lane++) {
        int32_t costs[MODEL_MAX_STATES], base = 0; /* state 0's cost */
        for (size_t state = 0; state < decoder->states; state++) {
            costs[state] = cost_of_tail(decoder, tail, (int)state, lane);
            if (hardware->normalise == NORMALISE_LEAST && costs[state] < base)
                base = costs[state];
        }
        for (size_t state = 0; state < decoder->states; state++)
            beta[state][lane] =
                (int16_t)(hardware->metrics == METRICS_SATURATING
                              ? limited_to(costs[state] - base, -most - 1, most)
                              : (int32_t)((uint32_t)costs[state] << decoder->spare_bits));
    }
}

static void favour_state_0(const model_constituent *decoder, words *metrics) {
    for (size_t state = 1; state < decoder->states; state++)
        metrics[state] = all_lanes(decoder->plan.start_cost << decoder->spare_bits);
}

void softbit_ref_trellis_restart(model_constituent *decoder, trellis_plan plan, const words *tail,
                                 bool ends_in_zero) {
    const size_t bytes = (decoder->steps + 1) * decoder->states * sizeof(words);
    words *last_beta = at_step(decoder, decoder->beta, decoder->steps);
    decoder->plan = plan;
    memset(decoder->alpha, 0, bytes);
    memset(decoder->beta, 0, bytes);
    for (size_t first = 0; first < decoder->steps; first += plan.window)
        copy_metrics(decoder, at_step(decoder, decoder->alpha_edges, first), equal_metrics);
    if (decoder->hardware->block_start == END_KNOWN)
        favour_state_0(decoder, decoder->alpha);
    if (decoder->hardware->block_end == END_KNOWN && tail)
        terminate(decoder, last_beta, tail);
    else if (decoder->hardware->block_end == END_KNOWN && ends_in_zero)
        favour_state_0(decoder, last_beta);
}

/* ---- Memory and tables ---- */

static void list_branches(model_constituent *decoder) {
    for (size_t state = 0; state < decoder->states; state++)
        for (int which = 0; which < 2; which++) {
            decoder->out_of[state][which] = branch_out_of(decoder->code, state, which);
            decoder->into[state][which] = branch_into(decoder->code, state, which);
        }
}

static void list_stairs(model_constituent *decoder, const number_list *table) {
    const int32_t unit = 1 << decoder->spare_bits;
    for (size_t i = 0; i < table->count; i++) {
        const double size = table->values[i] - (i + 1 < table->count ? table->values[i + 1] : 0);
        if (size != 0)
            decoder->stairs[decoder->stair_count++] =
                (table_stair){all_lanes(limited_to(-(int32_t)i * unit, INT16_MIN, 0)),
                              all_lanes((int32_t)size * unit)};
    }
}

softbit_status softbit_ref_trellis_open(model_constituent *decoder, const turbo_hardware *hardware,
                                        rsc_code code, size_t steps) {
    const size_t states = (size_t)rsc_states(code), step_bytes = states * sizeof(words);
    *decoder =
        (model_constituent){.hardware = hardware, .code = code, .steps = steps, .states = states};
    decoder->spare_bits = hardware->metrics == METRICS_MODULO ? 16 - (int)hardware->metric_bits : 0;
    list_branches(decoder);
    list_stairs(decoder, &hardware->correction);
    decoder->input = calloc(steps, sizeof(words));
    decoder->parity = calloc(steps * (size_t)code.parities, sizeof(words));
    decoder->output = calloc(steps, sizeof(words));
    decoder->alpha = calloc(steps + 1, step_bytes);
    decoder->beta = calloc(steps + 1, step_bytes);
    decoder->alpha_edges = calloc(steps + 1, step_bytes);
    decoder->beta_edges = calloc(steps + 1, step_bytes);
    return decoder->input && decoder->parity && decoder->output && decoder->alpha &&
                   decoder->beta && decoder->alpha_edges && decoder->beta_edges
               ? SOFTBIT_OK
               : SOFTBIT_ERR_MEMORY;
}

void softbit_ref_trellis_close(model_constituent *decoder) {
    free(decoder->input);
    free(decoder->parity);
    free(decoder->output);
    free(decoder->alpha);
    free(decoder->beta);
    free(decoder->alpha_edges);
    free(decoder->beta_edges);
}
