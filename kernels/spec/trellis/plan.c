/* Settings, and how a block is cut into windows. */
#include "spec/trellis/plan.h"

#include "core/config.h"

enum {
    WIDEST = 32, /* plans fill this many lanes, and so fill every instruction set's */
    ALIGNMENT = 8,
    THREE_QUARTERS_Q15 = 24576,
};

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

/* The defaults keep a window's forward metrics in the second-level cache. */
size_t softbit_siso_longest_window(const trellis_shape *shape, const softbit_siso_config *config) {
    const size_t usual = shape->layout == BY_WINDOW ? (shape->states <= 16 ? 384 : 192)
                         : shape->states <= 64      ? 512
                                                    : 256;
    return min_size(config->window ? config->window : usual,
                    round_up(config->max_steps, ALIGNMENT));
}

/* More windows, if they fill places that would be idle and are not all warm-up. */
static size_t fill_vectors(size_t windows, size_t places, size_t steps, size_t blocks,
                           size_t warm_up) {
    if (blocks >= places || (windows == 1 && steps <= 2 * warm_up))
        return windows;
    return round_up(windows * blocks, places) / blocks;
}

siso_plan softbit_siso_plan(const trellis_shape *shape, const softbit_siso_config *config,
                            size_t steps, size_t blocks, softbit_ends ends) {
    siso_plan plan = {softbit_siso_longest_window(shape, config), config->warm_up};
    if (config->window == 0) {
        const size_t places = shape->layout == BY_WINDOW ? WIDEST : WIDEST / OCTET * ways_of(shape);
        plan.window = divide_up(steps, fill_vectors(divide_up(steps, plan.window), places, steps,
                                                    blocks, plan.warm_up));
    }
    plan.window = round_up(min_size(plan.window, steps), ALIGNMENT);
    if (plan.window >= steps && ends != SOFTBIT_TAIL_BITING)
        plan.warm_up = 0;
    return plan;
}
