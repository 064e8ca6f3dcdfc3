#include "trellis/plan.h"

#include "core/config.h"

enum {
    WIDEST = 32, /* plans fill this many lanes, and so fill every instruction set's */
    ALIGNMENT = 8,
    THREE_QUARTERS_Q15 = 24576,
};

static softbit_status check_sizes(const softbit_trellis *trellis) {
    const uint32_t most_metrics =
        trellis->weights_q15 ? SOFTBIT_TRELLIS_MAX_WEIGHTS : SOFTBIT_TRELLIS_MAX_BRANCHES;
    if (trellis->states < 1 || trellis->states > SOFTBIT_TRELLIS_MAX_STATES ||
        trellis->branch_count < 1 || trellis->branch_count > SOFTBIT_TRELLIS_MAX_BRANCHES ||
        trellis->input_bits < 1 || trellis->input_bits > SOFTBIT_TRELLIS_MAX_BITS ||
        trellis->code_bits > SOFTBIT_TRELLIS_MAX_BITS || trellis->metric_count > most_metrics ||
        (trellis->weights_q15 && trellis->metric_count == 0))
        return SOFTBIT_ERR_TRELLIS_SIZE;
    return trellis->branches ? SOFTBIT_OK : SOFTBIT_ERR_NULL;
}

static softbit_status check_branch(const softbit_trellis *trellis, const softbit_branch *branch) {
    if (branch->from >= trellis->states || branch->to >= trellis->states)
        return SOFTBIT_ERR_BRANCH_STATE;
    if (branch->input >> trellis->input_bits || branch->code >> trellis->code_bits)
        return SOFTBIT_ERR_BRANCH_BITS;
    if (!trellis->weights_q15 && branch->metric > 0 && branch->metric >= trellis->metric_count)
        return SOFTBIT_ERR_BRANCH_METRIC;
    if (branch->cost > SOFTBIT_TRELLIS_MAX_COST || branch->cost < -SOFTBIT_TRELLIS_MAX_COST)
        return SOFTBIT_ERR_BRANCH_COST;
    return SOFTBIT_OK;
}

static softbit_status find_reachable(uint8_t *reachable, const softbit_trellis *trellis) {
    uint8_t left[SOFTBIT_TRELLIS_MAX_STATES / 8] = {0};
    set_bit(reachable, 0, 1);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t b = 0; b < trellis->branch_count; b++) {
            const softbit_branch *branch = &trellis->branches[b];
            if (get_bit(reachable, branch->from)) {
                grew |= !get_bit(reachable, branch->to);
                set_bit(reachable, branch->to, 1);
                set_bit(left, branch->from, 1);
            }
        }
    }
    for (size_t i = 0; i < sizeof left; i++)
        if (left[i] != reachable[i])
            return SOFTBIT_ERR_DEAD_END;
    return SOFTBIT_OK;
}

static bool is_shift_register(const softbit_trellis *trellis) {
    const uint32_t states = trellis->states;
    if (states < 2 || (states & (states - 1)) || trellis->branch_count != 2 * states)
        return false;
    uint8_t seen[2 * SOFTBIT_TRELLIS_MAX_STATES / 8] = {0};
    for (size_t b = 0; b < trellis->branch_count; b++) {
        const softbit_branch *branch = &trellis->branches[b];
        const size_t shifted = 2U * branch->from + branch->to % 2U;
        if (shifted % states != branch->to || get_bit(seen, shifted))
            return false;
        set_bit(seen, shifted, 1);
    }
    return true;
}

softbit_status softbit_trellis_read(softbit_trellis *trellis, trellis_shape *shape,
                                    const softbit_trellis *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*trellis, given));
    TRY(check_sizes(trellis));
    bool scale_free = trellis->metric_count == 0;
    for (size_t b = 0; b < trellis->branch_count; b++) {
        TRY(check_branch(trellis, &trellis->branches[b]));
        scale_free &= trellis->branches[b].cost == 0;
    }
    const int16_t llr_max = LLR_BUDGET / (trellis->input_bits + trellis->code_bits);
    const int16_t metric_max = METRIC_BUDGET / (trellis->weights_q15 ? trellis->metric_count : 1);
    *shape = (trellis_shape){
        .states = trellis->states,
        .branches = trellis->branch_count,
        .widths = {trellis->input_bits, trellis->code_bits, trellis->metric_count},
        .limits = {llr_max, llr_max, metric_max},
        .weighted = trellis->weights_q15 != NULL,
        .scale_free = scale_free,
        .shift_register = is_shift_register(trellis),
    };
    return find_reachable(shape->reachable, trellis);
}

softbit_status softbit_siso_read_config(softbit_siso_config *config,
                                        const softbit_siso_config *given,
                                        const trellis_shape *shape) {
    TRY(READ_CONFIG(*config, given));
    if (config->max_steps > SOFTBIT_TRELLIS_MAX_STEPS ||
        config->window > SOFTBIT_TRELLIS_MAX_STEPS || config->warm_up > SOFTBIT_TRELLIS_MAX_STEPS)
        return SOFTBIT_ERR_TOO_LARGE;
    if (config->max_steps == 0)
        config->max_steps = SOFTBIT_TRELLIS_MAX_STEPS;
    if (config->warm_up == 0) {
        config->warm_up = 16;
        for (size_t states = 1; states < shape->states; states *= 2)
            config->warm_up += 8;
    }
    config->window = (uint32_t)round_up(config->window, ALIGNMENT);
    config->warm_up = (uint32_t)round_up(config->warm_up, ALIGNMENT);
    return SOFTBIT_OK;
}

softbit_status softbit_siso_read_options(softbit_siso_options *options,
                                         const softbit_siso_options *given) {
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if ((unsigned)options->output > SOFTBIT_POSTERIOR || options->scale_q15 > INT16_MAX)
        return SOFTBIT_ERR_RANGE;
    if (options->algorithm != SOFTBIT_SCALED || options->output == SOFTBIT_POSTERIOR)
        options->scale_q15 = 0; /* from here on: no scaling */
    else if (options->scale_q15 == 0)
        options->scale_q15 = THREE_QUARTERS_Q15;
    return SOFTBIT_OK;
}

softbit_status softbit_check_ends(softbit_ends ends, bool edge_costs) {
    const bool legal =
        (unsigned)ends < SOFTBIT_TAIL_BITING || (ends == SOFTBIT_TAIL_BITING && !edge_costs);
    return legal ? SOFTBIT_OK : SOFTBIT_ERR_ENDS;
}

/* A butterfly group must fill the widest vector, and metrics that branches name need a gather. */
static bool states_fit_lanes(const trellis_shape *shape) {
    return shape->shift_register && shape->states >= 2 * (size_t)WIDEST &&
           (shape->weighted || shape->widths[METRICS] == 0);
}

/* With weights nearly every branch has a cost of its own, which only states in lanes make cheap. */
static bool windows_fit_lanes(const trellis_shape *shape) {
    return !(states_fit_lanes(shape) && shape->weighted);
}

/* The defaults keep a window's forward metrics in the second-level cache. */
size_t softbit_siso_longest_window(const trellis_shape *shape, const softbit_siso_config *config,
                                   bool states_in_lanes) {
    if (!(states_in_lanes ? states_fit_lanes(shape) : windows_fit_lanes(shape)))
        return 0;
    const size_t usual = states_in_lanes ? 1024 : shape->states <= 16 ? 384 : 192;
    return min_size(config->window ? config->window : usual,
                    round_up(config->max_steps, ALIGNMENT));
}

/* More windows, if they fill lanes that would be idle and are not all warm-up. */
static size_t fill_lanes(size_t windows, size_t steps, size_t blocks, size_t warm_up) {
    if (blocks >= WIDEST || (windows == 1 && steps <= 2 * warm_up))
        return windows;
    return round_up(windows * blocks, WIDEST) / blocks;
}

siso_plan softbit_siso_plan(const trellis_shape *shape, const softbit_siso_config *config,
                            size_t steps, size_t blocks, softbit_ends ends) {
    siso_plan plan = {.warm_up = config->warm_up};
    const bool little_work = blocks < WIDEST / 2 && steps * blocks < 2 * plan.warm_up * WIDEST;
    plan.states_in_lanes = states_fit_lanes(shape) && (little_work || !windows_fit_lanes(shape));

    plan.window = softbit_siso_longest_window(shape, config, plan.states_in_lanes);
    if (config->window == 0) {
        size_t windows = divide_up(steps, plan.window);
        if (!plan.states_in_lanes)
            windows = fill_lanes(windows, steps, blocks, plan.warm_up);
        plan.window = divide_up(steps, windows);
    }
    plan.window = round_up(min_size(plan.window, steps), ALIGNMENT);
    if (plan.window >= steps && ends != SOFTBIT_TAIL_BITING)
        plan.warm_up = 0;
    return plan;
}
