/* The Viterbi algorithm. A path costs the magnitude of each LLR that it contradicts, which is
 * -ln P up to a constant. Of the paths into a state, only the cheapest can be part of the best. */
#include <math.h>
#include <string.h>

#include "ref/trellis/viterbi_block.h"

/* From the costs of starting in each state to those of ending there. */
static void run_forward(const viterbi_block *block, double *costs) {
    const size_t states = block->states;
    for (size_t t = 0; t < block->steps; t++) {
        double next[MOST_STATES];
        for (size_t branch = 0; branch < 2 * states; branch++) {
            double cost = costs[branch / 2];
            for (size_t i = 0; i < block->taps.outputs; i++)
                cost += fabs(contradicted_llr(block, t, branch, i));
            const size_t to = block->branches[branch].to;
            if (branch < states || cost < next[to]) {
                next[to] = cost;
                block->survivors[t * states + to] = (uint16_t)branch;
            }
        }
        memcpy(costs, next, states * sizeof *costs);
    }
}

static void run_from(const viterbi_block *block, double *costs, size_t start) {
    for (size_t state = 0; state < block->states; state++)
        costs[state] = state == start ? 0 : INFINITY;
    run_forward(block, costs);
}

static size_t cheapest(const double *costs, size_t states) {
    size_t best = 0;
    for (size_t state = 1; state < states; state++)
        best = costs[state] < costs[best] ? state : best;
    return best;
}

static size_t find_likeliest_path(const viterbi_block *block) {
    const softbit_ends ends = block->options.ends;
    double costs[MOST_STATES] = {0}, circles[MOST_STATES] = {0};
    if (ends == SOFTBIT_UNKNOWN_START) {
        run_forward(block, costs);
        return cheapest(costs, block->states);
    }
    for (size_t state = 0; ends == SOFTBIT_TAIL_BITING && state < block->states; state++) {
        run_from(block, costs, state);
        circles[state] = costs[state];
    }
    const size_t start = cheapest(circles, block->states);
    run_from(block, costs, start);
    return ends == SOFTBIT_TRUNCATED ? cheapest(costs, block->states) : start;
}

softbit_status softbit_ref_viterbi_decode(uint8_t *bits, softbit_viterbi_result *result,
                                          const double *llr, const softbit_conv_code *code,
                                          size_t k, const softbit_viterbi_options *options) {
    return softbit_ref_viterbi_run(find_likeliest_path, bits, result, llr, code, k, options);
}
