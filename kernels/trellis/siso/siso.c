/* The trellis decoder's object. The shape of the trellis decides which of two kernels runs it. */
#include "core/config.h"
#include "trellis/siso/by_state/engine.h"
#include "trellis/siso/by_window/engine.h"

struct softbit_siso {
    const softbit_backend *backend;
    trellis_shape shape;
    softbit_siso_config config;
    union {
        by_window_engine by_window;
        by_state_engine by_state;
    };
};

softbit_status softbit_siso_build(arena *memory, const void *given_trellis, const void *config) {
    softbit_siso made;
    memset(&made, 0, sizeof made); /* all of the union */
    softbit_trellis trellis;
    TRY(softbit_trellis_read(&trellis, &made.shape, given_trellis));
    TRY(softbit_siso_read_config(&made.config, config, &made.shape));
    TRY(softbit_backend_get(&made.backend, made.config.isa));
    const siso_plan longest = {.window = softbit_siso_longest_window(&made.shape, &made.config),
                               .warm_up = made.config.warm_up};

    softbit_siso *siso = ARENA_TAKE(memory, softbit_siso, 1);
    if (made.shape.layout == BY_WINDOW)
        softbit_siso_build_by_window(&made.by_window, memory, &trellis, &made.shape, longest,
                                     SIMD_PICK(siso_by_window_kernel, made.backend)->lanes);
    else
        softbit_siso_build_by_state(&made.by_state, memory, &trellis, &made.shape, longest,
                                    SIMD_PICK(siso_by_state_kernel, made.backend)->lanes);
    if (siso)
        *siso = made;
    return SOFTBIT_OK;
}

softbit_status softbit_siso_size(size_t *bytes, const softbit_trellis *trellis,
                                 const softbit_siso_config *config) {
    return object_size(softbit_siso_build, bytes, trellis, config);
}

softbit_status softbit_siso_init(softbit_siso **siso, void *memory, size_t bytes,
                                 const softbit_trellis *trellis,
                                 const softbit_siso_config *config) {
    return object_init(softbit_siso_build, siso, memory, bytes, trellis, config);
}

void softbit_siso_set_costs(const softbit_siso *siso, const int16_t *costs, bool narrow) {
    softbit_siso_set_butterfly_costs(&siso->by_state, siso->shape.states, costs, narrow);
}

softbit_status softbit_siso_run(const softbit_siso *siso, siso_job *job) {
    if (job->steps > siso->config.max_steps)
        return SOFTBIT_ERR_TOO_LARGE;
    if (job->steps == 0 || job->blocks == 0)
        return SOFTBIT_OK;
    for (size_t i = 0; i < STREAMS; i++)
        if (siso->shape.widths[i] == 0)
            job->values[i] = NULL;
    if (siso->shape.widths[CODE_BITS] == 0)
        job->soft[CODE_BITS] = NULL;
    job->plan = softbit_siso_plan(&siso->shape, &siso->config, job->steps, job->blocks, job->ends);
    if (siso->shape.layout == BY_WINDOW)
        SIMD_PICK(siso_by_window_kernel, siso->backend)->run(&siso->by_window, &siso->shape, job);
    else
        SIMD_PICK(siso_by_state_kernel, siso->backend)->run(&siso->by_state, &siso->shape, job);
    return SOFTBIT_OK;
}

static softbit_status check_edge_costs(const int16_t *costs, size_t count) {
    for (size_t i = 0; costs && i < count; i++)
        if (costs[i] < 0)
            return SOFTBIT_ERR_RANGE;
    return SOFTBIT_OK;
}

softbit_status softbit_siso_decode(softbit_siso *siso, softbit_llr *input_soft,
                                   softbit_llr *code_soft, const softbit_siso_input *input,
                                   size_t steps, size_t blocks,
                                   const softbit_siso_options *options) {
    if (!siso || !input)
        return SOFTBIT_ERR_NULL;
    softbit_siso_input known;
    TRY(READ_CONFIG(known, input));
    TRY(softbit_check_ends(known.ends, known.start_costs || known.end_costs));
    TRY(check_edge_costs(known.start_costs, blocks * siso->shape.states));
    TRY(check_edge_costs(known.end_costs, blocks * siso->shape.states));
    siso_job job = {
        .values = {known.input_llr, known.code_llr, known.metrics},
        .start_costs = known.start_costs,
        .end_costs = known.end_costs,
        .ends = known.ends,
        .steps = steps,
        .blocks = blocks,
        .kept_steps = steps,
    };
    job.soft[INPUT_BITS] = input_soft;
    job.soft[CODE_BITS] = code_soft;
    TRY(softbit_siso_read_options(&job.options, options));
    return softbit_siso_run(siso, &job);
}
