/* From symbols or LLRs to a checked payload. Each code block goes all the way to its decisions
 * while it is in the cache. */
#include "ldpc/shared.h"
#include "nr/harq.h"
#include "nr/information.h"
#include "nr/segment.h"
#include "nr/source.h"
#include "transport/shared_harq_bytes.h"

struct softbit_nr_decoder {
    nr_source source;
    softbit_nr_harq one_shot; /* for a call without a HARQ buffer. It has no sums */
    softbit_llr *codeword;    /* for sums that are not kept, are compressed, or must be altered */
    softbit_ldpc_decoder *ldpc;
};

softbit_status softbit_nr_decoder_build(arena *memory, const void *code, const void *config) {
    (void)code;
    nr_limits limits;
    softbit_ldpc_decoder *ldpc;
    TRY(softbit_nr_read_limits(&limits, config));
    softbit_nr_decoder *decoder = ARENA_TAKE(memory, softbit_nr_decoder, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits.block_bytes);
    softbit_llr *codeword = ARENA_TAKE(memory, softbit_llr, limits.code_bits);
    TRY(take_ldpc_object(softbit_ldpc_decoder_build, &ldpc, memory, &limits));
    if (!decoder)
        return SOFTBIT_OK;
    decoder->one_shot = (softbit_nr_harq){.max_tbs = limits.tbs, .blocks = blocks};
    decoder->codeword = codeword;
    decoder->ldpc = ldpc;
    return softbit_front_init(&decoder->source.front, limits.isa);
}

softbit_status softbit_nr_decoder_size(size_t *bytes, const softbit_nr_config *config) {
    return object_size(softbit_nr_decoder_build, bytes, NULL, config);
}

softbit_status softbit_nr_decoder_init(softbit_nr_decoder **decoder, void *memory, size_t bytes,
                                       const softbit_nr_config *config) {
    return object_init(softbit_nr_decoder_build, decoder, memory, bytes, NULL, config);
}

/* One call. */
typedef struct {
    softbit_nr_harq *harq;
    softbit_nr_result *result; /* NULL to combine only */
    softbit_nr_transmission transmission;
    softbit_nr_segmentation segmentation;
    softbit_ldpc_options options;
    softbit_ldpc_code code; /* of every block, with the rows that have been reached */
} reception;

static size_t sums_in(const reception *call, size_t rows) {
    return nr_code_bits(call->code.graph, call->code.lifting, rows);
}

/* ---- Decoding a block ---- */

static softbit_status run_ldpc(softbit_nr_decoder *decoder, const reception *call, size_t index,
                               const softbit_llr *llr, softbit_algorithm algorithm) {
    uint8_t *bits = call->harq->blocks + index * bytes_for_bits(call->segmentation.block_bits);
    softbit_ldpc_options options = call->options;
    options.algorithm = algorithm;
    softbit_ldpc_result outcome;
    TRY(softbit_ldpc_decode(decoder->ldpc, bits, NULL, &outcome, llr, &call->code, 1, &options));
    call->harq->decoded[index] = outcome.stopped;
    call->result->iterations[index] = (uint16_t)outcome.iterations;
    return SOFTBIT_OK;
}

/* The sums without their scale. Only the decoder's own are changed. */
static const softbit_llr *true_llrs(softbit_nr_decoder *decoder, const softbit_llr *sums,
                                    size_t count) {
    const llr_front *front = &decoder->source.front;
    if (sums != decoder->codeword)
        return scaled_llrs(front->kernels, decoder->codeword, sums, count, -front->scale.exponent);
    front->kernels->scale_sat(decoder->codeword, count, -front->scale.exponent);
    return sums;
}

/* Min-sum chooses its gain as if the block were near its threshold. If it has far more information
 * than that, but in the wrong places, the offsets wear away what it needs. So such a block, should
 * it fail, gets a second try that takes the LLRs at their word. */
static softbit_status decode_block(softbit_nr_decoder *decoder, const reception *call, size_t index,
                                   const softbit_llr *sums) {
    const size_t count = sums_in(call, call->code.rows);
    if (call->options.algorithm == SOFTBIT_LOGMAP)
        return run_ldpc(decoder, call, index, true_llrs(decoder, sums, count), SOFTBIT_LOGMAP);
    TRY(run_ldpc(decoder, call, index, sums, call->options.algorithm));
    if (call->harq->decoded[index] || !nr_allows_second_try(&call->options))
        return SOFTBIT_OK;
    const softbit_llr *llr = true_llrs(decoder, sums, count);
    const llr_information found =
        (*SIMD_PICK(nr_information_kernel, decoder->source.front.backend))(llr, count);
    return nr_is_ample(found.bits, found.sent, call->segmentation.block_bits)
               ? run_ldpc(decoder, call, index, llr, SOFTBIT_LOGMAP)
               : SOFTBIT_OK;
}

/* ---- Combining ---- */

static softbit_status receive_block(softbit_nr_decoder *decoder, const reception *call,
                                    size_t index) {
    nr_source *source = &decoder->source;
    const softbit_nr_harq *harq = call->harq;
    const harq_byte_kernels *bytes = SIMD_PICK(harq_byte_kernels, source->front.backend);
    const softbit_nr_code_block block =
        softbit_nr_block_at(&call->transmission, &call->segmentation, index);
    const size_t start = index * sums_in(call, nr_graph_rows(call->code.graph));
    const size_t count = sums_in(call, call->code.rows);
    softbit_llr *sums = harq->sums ? harq->sums + start : decoder->codeword;
    if (harq->tbs == 0) {
        TRY(softbit_nr_source_fill(source, sums, count, &block));
    } else {
        const size_t held = sums_in(call, harq->rows);
        if (harq->compressed)
            bytes->expand(sums, harq->compressed + start, held);
        source->front.kernels->scale_sat(sums, held,
                                         source->front.scale.exponent - harq->scale.exponent);
        memset(sums + held, 0, (count - held) * sizeof *sums);
        TRY(softbit_nr_source_add(source, sums, &block));
    }
    if (harq->compressed)
        bytes->compress(harq->compressed + start, sums, count);
    return call->result && !harq->decoded[index] ? decode_block(decoder, call, index, sums)
                                                 : SOFTBIT_OK;
}

static softbit_status receive_blocks(softbit_nr_decoder *decoder, reception *call, received input) {
    softbit_nr_harq *harq = call->harq;
    const size_t blocks = call->segmentation.code_blocks;
    if (harq->tbs == 0) {
        harq->rows = 0;
        harq->scale = softbit_scale_empty();
        memset(harq->decoded, 0, sizeof harq->decoded);
    }
    const softbit_nr_code_block longest =
        softbit_nr_block_at(&call->transmission, &call->segmentation, blocks - 1);
    TRY(softbit_nr_code_get(&call->code, &longest));
    call->code.rows = (uint32_t)max_size(call->code.rows, harq->rows);
    softbit_nr_source_start(&decoder->source, input,
                            harq == &decoder->one_shot ? NULL : &harq->scale, &call->transmission,
                            &longest);
    for (size_t index = 0; index < blocks; index++)
        TRY(receive_block(decoder, call, index));
    harq->tbs = call->transmission.tbs;
    harq->graph = call->code.graph;
    harq->rows = call->code.rows;
    harq->scale = decoder->source.front.scale;
    return SOFTBIT_OK;
}

/* ---- The call ---- */

static softbit_status deliver(const softbit_backend *backend, uint8_t *payload,
                              const reception *call) {
    softbit_nr_harq *harq = call->harq;
    softbit_nr_result *result = call->result;
    result->code_blocks = call->segmentation.code_blocks;
    bool all_decoded = true, crc_holds;
    for (size_t index = 0; index < result->code_blocks; index++) {
        result->block_ok[index] = harq->decoded[index];
        all_decoded = all_decoded && harq->decoded[index];
    }
    TRY(softbit_nr_desegment(backend, payload, &crc_holds, harq->blocks, harq->tbs,
                             call->transmission.code_rate));
    result->crc_ok = all_decoded && crc_holds;
    if (result->code_blocks == 1) /* it may have stopped on its parity checks alone */
        result->block_ok[0] = result->crc_ok;
    if (all_decoded && !crc_holds) /* one of them stopped on a wrong message */
        memset(harq->decoded, 0, sizeof harq->decoded);
    return SOFTBIT_OK;
}

/* Whether this transmission may be added to this buffer. */
static softbit_status check_addition(const softbit_nr_decoder *decoder, const reception *call,
                                     received input) {
    const softbit_nr_transmission *transmission = &call->transmission;
    const softbit_nr_harq *harq = call->harq;
    if (transmission->tbs > decoder->one_shot.max_tbs || transmission->tbs > harq->max_tbs)
        return SOFTBIT_ERR_TOO_LARGE;
    if (!is_variance(input.noise_variance))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if (harq->tbs == 0)
        return SOFTBIT_OK;
    if (harq->tbs != transmission->tbs)
        return SOFTBIT_ERR_HARQ_TBS;
    if (harq->graph != call->segmentation.graph)
        return SOFTBIT_ERR_HARQ_GRAPH;
    return softbit_front_refuse_nan(&decoder->source.front, input, transmission->symbols,
                                    nr_transmission_bits(transmission));
}

static softbit_status decode(softbit_nr_decoder *decoder, softbit_nr_harq *harq, uint8_t *payload,
                             softbit_nr_result *result, received input,
                             const softbit_nr_transmission *transmission,
                             const softbit_ldpc_options *options) {
    if (!decoder || !input.values)
        return SOFTBIT_ERR_NULL;
    TRY(check_decode_outputs(harq, payload, result));
    if (result)
        memset(result, 0, sizeof *result);
    decoder->one_shot.tbs = 0;
    reception call = {.harq = harq ? harq : &decoder->one_shot, .result = result};
    TRY(read_nr_transmission(&call.transmission, transmission));
    TRY(softbit_nr_segmentation_get(&call.segmentation, call.transmission.tbs,
                                    call.transmission.code_rate));
    TRY(read_nr_options(&call.options, options, &call.segmentation));
    TRY(check_addition(decoder, &call, input));

    TRY(receive_blocks(decoder, &call, input));
    return result ? deliver(decoder->source.front.backend, payload, &call) : SOFTBIT_OK;
}

softbit_status softbit_nr_decode_ci16(softbit_nr_decoder *decoder, softbit_nr_harq *harq,
                                      uint8_t *payload, softbit_nr_result *result,
                                      const softbit_ci16 *symbols, float noise_variance,
                                      const softbit_nr_transmission *transmission,
                                      const softbit_ldpc_options *options) {
    const received input = {&softbit_ci16_form, symbols, .noise_variance = noise_variance};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_nr_decode_cf32(softbit_nr_decoder *decoder, softbit_nr_harq *harq,
                                      uint8_t *payload, softbit_nr_result *result,
                                      const softbit_cf32 *symbols, float noise_variance,
                                      const softbit_nr_transmission *transmission,
                                      const softbit_ldpc_options *options) {
    const received input = {&softbit_cf32_form, symbols, .noise_variance = noise_variance};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_nr_decode_llr(softbit_nr_decoder *decoder, softbit_nr_harq *harq,
                                     uint8_t *payload, softbit_nr_result *result,
                                     const softbit_llr *llr,
                                     const softbit_nr_transmission *transmission,
                                     const softbit_ldpc_options *options) {
    const received input = {&softbit_llr_form, .values = llr};
    return decode(decoder, harq, payload, result, input, transmission, options);
}

softbit_status softbit_nr_decode_float(softbit_nr_decoder *decoder, softbit_nr_harq *harq,
                                       uint8_t *payload, softbit_nr_result *result,
                                       const float *nats,
                                       const softbit_nr_transmission *transmission,
                                       const softbit_ldpc_options *options) {
    const received input = {&softbit_nats_form, .values = nats};
    return decode(decoder, harq, payload, result, input, transmission, options);
}
