/* Batches of LTE blocks: sorting them into groups of lanes, and stopping each in its own time. */
#include "turbo/bcjr/control.h"
#include "turbo/lte/batch_kernels.h"
#include "turbo/lte/objects.h"

/* Past this, one block's windows fill the lanes as well as whole blocks do, in less memory. */
enum { LARGEST_K_IN_A_LANE = 2016 };

struct softbit_lte_turbo_batch {
    const softbit_backend *backend;
    const lte_batch_kernels *kernels;
    size_t max_k, planned_k, lanes;
    uint32_t metric_bits;
    lte_batch_workspace *work;
    softbit_lte_turbo_decoder *long_blocks; /* or NULL */
    uint8_t *previous_bits;                 /* [lanes] */
    stop_state *states;                     /* [lanes] */
    lane_group waiting[WARM_UP_KINDS];
};

softbit_status softbit_lte_turbo_batch_build(arena *memory, const void *code, const void *config) {
    (void)code;
    const softbit_backend *backend;
    softbit_lte_turbo_decoder_config known;
    TRY(read_lte_config(&backend, &known, config));
    if (known.low_memory)
        return SOFTBIT_ERR_LOW_MEMORY;
    const size_t max_k = known.max_k;
    const lte_batch_kernels *kernels = SIMD_PICK(lte_batch_kernels, backend);
    const size_t lane_k = min_size(max_k, LARGEST_K_IN_A_LANE);
    const bool narrow = known.metric_bits == 8;
    const size_t lanes = kernels->lanes << narrow;

    softbit_lte_turbo_batch *batch = ARENA_TAKE(memory, softbit_lte_turbo_batch, 1);
    lte_batch_workspace *work = kernels->lay_out(memory, lane_k, narrow);
    uint8_t *previous_bits = ARENA_TAKE(memory, uint8_t, lanes * (lane_k / 8));
    stop_state *states = ARENA_TAKE(memory, stop_state, lanes);
    size_t long_bytes = 0;
    if (max_k > LARGEST_K_IN_A_LANE)
        TRY(softbit_lte_turbo_decoder_size(&long_bytes, config));
    uint8_t *long_room = ARENA_TAKE(memory, uint8_t, long_bytes);
    if (!batch)
        return SOFTBIT_OK;
    *batch = (softbit_lte_turbo_batch){.backend = backend,
                                       .kernels = kernels,
                                       .max_k = max_k,
                                       .lanes = lanes,
                                       .metric_bits = known.metric_bits,
                                       .work = work,
                                       .previous_bits = previous_bits,
                                       .states = states};
    if (long_bytes > 0)
        TRY(softbit_lte_turbo_decoder_init(&batch->long_blocks, long_room, long_bytes, config));
    return SOFTBIT_OK;
}

softbit_status softbit_lte_turbo_batch_size(size_t *bytes,
                                            const softbit_lte_turbo_decoder_config *config) {
    return object_size(softbit_lte_turbo_batch_build, bytes, NULL, config);
}

softbit_status softbit_lte_turbo_batch_init(softbit_lte_turbo_batch **batch, void *memory,
                                            size_t bytes,
                                            const softbit_lte_turbo_decoder_config *config) {
    return object_init(softbit_lte_turbo_batch_build, batch, memory, bytes, NULL, config);
}

/* The arguments of one call. */
typedef struct {
    uint8_t *bits;
    softbit_llr *soft;
    softbit_turbo_result *results;
    const softbit_llr *llr;
    size_t k;
    softbit_turbo_options options;
    metric_kind kind;
} batch_call;

/* Writes out the blocks that end with this half-iteration, and returns their lanes. */
static uint64_t finish_blocks(softbit_lte_turbo_batch *batch, const batch_call *call,
                              const lane_group *group, uint64_t running, uint32_t steps) {
    const uint8_t *bits[MOST_LANES];
    softbit_llr weakest[MOST_LANES];
    batch->kernels->decide(batch->work, bits, weakest, group);
    uint64_t finished = 0;
    for (size_t lane = 0; lane < group->count; lane++) {
        if (!(running >> lane & 1))
            continue;
        stop_state *state = &batch->states[lane];
        state->steps = steps;
        check_decisions(state, batch->backend, bits[lane], call->k, weakest[lane]);
        if (!steps_are_over(state))
            continue;
        const size_t block = group->block[lane];
        memcpy(call->bits + block * (call->k / 8), bits[lane], call->k / 8);
        report_turbo_steps(call->results ? call->results + block : NULL, state);
        finished |= UINT64_C(1) << lane;
    }
    if (call->soft && finished)
        batch->kernels->soft_output(batch->work, call->soft, group, finished);
    return finished;
}

/* Decodes the group's blocks, and leaves it empty. */
static void decode_group(softbit_lte_turbo_batch *batch, const batch_call *call,
                         lane_group *group) {
    const softbit_turbo_options *options = &call->options;
    batch->kernels->load(batch->work, group, call->llr, call->kind);
    for (size_t lane = 0; lane < group->count; lane++)
        batch->states[lane] =
            start_turbo_steps(options, batch->previous_bits + lane * (call->k / 8));

    stop_state all = start_turbo_steps(options, NULL); /* counts the steps of the whole group */
    uint64_t running = group->count < MOST_LANES ? (UINT64_C(1) << group->count) - 1 : UINT64_MAX;
    while (running) {
        const uint32_t half = all.steps++;
        const bool may_end = decisions_are_due(&all);
        batch->kernels->half_iteration(batch->work, (int)(half % 2),
                                       kernel_scale_q15(options, half), may_end);
        if (may_end)
            running &= ~finish_blocks(batch, call, group, running, all.steps);
    }
    group->count = 0;
}

/* The group that waits with this warm-up, or else an empty one. */
static lane_group *group_for(softbit_lte_turbo_batch *batch, size_t warm_up) {
    lane_group *empty = batch->waiting;
    for (lane_group *group = batch->waiting; group < batch->waiting + WARM_UP_KINDS; group++)
        if (group->count == 0)
            empty = group;
        else if (group->warm_up == warm_up)
            return group;
    empty->warm_up = warm_up;
    return empty;
}

static void decode_in_lanes(softbit_lte_turbo_batch *batch, const batch_call *call, size_t blocks) {
    const lte_batch_kernels *kernels = batch->kernels;
    if (call->k != batch->planned_k)
        kernels->plan(batch->work, call->k);
    batch->planned_k = call->k;
    block_choices chosen = {0};
    for (size_t block = 0; block < blocks; block++) {
        const softbit_llr *llr = call->llr + block * SOFTBIT_LTE_CODE_BITS(call->k);
        chosen = kernels->choose(llr, call->k, call->kind, chosen.survey_shift);
        lane_group *group = group_for(batch, chosen.warm_up);
        group->block[group->count] = block;
        group->gain[group->count++] = chosen.gain;
        if (group->count == batch->lanes)
            decode_group(batch, call, group);
    }
    for (size_t kind = 0; kind < WARM_UP_KINDS; kind++)
        if (batch->waiting[kind].count > 0)
            decode_group(batch, call, &batch->waiting[kind]);
}

softbit_status softbit_lte_turbo_batch_decode(softbit_lte_turbo_batch *batch, uint8_t *bits,
                                              softbit_llr *soft, softbit_turbo_result *results,
                                              const softbit_llr *llr, size_t k, size_t blocks,
                                              const softbit_turbo_options *options) {
    if (!batch || (blocks > 0 && (!bits || !llr)))
        return SOFTBIT_ERR_NULL;
    TRY(check_lte_size(k, batch->max_k));
    batch_call call = {.bits = bits, .soft = soft, .results = results, .llr = llr, .k = k};
    TRY(read_turbo_options(&call.options, options));
    TRY(check_metric_bits(batch->metric_bits, call.options.algorithm));
    call.kind = metric_kind_of(batch->metric_bits == 8, call.options.algorithm == SOFTBIT_LOGMAP);

    if (k <= LARGEST_K_IN_A_LANE) {
        decode_in_lanes(batch, &call, blocks);
        return SOFTBIT_OK;
    }
    for (size_t block = 0; block < blocks; block++)
        TRY(softbit_lte_turbo_decode(
            batch->long_blocks, bits + block * (k / 8), soft ? soft + block * k : NULL,
            results ? results + block : NULL, llr + block * SOFTBIT_LTE_CODE_BITS(k), k, options));
    return SOFTBIT_OK;
}
