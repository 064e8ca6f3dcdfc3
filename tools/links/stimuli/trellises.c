#include "links/stimuli/trellises.h"

#include <softbit/viterbi.h>
static void draw_costs(softbit_trellis *trellis, softbit_branch *branches, rng *random,
                       cost_kind costs) {
    if (costs == COSTS_NAMED)
        trellis->metric_count = 1 + rng_below(random, 11);
    for (size_t b = 0; costs != COSTS_NONE && b < trellis->branch_count; b++) {
        const int cost = (int)rng_below(random, 2 * SOFTBIT_TRELLIS_MAX_COST + 1);
        branches[b].cost = (int16_t)((cost - SOFTBIT_TRELLIS_MAX_COST) / (b % 8 ? 64 : 1));
        if (costs == COSTS_NAMED)
            branches[b].metric = (uint16_t)rng_below(random, trellis->metric_count);
    }
}

static softbit_trellis labelled(softbit_branch *branches, uint32_t states, uint32_t count,
                                rng *random, cost_kind costs) {
    const uint32_t most_bits = rng_below(random, 8) ? 2 : SOFTBIT_TRELLIS_MAX_BITS;
    softbit_trellis trellis = {
        .size = sizeof trellis, .states = states, .branch_count = count, .branches = branches};
    trellis.input_bits = 1 + rng_below(random, most_bits);
    trellis.code_bits = rng_below(random, most_bits + 1);
    for (uint32_t b = 0; b < count; b++) {
        softbit_branch branch = branches[b];
        branch.input = (uint8_t)rng_below(random, 1U << trellis.input_bits);
        branch.code = (uint8_t)rng_below(random, 1U << trellis.code_bits);
        const uint32_t place = rng_below(random, b + 1);
        branches[b] = branches[place];
        branches[place] = branch;
    }
    draw_costs(&trellis, branches, random, costs);
    return trellis;
}

softbit_trellis random_trellis(pool *tables, rng *random, uint32_t states, uint32_t extra_branches,
                               cost_kind costs) {
    const uint32_t count = states + extra_branches;
    softbit_branch *branches = pool_take(tables, count * sizeof *branches, 0);
    for (uint32_t b = 0; b < count; b++) {
        branches[b] = (softbit_branch){.to = (uint16_t)rng_below(random, states)};
        branches[b].from = (uint16_t)(b < states ? b : rng_below(random, states));
    }
    return labelled(branches, states, count, random, costs);
}

softbit_trellis random_shift_register(pool *tables, rng *random, uint32_t states, cost_kind costs) {
    softbit_branch *branches = pool_take(tables, 2 * sizeof *branches * states, 0);
    for (uint32_t b = 0; b < 2 * states; b++)
        branches[b] = (softbit_branch){.from = (uint16_t)(b / 2), .to = (uint16_t)(b % states)};
    return labelled(branches, states, 2 * states, random, costs);
}

softbit_trellis random_code_trellis(pool *tables, rng *random, uint32_t constraint_length,
                                    bool state_labelled, cost_kind costs) {
    softbit_conv_code code = random_conv_code(random, constraint_length - state_labelled);
    const uint32_t outputs = rng_below(random, 4) ? 2 : SOFTBIT_TRELLIS_MAX_BITS;
    code.constraint_length = constraint_length;
    code.feedback <<= state_labelled;
    for (uint32_t i = 0; i < SOFTBIT_TRELLIS_MAX_BITS; i++)
        code.generators[i] = i < outputs ? code.generators[i] << state_labelled : 0;
    softbit_branch *branches =
        pool_take(tables, SOFTBIT_CONV_BRANCHES(constraint_length) * sizeof *branches, 0);
    softbit_trellis trellis = {0};
    softbit_conv_trellis(&trellis, branches, &code);
    draw_costs(&trellis, branches, random, costs);
    return trellis;
}

softbit_trellis random_product(pool *tables, rng *random, uint32_t nodes, cost_kind costs) {
    softbit_branch *branches = pool_take(tables, 16 * sizeof *branches * nodes, 0);
    softbit_trellis trellis = {sizeof trellis, 8 * nodes, 0, 1, rng_below(random, 3), 0, branches};
    uint32_t factor[2], offset[2], codes[2];
    for (size_t input = 0; input < 2; input++) {
        factor[input] = 1 + 2 * rng_below(random, 4);
        offset[input] = rng_below(random, 8);
        codes[input] = rng_below(random, 1 << 16);
    }
    for (uint32_t move = 0; move < 2 * nodes; move++) {
        const uint32_t to = rng_below(random, nodes), u = move % 2;
        /* One move of each node is whole; the other may lack a branch, or all. */
        const uint32_t missing = move % 2 == move / 2 % 2 ? 8 : rng_below(random, 12);
        for (uint32_t s = 0; s < 8; s++)
            if (missing != s && missing < 10)
                branches[trellis.branch_count++] = (softbit_branch){
                    .from = (uint16_t)(move / 2 * 8 + s),
                    .to = (uint16_t)(8 * to + (factor[u] * s + offset[u]) % 8),
                    .input = (uint8_t)u,
                    .code = (uint8_t)((codes[u] >> 2 * s) % (1U << trellis.code_bits))};
    }
    draw_costs(&trellis, branches, random, costs);
    return trellis;
}

softbit_conv_code random_conv_code(rng *random, uint32_t constraint_length) {
    const uint32_t top = 1U << (constraint_length - 1);
    softbit_conv_code code = {.size = sizeof code, .constraint_length = constraint_length};
    if (rng_below(random, 2))
        code.feedback = top | rng_below(random, top);
    const uint32_t outputs = 1 + rng_below(random, SOFTBIT_TRELLIS_MAX_BITS);
    for (uint32_t i = 0; i < outputs; i++)
        code.generators[i] = 1 + rng_below(random, 2 * top - 1);
    return code;
}

softbit_conv_code random_viterbi_code(rng *random, uint32_t constraint_length) {
    softbit_conv_code code;
    size_t bytes;
    do
        code = random_conv_code(random, constraint_length);
    while (softbit_viterbi_size(&bytes, &code, NULL) == SOFTBIT_ERR_CATASTROPHIC);
    code.generators[0] |= rng_below(random, 2) ? SOFTBIT_CONV_INVERTED : 0;
    return code;
}
