#include "common/trellises.h"

static void draw_costs(softbit_trellis *trellis, softbit_branch *branches, pool *tables,
                       rng *random, cost_kind costs) {
    if (costs >= COSTS_NAMED)
        trellis->metric_count = 1 + rng_below(random, costs == COSTS_NAMED ? 11 : 3);
    for (size_t b = 0; costs != COSTS_NONE && b < trellis->branch_count; b++) {
        const int cost = (int)rng_below(random, 2 * SOFTBIT_TRELLIS_MAX_COST + 1);
        branches[b].cost = (int16_t)((cost - SOFTBIT_TRELLIS_MAX_COST) / (b % 8 ? 64 : 1));
        if (costs == COSTS_NAMED)
            branches[b].metric = (uint16_t)rng_below(random, trellis->metric_count);
    }
    if (costs == COSTS_WEIGHTED) {
        const size_t count = (size_t)trellis->branch_count * trellis->metric_count;
        int16_t *weights_q15 = pool_take(tables, count * sizeof *weights_q15, 0);
        rng_extremes(random, weights_q15, count);
        trellis->weights_q15 = weights_q15;
    }
}

static softbit_trellis labelled(softbit_branch *branches, uint32_t states, uint32_t count,
                                pool *tables, rng *random, cost_kind costs) {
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
    draw_costs(&trellis, branches, tables, random, costs);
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
    return labelled(branches, states, count, tables, random, costs);
}

softbit_trellis random_shift_register(pool *tables, rng *random, uint32_t states, cost_kind costs) {
    softbit_branch *branches = pool_take(tables, 2 * sizeof *branches * states, 0);
    for (uint32_t b = 0; b < 2 * states; b++)
        branches[b] = (softbit_branch){.from = (uint16_t)(b / 2), .to = (uint16_t)(b % states)};
    return labelled(branches, states, 2 * states, tables, random, costs);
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
