#include "spec/joint_source/tree.h"

#include <string.h>

#include "spec/trellis/rsc_code.h"

static softbit_status add_word(source_tree *tree, const softbit_source_word *word, uint8_t symbol) {
    if (word->length == 0 || word->length > 32 || word->bits >> (word->length - 1) > 1)
        return SOFTBIT_ERR_SOURCE_CODE;
    size_t node = ROOT;
    for (uint32_t i = 0; i < word->length; i++) {
        const unsigned bit = bit_of_word(word, i);
        const bool last = i + 1 == word->length;
        tree_branch *branch = &tree->branches[node][bit];
        if (branch->exists && (last || branch->word != NO_WORD))
            return SOFTBIT_ERR_NOT_PREFIX_FREE;
        if (!branch->exists && !last && tree->nodes == SOFTBIT_SOURCE_MAX_NODES)
            return SOFTBIT_ERR_SOURCE_CODE;
        if (!branch->exists)
            *branch = last ? (tree_branch){true, ROOT, symbol}
                           : (tree_branch){true, (uint8_t)tree->nodes++, NO_WORD};
        tree->mass[node][bit] += word->probability;
        node = branch->next;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_source_tree_grow(source_tree *tree, const softbit_source_code *code) {
    if (!code || (!code->words && code->word_count > 0))
        return SOFTBIT_ERR_NULL;
    if (code->word_count == 0 || code->word_count > SOFTBIT_SOURCE_MAX_NODES + 1)
        return SOFTBIT_ERR_SOURCE_CODE;
    memset(tree, 0, sizeof *tree);
    tree->nodes = 1;
    bool positive = true;
    for (size_t symbol = 0; symbol < code->word_count; symbol++) {
        TRY(add_word(tree, &code->words[symbol], (uint8_t)symbol));
        positive = positive && code->words[symbol].probability > 0;
    }
    const double sum = tree->mass[ROOT][0] + tree->mass[ROOT][1];
    return positive && sum > 0.9999 && sum < 1.0001 ? SOFTBIT_OK : SOFTBIT_ERR_PROBABILITIES;
}

/* -ln p in eighths of a nat, rounded, by counting: the kernels have no logarithm. */
static int16_t cost_of(double probability) {
    const double half_step = 0.9394130628134758; /* e^(-1/16) */
    int16_t cost = 0;
    for (double bound = half_step; probability < bound && cost < SOFTBIT_TRELLIS_MAX_COST; cost++)
        bound *= half_step * half_step;
    return cost;
}

softbit_trellis softbit_source_tree_product(softbit_branch branches[MOST_JOINT_BRANCHES],
                                            const source_tree *tree) {
    softbit_trellis trellis = {.size = sizeof trellis,
                               .states = (uint32_t)(ENCODER_STATES * tree->nodes),
                               .input_bits = 1,
                               .code_bits = 1,
                               .branches = branches};
    for (size_t node = 0; node < tree->nodes; node++)
        for (int bit = 0; bit < 2; bit++) {
            const tree_branch branch = tree->branches[node][bit];
            if (!branch.exists)
                continue;
            const double *mass = tree->mass[node];
            const int16_t cost = cost_of(mass[bit] / (mass[0] + mass[1]));
            for (int state = 0; state < ENCODER_STATES; state++)
                branches[trellis.branch_count++] = (softbit_branch){
                    .from = (uint16_t)(ENCODER_STATES * node + (size_t)state),
                    .to = (uint16_t)(ENCODER_STATES * branch.next + rsc_next(RSC_LTE, state, bit)),
                    .input = (uint8_t)bit,
                    .code = (uint8_t)rsc_parity(RSC_LTE, state, bit, 0),
                    .cost = cost};
        }
    return trellis;
}
