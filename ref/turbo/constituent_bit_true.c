/* The forward-backward algorithm with the turbo kernels' windows, warm-ups, correction term and
 * saturation. */
#include "ref/turbo/constituent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/common.h"
#include "ref/turbo/arithmetic.h"

static double *at_step(const ref_constituent *decoder, double *metrics, size_t step) {
    return metrics + step * (size_t)rsc_states(decoder->code);
}

static void copy_metrics(const ref_constituent *decoder, double *to, const double *from) {
    memcpy(to, from, (size_t)rsc_states(decoder->code) * sizeof *to);
}

static bool saturates(const ref_constituent *decoder) { return decoder->metric_max < INFINITY; }

static inline double capped(const ref_constituent *decoder, double metric) {
    return metric < decoder->metric_max ? metric : decoder->metric_max;
}

static void subtract_least(double *costs, int count) {
    double least = costs[0];
    for (int i = 1; i < count; i++)
        least = costs[i] < least ? costs[i] : least;
    for (int i = 0; i < count; i++)
        costs[i] -= least;
}

/* For metrics that have just reached the edge before `step`. Exact ones need no normalising. */
static void normalise_if_due(const ref_constituent *decoder, double *metrics, size_t step) {
    if (!saturates(decoder))
        return;
    const size_t window = decoder->arithmetic.window, row = window ? step % window : step;
    if (row % rsc_unnormalised_byte_steps(decoder->code) == 0)
        subtract_least(metrics, rsc_states(decoder->code));
}

/* ln(1 + e^-distance), or the straight line that stands for it. */
static double correction(const softbit_ref_turbo_arithmetic *arithmetic, double distance) {
    if (arithmetic->correction_reach == 0)
        return log1p(exp(-distance));
    const double line = fmax(arithmetic->correction_reach - distance, 0) / 4;
    return arithmetic->step > 0 ? floor(line / arithmetic->step) * arithmetic->step : line;
}

/* The cost of one event or the other: -ln(e^-a + e^-b), or its Max-Log approximation. */
static inline double either(const ref_constituent *decoder, double a, double b) {
    const double least = a < b ? a : b;
    if (!decoder->logmap || a == INFINITY || b == INFINITY)
        return least;
    return least - correction(&decoder->arithmetic, fabs(a - b));
}

/* The cost of each label. */
static void branch_metrics(const ref_constituent *decoder, double gamma[RSC_LABELS], double input,
                           const double *parity) {
    gamma[0] = 0;
    gamma[1] = input;
    for (int which = 0; which < decoder->code.parities; which++)
        for (int bit = 2 << which, rest = 0; rest < bit; rest++)
            gamma[bit + rest] = gamma[rest] + parity[which];
    if (saturates(decoder))
        subtract_least(gamma, 2 << decoder->code.parities);
}

static void metrics_of_step(const ref_constituent *decoder, double gamma[RSC_LABELS], size_t step) {
    branch_metrics(decoder, gamma, decoder->input[step],
                   decoder->parity + step * (size_t)decoder->code.parities);
}

static void step_forward(const ref_constituent *decoder, double *alpha, size_t step) {
    double gamma[RSC_LABELS], next[REF_MAX_STATES];
    metrics_of_step(decoder, gamma, step);
    for (int state = 0; state < rsc_states(decoder->code); state++)
        next[state] = INFINITY;
    for (int state = 0; state < rsc_states(decoder->code); state++)
        for (int bit = 0; bit < 2; bit++) {
            double *into = &next[decoder->next[state][bit]];
            *into = either(decoder, *into,
                           capped(decoder, alpha[state] + gamma[decoder->label[state][bit]]));
        }
    normalise_if_due(decoder, next, step + 1);
    copy_metrics(decoder, alpha, next);
}

/* Each code bit's posterior. The paths are summed by label first, as the kernel sums them. */
static void outputs_of_step(const ref_constituent *decoder, const double *beta, size_t step) {
    const double *alpha = at_step(decoder, decoder->alpha, step);
    double gamma[RSC_LABELS], labelled[RSC_LABELS];
    metrics_of_step(decoder, gamma, step);
    for (int label = 0; label < RSC_LABELS; label++)
        labelled[label] = INFINITY;
    for (int state = 0; state < rsc_states(decoder->code); state++)
        for (int bit = 0; bit < 2; bit++) {
            const int label = decoder->label[state][bit];
            const double onward = capped(decoder, gamma[label] + beta[decoder->next[state][bit]]);
            labelled[label] = either(decoder, labelled[label], alpha[state] + onward);
        }
    const int outputs = 1 + decoder->code.parities;
    for (int output = 0; output < outputs; output++) {
        double given[2] = {INFINITY, INFINITY};
        for (int label = 0; label < 1 << outputs; label++) {
            double *sum = &given[label >> output & 1];
            *sum = either(decoder, *sum, labelled[label]);
        }
        decoder->outputs[step * (size_t)outputs + (size_t)output] =
            softbit_ref_saturated(&decoder->arithmetic, given[1] - given[0]);
    }
}

/* Also returns the step's posterior LLR, if there is an alpha. */
static double step_backward(const ref_constituent *decoder, double *beta, size_t step,
                            const double *alpha) {
    double gamma[RSC_LABELS], earlier[REF_MAX_STATES], given[2] = {INFINITY, INFINITY};
    metrics_of_step(decoder, gamma, step);
    for (int state = 0; state < rsc_states(decoder->code); state++) {
        double onward[2];
        for (int bit = 0; bit < 2; bit++) {
            onward[bit] = capped(decoder, gamma[decoder->label[state][bit]] +
                                              beta[decoder->next[state][bit]]);
            if (alpha)
                given[bit] = either(decoder, given[bit], alpha[state] + onward[bit]);
        }
        earlier[state] = either(decoder, onward[0], onward[1]);
    }
    normalise_if_due(decoder, earlier, step);
    copy_metrics(decoder, beta, earlier);
    return alpha ? softbit_ref_saturated(&decoder->arithmetic, given[1] - given[0]) : 0;
}

/* Every warm-up starts from the last pass's metrics, so all run before any is replaced. */
static void all_forward(ref_constituent *decoder, size_t window, size_t warm_up) {
    for (size_t first = 0; first < decoder->steps; first += window) {
        const size_t from = first - min_size(first, warm_up);
        double *alpha = at_step(decoder, decoder->edges, first);
        copy_metrics(decoder, alpha, at_step(decoder, decoder->alpha, from));
        for (size_t step = from; step < first; step++)
            step_forward(decoder, alpha, step);
    }
    for (size_t first = 0; first < decoder->steps; first += window) {
        double *alpha = at_step(decoder, decoder->edges, first);
        for (size_t step = first; step < min_size(first + window, decoder->steps); step++) {
            copy_metrics(decoder, at_step(decoder, decoder->alpha, step), alpha);
            step_forward(decoder, alpha, step);
        }
        if (first + window >= decoder->steps)
            copy_metrics(decoder, at_step(decoder, decoder->alpha, decoder->steps), alpha);
    }
}

static size_t span_end(const ref_constituent *decoder, size_t first, size_t window, size_t span) {
    return min_size(first + min_size(span, window - first % window), decoder->steps);
}

static void span_backward(ref_constituent *decoder, double *posterior, size_t first, size_t end,
                          const double *edge) {
    double beta[REF_MAX_STATES];
    copy_metrics(decoder, beta, edge);
    for (size_t step = end; step-- > first;) {
        if (!posterior) {
            outputs_of_step(decoder, beta, step);
            step_backward(decoder, beta, step, NULL);
        } else {
            posterior[step] =
                step_backward(decoder, beta, step, at_step(decoder, decoder->alpha, step));
        }
        copy_metrics(decoder, at_step(decoder, decoder->beta, step), beta);
    }
}

static void all_backward(ref_constituent *decoder, double *posterior, size_t window, size_t span,
                         size_t warm_up) {
    const size_t steps = decoder->steps;
    for (size_t end = 0; end < steps;) {
        end = span_end(decoder, end, window, span);
        const size_t from = min_size(end + warm_up, steps);
        double *beta = at_step(decoder, decoder->edges, end);
        copy_metrics(decoder, beta, at_step(decoder, decoder->beta, from));
        for (size_t step = from; step-- > end;)
            step_backward(decoder, beta, step, NULL);
    }
    /* The windows move in step, a span at a time. So the last of several spans can start from what
     * the next window's first span has just found, in place of its warm-up. */
    for (size_t offset = 0; offset < window; offset += span)
        for (size_t first = offset; first < steps; first += window) {
            const size_t end = span_end(decoder, first, window, span);
            double *edges = offset > 0 && end % window == 0 ? decoder->beta : decoder->edges;
            span_backward(decoder, posterior, first, end, at_step(decoder, edges, end));
        }
}

void softbit_ref_constituent_decode(ref_constituent *decoder, double *posterior) {
    const softbit_ref_turbo_arithmetic *arithmetic = &decoder->arithmetic;
    const size_t window = arithmetic->window ? arithmetic->window : decoder->steps;
    const size_t span = arithmetic->span ? arithmetic->span : window;
    all_forward(decoder, window, arithmetic->warm_up);
    all_backward(decoder, posterior, window, span, arithmetic->warm_up);
}

void softbit_ref_constituent_terminate(ref_constituent *decoder, const double *tail) {
    const rsc_code code = decoder->code;
    double *beta = at_step(decoder, decoder->beta, decoder->steps);
    for (int start = 0; start < rsc_states(code); start++) {
        beta[start] = 0;
        for (int step = 0, state = start; step < code.memory; step++) {
            const double *llr = tail + step * (1 + code.parities);
            const int bit = rsc_tail_input(code, state);
            double gamma[RSC_LABELS];
            branch_metrics(decoder, gamma, llr[0], llr + 1);
            beta[start] += gamma[decoder->label[state][bit]];
            state = decoder->next[state][bit];
        }
    }
    if (saturates(decoder))
        subtract_least(beta, rsc_states(code));
    for (int state = 0; state < rsc_states(code); state++)
        beta[state] = capped(decoder, beta[state]);
}

/* Each state at the end of the block has one path through the tail. */
static void outputs_of_tail(const ref_constituent *decoder, double *outputs) {
    const rsc_code code = decoder->code;
    const double *alpha = at_step(decoder, decoder->alpha, decoder->steps);
    const double *beta = at_step(decoder, decoder->beta, decoder->steps);
    for (int step = 0; step < code.memory; step++)
        for (int output = 0; output <= code.parities; output++) {
            double given[2] = {INFINITY, INFINITY};
            for (int start = 0; start < rsc_states(code); start++) {
                const int state = start >> step;
                const int label = decoder->label[state][rsc_tail_input(code, state)];
                double *sum = &given[label >> output & 1];
                *sum = either(decoder, *sum, alpha[start] + beta[start]);
            }
            *outputs++ = given[1] - given[0];
        }
}

static size_t metric_bytes(const ref_constituent *decoder) {
    return (decoder->steps + 1) * (size_t)rsc_states(decoder->code) * sizeof(double);
}

softbit_status softbit_ref_constituent_outputs(const ref_constituent *decoder, double *outputs,
                                               bool with_tail) {
    ref_constituent copy = *decoder;
    copy.outputs = outputs;
    copy.alpha = malloc(metric_bytes(decoder));
    copy.beta = malloc(metric_bytes(decoder));
    const bool room = copy.alpha && copy.beta;
    if (room) {
        memcpy(copy.alpha, decoder->alpha, metric_bytes(decoder));
        memcpy(copy.beta, decoder->beta, metric_bytes(decoder));
        softbit_ref_constituent_decode(&copy, NULL);
        if (with_tail)
            outputs_of_tail(&copy, outputs + copy.steps * (size_t)(1 + copy.code.parities));
    }
    free(copy.alpha);
    free(copy.beta);
    return room ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

void softbit_ref_constituent_restart(ref_constituent *decoder, double wrong_state_cost,
                                     bool ends_in_zero) {
    decoder->metric_max = softbit_ref_metric_max(&decoder->arithmetic);
    wrong_state_cost = capped(decoder, wrong_state_cost);
    memset(decoder->alpha, 0, metric_bytes(decoder));
    memset(decoder->beta, 0, metric_bytes(decoder));
    for (int state = 1; state < rsc_states(decoder->code); state++) {
        decoder->alpha[state] = wrong_state_cost;
        if (ends_in_zero)
            at_step(decoder, decoder->beta, decoder->steps)[state] = wrong_state_cost;
    }
}

softbit_status softbit_ref_constituent_open(ref_constituent *decoder, rsc_code code, bool logmap,
                                            size_t steps,
                                            const softbit_ref_turbo_arithmetic *arithmetic) {
    const size_t metrics = (steps + 1) * (size_t)rsc_states(code);
    *decoder = (ref_constituent){
        .code = code, .logmap = logmap, .arithmetic = *arithmetic, .steps = steps};
    decoder->input = calloc(steps, sizeof(double));
    decoder->parity = calloc(steps * (size_t)code.parities, sizeof(double));
    decoder->alpha = calloc(metrics, sizeof(double));
    decoder->beta = calloc(metrics, sizeof(double));
    decoder->edges = calloc(metrics, sizeof(double));
    if (!decoder->input || !decoder->parity || !decoder->alpha || !decoder->beta || !decoder->edges)
        return SOFTBIT_ERR_MEMORY;
    for (int state = 0; state < rsc_states(code); state++)
        for (int bit = 0; bit < 2; bit++) {
            decoder->next[state][bit] = (uint8_t)rsc_next(code, state, bit);
            decoder->label[state][bit] = (uint8_t)rsc_label(code, state, bit);
        }
    softbit_ref_constituent_restart(decoder, INFINITY, false);
    return SOFTBIT_OK;
}

void softbit_ref_constituent_close(ref_constituent *decoder) {
    free(decoder->input);
    free(decoder->parity);
    free(decoder->alpha);
    free(decoder->beta);
    free(decoder->edges);
}
