/* A convolutional code's decoder. */
#include "core/config.h"
#include "spec/trellis/conv_code.h"
#include "trellis/shared.h"

struct softbit_conv_decoder {
    conv_taps taps;
    size_t max_k;
    softbit_siso *siso;
};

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

    softbit_conv_decoder *decoder = ARENA_TAKE(memory, softbit_conv_decoder, 1);
    void *siso = arena_take(memory, siso_bytes, 1);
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
    TRY(softbit_conv_steps(&job.steps, &decoder->taps, k, known.ends));
    if (k > decoder->max_k)
        return SOFTBIT_ERR_TOO_LARGE;
    const softbit_siso_options posterior = {
        .size = sizeof posterior, .algorithm = known.algorithm, .output = SOFTBIT_POSTERIOR};
    TRY(softbit_siso_read_options(&job.options, &posterior));
    return softbit_siso_run(decoder->siso, &job);
}
