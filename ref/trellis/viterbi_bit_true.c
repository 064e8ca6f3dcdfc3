/* The Viterbi decoder as docs/viterbi.md defines it: a gain, metrics that saturate at 255, passes
 * from both ends, and a cheaper way to the start of a tail-biting block. */
#include <math.h>
#include <string.h>

#include "ref/core/levels.h"
#include "ref/trellis/viterbi_block.h"

static const double top = 255;
enum { ANY_STATE = MOST_STATES };

typedef struct {
    double metrics[MOST_STATES];
    bool saturated[MOST_STATES]; /* whether the survivor ever was */
} front;

typedef struct {
    const viterbi_block *block;
    double step; /* of a cost, in nats */
    front ahead, back;
    size_t start, end; /* of the last path */
} decoder;

static size_t cheapest(const double *metrics, size_t states) {
    size_t best = 0;
    for (size_t state = 1; state < states; state++)
        best = metrics[state] < metrics[best] ? state : best;
    return best;
}

static double metric_by(const decoder *d, double metric, size_t t, size_t branch) {
    const double largest = (double)INT16_MAX / SOFTBIT_LLR_PER_NAT;
    for (size_t i = 0; i < d->block->taps.outputs; i++)
        metric += round(fmin(fabs(contradicted_llr(d->block, t, branch, i)), largest) / d->step);
    return fmin(metric, top);
}

/* A tie goes to the branch on which the bit that leaves the register equals the one that enters.
 * Going backward, a state's survivor is the branch out of it. */
static void run_step(decoder *d, front *paths, size_t t) {
    const size_t states = d->block->states;
    const bool forward = paths == &d->ahead;
    double metrics[MOST_STATES];
    bool saturated[MOST_STATES];
    for (size_t state = 0; state < states; state++) {
        const size_t favoured =
            forward ? state % 2 * states + state : 2 * state + (2 * state >= states);
        const size_t branches[2] = {favoured, favoured ^ (forward ? states : 1)};
        for (size_t i = 0; i < 2; i++) {
            const size_t from = forward ? branches[i] / 2 : branches[i] & (states - 1);
            const double metric = metric_by(d, paths->metrics[from], t, branches[i]);
            if (i == 0 || metric < metrics[state]) {
                metrics[state] = metric;
                saturated[state] = paths->saturated[from] || metric == top;
                d->block->survivors[t * states + state] = (uint16_t)branches[i];
            }
        }
    }
    memcpy(paths->metrics, metrics, states * sizeof *metrics);
    memcpy(paths->saturated, saturated, states * sizeof *saturated);
}

/* Runs steps `first` to `end` in the front's direction. The last round is a whole one. Returns what
 * normalising took. */
static double run(decoder *d, front *paths, size_t from_state, size_t first, size_t end) {
    const size_t states = d->block->states;
    for (size_t state = 0; state < states; state++) {
        paths->metrics[state] = from_state == ANY_STATE || state == from_state ? 0 : top;
        paths->saturated[state] = false;
    }
    double taken = 0;
    for (size_t left = end - first; left > 0;) {
        const double least = paths->metrics[cheapest(paths->metrics, states)];
        do
            run_step(d, paths, paths == &d->ahead ? end - left : first + left - 1);
        while (--left % d->block->taps.memory != 0);
        for (size_t state = 0; state < states; state++)
            paths->metrics[state] -= least;
        taken += least;
    }
    return taken;
}

static size_t where_fronts_meet(decoder *d) {
    for (size_t state = 0; state < d->block->states; state++)
        d->ahead.metrics[state] = fmin(d->ahead.metrics[state] + d->back.metrics[state], top);
    return cheapest(d->ahead.metrics, d->block->states);
}

/* Returns whether the path saturated. It leaves the whole path as a chain of forward survivors. */
static bool run_between(decoder *d, size_t start, size_t end) {
    const viterbi_block *block = d->block;
    const size_t states = block->states;
    const size_t middle = block->steps - block->steps / block->taps.memory / 2 * block->taps.memory;
    run(d, &d->ahead, start, 0, middle);
    run(d, &d->back, end, middle, block->steps);
    const size_t met = d->start = d->end = where_fronts_meet(d);
    for (size_t t = middle; t-- > 0;)
        d->start = block->survivors[t * states + d->start] / 2;
    for (size_t t = middle; t < block->steps; t++) {
        const uint16_t branch = block->survivors[t * states + d->end];
        d->end = block->branches[branch].to;
        block->survivors[t * states + d->end] = branch;
    }
    return d->ahead.saturated[met] || d->back.saturated[met] || d->ahead.metrics[met] == top;
}

static double cost_of_circle(decoder *d, size_t state) {
    const double taken = run(d, &d->ahead, state, 0, d->block->k);
    return taken + d->ahead.metrics[state];
}

static size_t estimate_start(decoder *d, size_t warm_up) {
    const viterbi_block *block = d->block;
    run(d, &d->ahead, ANY_STATE, block->k - warm_up, block->k);
    run(d, &d->back, ANY_STATE, 0, warm_up);
    double *metrics = d->ahead.metrics;
    const size_t best = where_fronts_meet(d);
    const double least = metrics[best];
    metrics[best] = top;
    const size_t second = cheapest(metrics, block->states);
    if (!viterbi_tries_second(block->taps.memory, block->k, (size_t)(metrics[second] - least)))
        return best;
    const double cost = cost_of_circle(d, best);
    return cost_of_circle(d, second) < cost ? second : best;
}

static size_t search_start(decoder *d) {
    const size_t states = d->block->states, k = d->block->k;
    const double taken = run(d, &d->ahead, ANY_STATE, 0, k);
    double bounds[MOST_STATES], least_cost = INFINITY;
    memcpy(bounds, d->ahead.metrics, sizeof bounds);
    size_t best = 0;
    for (size_t state = cheapest(bounds, states);
         bounds[state] < top && taken + bounds[state] < least_cost;
         state = cheapest(bounds, states)) {
        bounds[state] = top;
        const double cost = cost_of_circle(d, state);
        best = cost < least_cost ? state : best;
        least_cost = fmin(cost, least_cost);
    }
    return best;
}

static bool run_block(decoder *d, size_t sent) {
    const viterbi_block *block = d->block;
    const softbit_ends ends = block->options.ends;
    if (ends != SOFTBIT_TAIL_BITING)
        return run_between(d, ends == SOFTBIT_UNKNOWN_START ? ANY_STATE : 0,
                           ends == SOFTBIT_TERMINATED ? 0 : ANY_STATE);
    const size_t warm_up = viterbi_warm_up(block->taps.memory, block->k, sent);
    if (viterbi_tries_open_ends(block->k, warm_up)) {
        const bool saturated = run_between(d, ANY_STATE, ANY_STATE);
        if (d->start == d->end)
            return saturated;
    }
    const size_t start = warm_up ? estimate_start(d, warm_up) : search_start(d);
    return run_between(d, start, start);
}

static size_t find_kernels_path(const viterbi_block *block) {
    const size_t count = block->steps * block->taps.outputs;
    const ref_survey survey = softbit_ref_survey_uninterleaved(block->llr, count, block->k);
    decoder d = {.block = block,
                 .step = ldexp(survey.step, -viterbi_extra_shift(&block->taps, survey.plain))};
    for (int halvings = 0; run_block(&d, sent_in_block(survey.sent, survey.sampled, count)) &&
                           halvings < VITERBI_MOST_HALVINGS;
         halvings++)
        d.step *= 2;
    return d.end;
}

softbit_status softbit_ref_viterbi_decode_bit_true(uint8_t *bits, softbit_viterbi_result *result,
                                                   const double *llr, const softbit_conv_code *code,
                                                   size_t k,
                                                   const softbit_viterbi_options *options) {
    return softbit_ref_viterbi_run(find_kernels_path, bits, result, llr, code, k, options);
}
