#include <string.h>

#include "lte/segment.h"
#include "lte/source.h"
#include "transport/shared_harq_bytes.h"
#include "turbo/shared_lte.h"

/* A code block goes from `source` to its sums, and from those to a codeword in the turbo decoder's
 * workspace. With low memory and only one code block, the source is done before the turbo decoder
 * starts, so it lies in that workspace too. */
struct softbit_lte_decoder {
    const softbit_backend *backend;
    llr_source *source;
    size_t band_bits;
    bool source_is_overlaid;
    /* For a call without a HARQ buffer. Its one soft buffer serves each code block in turn; a
     * low-memory decoder may have none. */
    softbit_lte_harq one_shot;
    softbit_lte_turbo_decoder *turbo;
};

softbit_status softbit_lte_decoder_build(arena *memory, const void *code, const void *config) {
    (void)code;
    lte_limits limits;
    TRY(softbit_lte_read_limits(&limits, config));
    const softbit_lte_turbo_decoder_config turbo_config = {.size = sizeof turbo_config,
                                                           .isa = limits.isa,
                                                           .max_k = (uint32_t)limits.k,
                                                           .metric_bits = limits.metric_bits,
                                                           .low_memory = limits.low_memory};
    softbit_lte_decoder *decoder = ARENA_TAKE(memory, softbit_lte_decoder, 1);
    softbit_lte_decoder made = {.band_bits = limits.low_memory ? SMALL_BAND_BITS : BAND_BITS,
                                .source_is_overlaid = limits.low_memory && limits.code_blocks == 1,
                                .one_shot.max_tbs = limits.tbs};
    if (!limits.low_memory || limits.harq_bits == 8) {
        made.one_shot.blocks = ARENA_TAKE(memory, uint8_t, limits.bits / 8);
        made.one_shot.soft_buffers =
            ARENA_TAKE(memory, softbit_llr, SOFTBIT_LTE_SOFT_BUFFER_LLRS(limits.k));
    }
    size_t workspace;
    TRY(softbit_lte_turbo_decoder_take(&made.turbo, &workspace, memory, &turbo_config));
    const size_t source_bytes = llr_source_bytes(made.band_bits);
    made.source = made.source_is_overlaid ? arena_overlay(memory, workspace, source_bytes)
                                          : arena_take(memory, source_bytes, 1);
    if (!decoder)
        return SOFTBIT_OK;
    *decoder = made;
    return softbit_backend_get(&decoder->backend, limits.isa);
}

softbit_status softbit_lte_decoder_size(size_t *bytes, const softbit_lte_config *config) {
    return object_size(softbit_lte_decoder_build, bytes, NULL, config);
}

softbit_status softbit_lte_decoder_init(softbit_lte_decoder **decoder, void *memory, size_t bytes,
                                        const softbit_lte_config *config) {
    return object_init(softbit_lte_decoder_build, decoder, memory, bytes, NULL, config);
}

/* One call. */
typedef struct {
    softbit_lte_harq *harq;
    softbit_lte_result *result; /* NULL to combine only */
    softbit_lte_segmentation segmentation;
    softbit_turbo_options options;
    sum_scale scale; /* with this transmission added */
} reception;

/* The sums of one code block. */
typedef struct {
    softbit_lte_code_block block;
    softbit_llr *soft_buffer;
    filled_run filled;
} block_sums;

/* One try. The sums are first limited to `most`, unless that is 0. */
static softbit_status decode_sums(softbit_lte_decoder *decoder, const reception *call, size_t index,
                                  uint8_t *bits, const block_sums *sums, int16_t most) {
    const sum_kernels *kernels = SIMD_PICK(sum_kernels, decoder->backend);
    const subblock shape = subblock_of(&sums->block);
    const size_t k = sums->block.k, count = SOFTBIT_LTE_CODE_BITS(k);
    softbit_llr *code = softbit_lte_turbo_staging(decoder->turbo, k, call->options.algorithm);
    (*SIMD_PICK(lte_dematch_kernel, decoder->backend))(code, sums->soft_buffer, &shape,
                                                       sums->filled);
    if (call->options.algorithm == SOFTBIT_LOGMAP) /* which needs true LLRs */
        kernels->scale_sat(code, count, -call->scale.exponent);
    if (most > 0)
        kernels->limit(code, count, most);
    softbit_lte_mark_fillers(code, &shape);
    softbit_turbo_result outcome;
    TRY(softbit_lte_turbo_decode(decoder->turbo, bits, NULL, &outcome, code, k, &call->options));
    call->harq->decoded[index] = outcome.stopped;
    call->result->half_iterations[index] = (uint16_t)outcome.half_iterations;
    return SOFTBIT_OK;
}

static softbit_status decode_block(softbit_lte_decoder *decoder, const reception *call,
                                   size_t index, uint8_t *bits, const block_sums *sums) {
    if (call->options.algorithm == SOFTBIT_LOGMAP)
        return decode_sums(decoder, call, index, bits, sums, 0);
    /* Sums that saturated must not pass for known bits. */
    const bool saturated = call->scale.exponent > call->scale.roomy;
    TRY(decode_sums(decoder, call, index, bits, sums, saturated ? SOFTBIT_LLR_KNOWN_ZERO - 1 : 0));

    /* The turbo decoder chose its gain blindly. Among several strong levels that can round away
     * LLRs that are certain too, so a second try takes the scale at its word. */
    const int16_t certain = softbit_certain_level(call->scale);
    if (call->harq->decoded[index] || certain == 0)
        return SOFTBIT_OK;
    return decode_sums(decoder, call, index, bits, sums, certain);
}

/* Adds the next code block to its sums, which are `stored` values into the HARQ buffer. Compressed
 * sums are worked on in the decoder's own soft buffer. */
static softbit_status combine_block(softbit_lte_decoder *decoder, softbit_llr **soft_buffer,
                                    const softbit_lte_harq *harq, size_t stored,
                                    const softbit_lte_code_block *block) {
    llr_source *source = decoder->source;
    const harq_byte_kernels *bytes = SIMD_PICK(harq_byte_kernels, source->front.backend);
    const size_t llrs = SOFTBIT_LTE_SOFT_BUFFER_LLRS((size_t)block->k);
    softbit_llr *sums =
        harq->compressed ? decoder->one_shot.soft_buffers : harq->soft_buffers + stored;
    if (harq->tbs == 0) {
        memset(sums, 0, llrs * sizeof *sums);
    } else {
        if (harq->compressed)
            bytes->expand(sums, harq->compressed + stored, llrs);
        source->front.kernels->scale_sat(sums, llrs,
                                         source->front.scale.exponent - harq->scale.exponent);
    }
    TRY(softbit_lte_source_combine(source, sums, block));
    if (harq->compressed)
        bytes->compress(harq->compressed + stored, sums, llrs);
    *soft_buffer = sums;
    return SOFTBIT_OK;
}

/* Takes each code block from symbols to decisions while it is in the cache. */
static softbit_status receive_blocks(softbit_lte_decoder *decoder, reception *call,
                                     received input) {
    llr_source *source = decoder->source;
    softbit_lte_harq *harq = call->harq;
    if (harq->tbs == 0) {
        harq->scale = softbit_scale_empty();
        memset(harq->decoded, 0, sizeof harq->decoded);
    }
    softbit_lte_source_start(source, input, harq == &decoder->one_shot ? NULL : &harq->scale,
                             &call->segmentation);
    call->scale = source->front.scale;
    const uint32_t tbs = source->transmission.tbs;

    uint8_t *bits = harq->blocks;
    size_t stored = 0;
    for (size_t index = 0; index < call->segmentation.code_blocks; index++) {
        const softbit_lte_code_block block =
            softbit_lte_block_at(&source->transmission, &call->segmentation, index);
        block_sums sums = {block, harq->soft_buffers, WHOLE_BUFFER};
        if (harq == &decoder->one_shot)
            TRY(softbit_lte_source_fill(source, sums.soft_buffer, &sums.filled, &block));
        else
            TRY(combine_block(decoder, &sums.soft_buffer, harq, stored, &block));
        if (call->result && !harq->decoded[index])
            TRY(decode_block(decoder, call, index, bits, &sums));
        bits += block.k / 8;
        stored += SOFTBIT_LTE_SOFT_BUFFER_LLRS((size_t)block.k);
    }
    harq->scale = call->scale;
    harq->tbs = tbs;
    return SOFTBIT_OK;
}

static softbit_status deliver(const softbit_backend *backend, uint8_t *payload,
                              const reception *call) {
    softbit_lte_harq *harq = call->harq;
    softbit_lte_result *result = call->result;
    result->code_blocks = call->segmentation.code_blocks;
    bool all_decoded = true, crc_holds;
    for (size_t index = 0; index < result->code_blocks; index++) {
        result->block_ok[index] = harq->decoded[index];
        all_decoded = all_decoded && harq->decoded[index];
    }
    TRY(softbit_lte_desegment(backend, payload, &crc_holds, harq->blocks, harq->tbs));
    result->crc_ok = all_decoded && crc_holds;
    if (all_decoded && !crc_holds) /* one of them passed its own CRC by chance */
        memset(harq->decoded, 0, sizeof harq->decoded);
    return SOFTBIT_OK;
}

/* Whether this transmission may be added to this buffer. */
static softbit_status check_addition(const softbit_lte_decoder *decoder,
                                     const softbit_lte_harq *harq, received input) {
    const softbit_lte_transmission *transmission = &decoder->source->transmission;
    if (transmission->tbs > decoder->one_shot.max_tbs || transmission->tbs > harq->max_tbs)
        return SOFTBIT_ERR_TOO_LARGE;
    if (!harq->soft_buffers && !decoder->one_shot.soft_buffers)
        return SOFTBIT_ERR_HARQ_NEEDED;
    if (!is_variance(input.noise_variance))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if (harq->tbs == 0)
        return SOFTBIT_OK;
    if (harq->tbs != transmission->tbs)
        return SOFTBIT_ERR_HARQ_TBS;
    return softbit_front_refuse_nan(&decoder->source->front, input, transmission->symbols,
                                    transmission_bits(transmission));
}

static void open_source(softbit_lte_decoder *decoder) {
    llr_source *source = decoder->source;
    if (decoder->source_is_overlaid) {
        softbit_lte_turbo_forget_plan(decoder->turbo);
        arena_open_overlay(source, llr_source_bytes(decoder->band_bits));
    }
    source->band_bits = decoder->band_bits;
    source->front.backend = decoder->backend;
    source->front.kernels = SIMD_PICK(sum_kernels, decoder->backend);
}

static softbit_status decode(softbit_lte_decoder *decoder, softbit_lte_harq *harq, uint8_t *payload,
                             softbit_lte_result *result, received input,
                             const softbit_lte_transmission *transmission,
                             const softbit_turbo_options *options) {
    if (!decoder || !input.values)
        return SOFTBIT_ERR_NULL;
    TRY(check_decode_outputs(harq, payload, result));
    if (result)
        memset(result, 0, sizeof *result);
    decoder->one_shot.tbs = 0;
    open_source(decoder);
    reception call = {.harq = harq ? harq : &decoder->one_shot, .result = result};
    TRY(read_transmission(&decoder->source->transmission, transmission));
    TRY(softbit_lte_segmentation_get(&call.segmentation, decoder->source->transmission.tbs));
    TRY(read_block_options(&call.options, options, call.segmentation.code_blocks));
    TRY(softbit_lte_turbo_check_algorithm(decoder->turbo, call.options.algorithm));
    TRY(check_addition(decoder, call.harq, input));

    TRY(receive_blocks(decoder, &call, input));
    return result ? deliver(decoder->backend, payload, &call) : SOFTBIT_OK;
}

softbit_status softbit_lte_decode_ci16(softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                                       uint8_t *payload, softbit_lte_result *result,
                                       const softbit_ci16 *symbols, float noise_variance,
                                       const softbit_lte_transmission *transmission,
                                       const softbit_turbo_options *options) {
    const received input = {&softbit_ci16_form, symbols, .noise_variance = noise_variance};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_lte_decode_cf32(softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                                       uint8_t *payload, softbit_lte_result *result,
                                       const softbit_cf32 *symbols, float noise_variance,
                                       const softbit_lte_transmission *transmission,
                                       const softbit_turbo_options *options) {
    const received input = {&softbit_cf32_form, symbols, .noise_variance = noise_variance};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_lte_decode_llr(softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                                      uint8_t *payload, softbit_lte_result *result,
                                      const softbit_llr *llr,
                                      const softbit_lte_transmission *transmission,
                                      const softbit_turbo_options *options) {
    const received input = {&softbit_llr_form, .values = llr};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_lte_decode_float(softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                                        uint8_t *payload, softbit_lte_result *result,
                                        const float *nats,
                                        const softbit_lte_transmission *transmission,
                                        const softbit_turbo_options *options) {
    const received input = {&softbit_nats_form, .values = nats};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_lte_decode_integer(softbit_lte_decoder *decoder, softbit_lte_harq *harq,
                                          uint8_t *payload, softbit_lte_result *result,
                                          const softbit_ci16 *symbols, uint32_t noise_variance_q24,
                                          const uint32_t *variances_q24,
                                          const softbit_lte_transmission *transmission,
                                          const softbit_turbo_options *options) {
    const received input = {&softbit_integer_form, symbols, .variance_q24 = noise_variance_q24,
                            .variances_q24 = variances_q24};
    return decode(decoder, harq, payload, result, input, transmission, options);
}
