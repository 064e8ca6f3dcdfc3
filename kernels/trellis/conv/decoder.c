/* A convolutional code's decoder. */
#include "core/config.h"
#include "trellis/conv/circle.h"

struct softbit_conv_decoder {
    conv_taps taps;
    size_t max_k, circle_below;
    softbit_siso *siso;
    const softbit_backend *backend;
    circle_engine circle;
};

static softbit_status build_circle(circle_engine *circle, arena *memory,
                                   const softbit_trellis *given, size_t steps) {
    softbit_trellis trellis;
    TRY(softbit_trellis_read(&trellis, &circle->shape, given));
    const size_t row = circle->row = max_size(trellis.states, 2 * (size_t)CIRCLE_SLOTS);
    circle->labels = arena_take_padded(memory, 2 * row, sizeof(int16_t), 0);
    circle->costs = ARENA_TAKE(memory, int16_t, steps * 2 * row);
    circle->alpha = arena_take_padded(memory, steps * row, sizeof(int16_t), 0);
    circle->beta = ARENA_TAKE(memory, int16_t, 2 * row);
    circle->given = ARENA_TAKE(memory, int16_t, steps * 2 * CIRCLE_SLOTS);
    for (size_t b = 0; circle->labels && b < trellis.branch_count; b++) {
        const softbit_branch *branch = &trellis.branches[b];
        circle->labels[branch->to % 2 * row + branch->from] =
            (int16_t)branch_label(&circle->shape, branch);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_conv_decoder_build(arena *memory, const void *code, const void *given) {
    softbit_conv_decoder made = {0};
    softbit_conv_decoder_config config;
    softbit_trellis trellis;
    softbit_branch branches[SOFTBIT_CONV_BRANCHES(SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH)];
    size_t steps, siso_bytes;
    TRY(READ_CONFIG(config, given));
    TRY(softbit_conv_read_code(&made.taps, code));
    TRY(softbit_conv_trellis(&trellis, branches, code));
    made.max_k = config.max_k ? config.max_k : SOFTBIT_CONV_MAX_K;
    TRY(softbit_conv_steps(&steps, &made.taps, made.max_k, SOFTBIT_TERMINATED));
    const softbit_siso_config siso_config = {.size = sizeof siso_config,
                                             .isa = config.isa,
                                             .max_steps = (uint32_t)steps,
                                             .warm_up = config.warm_up};
    TRY(softbit_siso_size(&siso_bytes, &trellis, &siso_config));
    made.circle_below = circle_below(made.taps.memory, made.taps.outputs);
    TRY(softbit_backend_get(&made.backend, config.isa));

    softbit_conv_decoder *decoder = ARENA_TAKE(memory, softbit_conv_decoder, 1);
    void *siso = arena_take(memory, siso_bytes, 1);
    TRY(build_circle(&made.circle, memory, &trellis, min_size(made.max_k, made.circle_below - 1)));
    if (!decoder)
        return SOFTBIT_OK;
    *decoder = made;
    return softbit_siso_init(&decoder->siso, siso, siso_bytes, &trellis, &siso_config);
}

softbit_status softbit_conv_decoder_size(size_t *bytes, const softbit_conv_code *code,
                                         const softbit_conv_decoder_config *config) {
    return object_size(softbit_conv_decoder_build, bytes, code, config);
}

softbit_status softbit_conv_decoder_init(softbit_conv_decoder **decoder, void *memory, size_t bytes,
                                         const softbit_conv_code *code,
                                         const softbit_conv_decoder_config *config) {
    return object_init(softbit_conv_decoder_build, decoder, memory, bytes, code, config);
}

softbit_status softbit_conv_decode(softbit_conv_decoder *decoder, uint8_t *bits, softbit_llr *soft,
                                   const softbit_llr *llr, size_t k, size_t blocks,
                                   const softbit_conv_options *options) {
    if (!decoder || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_conv_options known;
    TRY(READ_CONFIG(known, options));
    siso_job job = {
        .values[CODE_BITS] = llr, .ends = known.ends, .blocks = blocks, .kept_steps = k};
    job.soft[INPUT_BITS] = soft;
    job.decisions = bits;
    TRY(softbit_check_ends(known.ends, false));
    TRY(softbit_conv_steps(&job.steps, &decoder->taps, k, known.ends));
    if (k > decoder->max_k)
        return SOFTBIT_ERR_TOO_LARGE;
    const softbit_siso_options posterior = {
        .size = sizeof posterior, .algorithm = known.algorithm, .output = SOFTBIT_POSTERIOR};
    TRY(softbit_siso_read_options(&job.options, &posterior));
    if (known.ends != SOFTBIT_TAIL_BITING || k >= decoder->circle_below)
        return softbit_siso_run(decoder->siso, &job);
    SIMD_PICK(conv_circle_kernel, decoder->backend)->run(&decoder->circle, &job);
    return SOFTBIT_OK;
}
