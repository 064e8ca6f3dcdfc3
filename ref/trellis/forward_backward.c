/* For a branch b from state s to state s', at step t:
 *
 *     gamma(t, b)      = the branch's own cost, plus the LLR of each 1 that it carries
 *     alpha(t + 1, s') = either, over the branches into s',  of alpha(t, s) + gamma(t, b)
 *     beta(t, s)       = either, over the branches out of s, of gamma(t, b) + beta(t + 1, s')
 *
 * All paths through the branch then cost alpha(t, s) + gamma(t, b) + beta(t + 1, s'). A bit's LLR
 * is the cost of all paths on which it is 1, less that of all on which it is 0. */
#include "ref/trellis/forward_backward.h"

#include <math.h>
#include <stdlib.h>

double softbit_ref_either(double a, double b) {
    return isinf(a) || isinf(b) ? fmin(a, b) : fmin(a, b) - log1p(exp(-fabs(a - b)));
}

static size_t bits_of(const softbit_trellis *trellis) {
    return trellis->input_bits + trellis->code_bits;
}

static unsigned bit_on(const softbit_trellis *trellis, const softbit_branch *b, size_t bit) {
    return (b->input | (unsigned)b->code << trellis->input_bits) >> bit & 1;
}

static double gamma_of(const trellis_block *block, size_t t, const softbit_branch *b) {
    const size_t bits = bits_of(block->trellis);
    double cost = (double)b->cost / SOFTBIT_LLR_PER_NAT;
    for (size_t bit = 0; bit < bits; bit++)
        if (bit_on(block->trellis, b, bit))
            cost += block->llr[t * bits + bit];
    return cost;
}

typedef struct {
    double alpha[SOFTBIT_TRELLIS_MAX_STATES], beta[SOFTBIT_TRELLIS_MAX_STATES];
} state_costs;

softbit_status softbit_ref_forward_backward(double *posterior, const trellis_block *block,
                                            cost_of_either *either) {
    const softbit_trellis *trellis = block->trellis;
    const softbit_branch *first = trellis->branches, *end = first + trellis->branch_count;
    const size_t steps = block->steps, bits = bits_of(trellis);
    state_costs *at = calloc(steps + 1, sizeof *at);
    if (!at)
        return SOFTBIT_ERR_MEMORY;
    for (size_t t = 0; t <= steps; t++)
        for (size_t s = 0; s < trellis->states; s++) {
            at[t].alpha[s] = t == 0 && s == 0 ? 0 : INFINITY;
            at[t].beta[s] = t == steps ? block->end_costs[s] : INFINITY;
        }

    for (size_t t = 0; t < steps; t++)
        for (const softbit_branch *b = first; b < end; b++)
            at[t + 1].alpha[b->to] =
                either(at[t + 1].alpha[b->to], at[t].alpha[b->from] + gamma_of(block, t, b));

    for (size_t t = steps; t-- > 0;)
        for (const softbit_branch *b = first; b < end; b++)
            at[t].beta[b->from] =
                either(at[t].beta[b->from], gamma_of(block, t, b) + at[t + 1].beta[b->to]);

    for (size_t t = 0; t < steps; t++)
        for (size_t bit = 0; bit < bits; bit++) {
            double cost[2] = {INFINITY, INFINITY};
            for (const softbit_branch *b = first; b < end; b++) {
                const unsigned value = bit_on(trellis, b, bit);
                cost[value] = either(cost[value], at[t].alpha[b->from] + gamma_of(block, t, b) +
                                                      at[t + 1].beta[b->to]);
            }
            posterior[t * bits + bit] = cost[1] - cost[0];
        }
    free(at);
    return SOFTBIT_OK;
}
