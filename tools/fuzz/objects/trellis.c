#include "fuzz/objects.h"
#include "links/stimuli/trellises.h"

/* A sound one, and then perhaps a field or two changed. */
static softbit_trellis pick_trellis(trial *self) {
    const cost_kind costs = (cost_kind)pick(self, 0, COSTS_NAMED);
    const uint32_t states = pick(self, 1, 40), extra_branches = pick(self, 0, 40);
    softbit_trellis trellis =
        pick(self, 0, 1)
            ? random_trellis(&self->buffers, &self->random, states, extra_branches, costs)
            : random_shift_register(&self->buffers, &self->random, 2U << states % 7, costs);
    trellis.size = pick_size(self, sizeof trellis);
    for (uint32_t changes = pick(self, 0, 5); changes > 3; changes--) {
        softbit_branch *branch =
            (softbit_branch *)trellis.branches + pick(self, 0, trellis.branch_count - 1);
        uint32_t *const sizes[] = {&trellis.states, &trellis.input_bits, &trellis.code_bits,
                                   &trellis.metric_count};
        uint16_t *const fields[] = {&branch->from, &branch->to, &branch->metric,
                                    (uint16_t *)&branch->cost};
        const uint32_t which = pick(self, 0, 9);
        if (which < 4)
            *sizes[which] = pick_rashly(self, 0, 9);
        else if (which < 8)
            *fields[which - 4] = (uint16_t)pick_rashly(self, 0, 40);
        else
            *(which == 8 ? &branch->input : &branch->code) = (uint8_t)pick(self, 0, 255);
    }
    return trellis;
}

static int16_t *perhaps(trial *self, size_t count) {
    return pick(self, 0, 3) < 3 ? TRIAL_BUFFER(self, int16_t, count) : NULL;
}

void trellis_trial(trial *self) {
    const softbit_trellis trellis = pick_trellis(self);
    softbit_siso_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_steps = pick_rashly(self, 1, 400);
    config.window = pick(self, 0, 1) ? pick_rashly(self, 1, 100) : 0;
    config.warm_up = pick(self, 0, 1) ? pick_rashly(self, 1, 100) : 0;
    softbit_siso *siso;
    TRIAL_OBJECT(self, softbit_siso, siso, &trellis, &config);
    if (config.warm_up > 1000) /* legal, but slow */
        return;

    const size_t steps = pick(self, 0, 400) >> pick(self, 0, 5),
                 blocks = pick(self, 0, 20) >> pick(self, 0, 3);
    softbit_siso_input input = {.size = pick_size(self, sizeof input)};
    input.ends = (softbit_ends)pick_rashly(self, 0, SOFTBIT_TAIL_BITING);
    input.input_llr = perhaps(self, blocks * steps * trellis.input_bits);
    input.code_llr = perhaps(self, blocks * steps * trellis.code_bits);
    input.metrics = perhaps(self, blocks * steps * trellis.metric_count);
    if (pick(self, 0, 3) == 3) {
        input.start_costs = perhaps(self, blocks * trellis.states);
        input.end_costs = perhaps(self, blocks * trellis.states);
    }
    softbit_siso_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.output = (softbit_soft_output)pick_rashly(self, 0, SOFTBIT_POSTERIOR);
    options.scale_q15 = pick_rashly(self, 0, INT16_MAX);
    softbit_llr *input_soft = perhaps(self, blocks * steps * trellis.input_bits);
    softbit_siso_decode(siso, input_soft, perhaps(self, blocks * steps * trellis.code_bits), &input,
                        steps, blocks, &options);
}
