#include "spec/turbo/plan.h"
#include "turbo/bcjr/control.h"
#include "turbo/general/kernels.h"

struct softbit_turbo_decoder {
    const softbit_backend *backend;
    const turbo_decoder_kernels *kernels;
    turbo_workspace *work;
    size_t k;
    uint32_t metric_bits;
    uint8_t *bits, *previous_bits;

    bool begun;
    softbit_turbo_options options;
    stop_state state;
    bool decided; /* `bits` and `state.weakest` are those of the latest half-iteration */
};

static turbo_pass_function *compiled_pass(const softbit_backend *backend, rsc_code code) {
    turbo_pass_function *small = (SIMD_PICK(turbo_small_passes, backend))->pass_for(code);
    return small ? small : (SIMD_PICK(turbo_ccsds_passes, backend))->pass_for(code);
}

/* The builder for a code that has been read. */
static softbit_status build_for(arena *memory, const void *known, const void *given_config) {
    const turbo_code *code = known;
    softbit_turbo_decoder_config config;
    TRY(READ_CONFIG(config, (const softbit_turbo_decoder_config *)given_config));
    TRY(read_metric_bits(&config.metric_bits));
    softbit_turbo_decoder made = {.k = code->k, .metric_bits = config.metric_bits};
    TRY(softbit_backend_get(&made.backend, config.isa));
    made.kernels = SIMD_PICK(turbo_decoder_kernels, made.backend);

    turbo_pass_function *passes[2];
    bool tabled = false;
    for (int which = 0; which < 2; which++) {
        passes[which] = compiled_pass(made.backend, rsc_of(&code->constituents[which]));
        if (!passes[which]) {
            passes[which] = SIMD_PICK(turbo_tabled_pass, made.backend)->pass;
            tabled = true;
        }
    }

    const turbo_setup_kernels *setup = SIMD_PICK(turbo_setup_kernels, made.backend);
    softbit_turbo_decoder *decoder = ARENA_TAKE(memory, softbit_turbo_decoder, 1);
    made.work = setup->lay_out(memory, code, made.metric_bits, passes, tabled);
    made.bits = ARENA_TAKE(memory, uint8_t, bytes_for_bits(made.k));
    made.previous_bits = ARENA_TAKE(memory, uint8_t, bytes_for_bits(made.k));
    if (!decoder)
        return SOFTBIT_OK;
    *decoder = made;
    return setup->prepare(made.work, code);
}

softbit_status softbit_turbo_decoder_build(arena *memory, const void *code, const void *config) {
    turbo_code known;
    TRY(softbit_turbo_code_read(&known, code));
    return build_for(memory, &known, config);
}

softbit_status softbit_turbo_decoder_size(size_t *bytes, const softbit_turbo_code *code,
                                          const softbit_turbo_decoder_config *config) {
    return object_size(softbit_turbo_decoder_build, bytes, code, config);
}

softbit_status softbit_turbo_decoder_init(softbit_turbo_decoder **decoder, void *memory,
                                          size_t bytes, const softbit_turbo_code *code,
                                          const softbit_turbo_decoder_config *config) {
    if (!decoder || !memory)
        return SOFTBIT_ERR_NULL;
    *decoder = NULL;
    turbo_code known; /* reading it walks the whole codeword, so do that only once */
    TRY(softbit_turbo_code_read(&known, code));
    return object_init(build_for, decoder, memory, bytes, &known, config);
}

softbit_status softbit_turbo_begin(softbit_turbo_decoder *decoder, const softbit_llr *llr,
                                   const softbit_turbo_options *options) {
    if (!decoder || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));
    TRY(check_metric_bits(decoder->metric_bits, chosen.algorithm));
    decoder->options = chosen;
    decoder->state = start_turbo_steps(&chosen, decoder->previous_bits);
    decoder->begun = true;
    decoder->decided = false;
    decoder->kernels->begin(decoder->work, llr, chosen.algorithm == SOFTBIT_LOGMAP);
    return SOFTBIT_OK;
}

static softbit_status check_block(const softbit_turbo_decoder *decoder, unsigned constituent) {
    return decoder ? check_turbo_step(decoder->begun, constituent) : SOFTBIT_ERR_NULL;
}

softbit_status softbit_turbo_update(softbit_turbo_decoder *decoder, const softbit_llr *llr) {
    if (!llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_block(decoder, 0));
    decoder->kernels->update(decoder->work, llr);
    return SOFTBIT_OK;
}

static void decide(softbit_turbo_decoder *decoder, softbit_llr *soft) {
    if (soft || !decoder->decided)
        decoder->state.weakest = decoder->kernels->decide(decoder->work, decoder->bits, soft);
    decoder->decided = true;
}

softbit_status softbit_turbo_step(softbit_turbo_decoder *decoder, unsigned constituent) {
    TRY(check_block(decoder, constituent));
    stop_state *state = &decoder->state;
    decoder->kernels->step(decoder->work, constituent,
                           kernel_scale_q15(&decoder->options, state->steps++));
    decoder->decided = false;
    if (state->rule != SOFTBIT_STOP_NEVER) {
        decide(decoder, NULL);
        check_decisions(state, decoder->backend, decoder->bits, decoder->k, state->weakest);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_read(softbit_turbo_decoder *decoder, uint8_t *bits, softbit_llr *soft,
                                  softbit_turbo_result *result) {
    TRY(check_block(decoder, 0));
    decide(decoder, soft);
    if (bits)
        memcpy(bits, decoder->bits, bytes_for_bits(decoder->k));
    report_turbo_steps(result, &decoder->state);
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_decode(softbit_turbo_decoder *decoder, uint8_t *bits,
                                    softbit_llr *soft, softbit_turbo_result *result,
                                    const softbit_llr *llr, const softbit_turbo_options *options) {
    if (!bits)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_turbo_begin(decoder, llr, options));
    while (!steps_are_over(&decoder->state))
        TRY(softbit_turbo_step(decoder, decoder->state.steps % 2));
    return softbit_turbo_read(decoder, bits, soft, result);
}

softbit_status softbit_turbo_read_codeword(softbit_turbo_decoder *decoder, softbit_llr *posterior,
                                           softbit_llr *extrinsic) {
    TRY(check_block(decoder, 0));
    decoder->kernels->read_codeword(decoder->work, posterior, extrinsic);
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_read_extrinsic(softbit_turbo_decoder *decoder, softbit_llr *extrinsic,
                                            unsigned constituent) {
    if (!extrinsic)
        return SOFTBIT_ERR_NULL;
    TRY(check_block(decoder, constituent));
    decoder->kernels->read_extrinsic(decoder->work, extrinsic, constituent);
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_write_extrinsic(softbit_turbo_decoder *decoder,
                                             const softbit_llr *extrinsic, unsigned constituent) {
    if (!extrinsic)
        return SOFTBIT_ERR_NULL;
    TRY(check_block(decoder, constituent));
    decoder->kernels->write_extrinsic(decoder->work, extrinsic, constituent);
    return SOFTBIT_OK;
}
