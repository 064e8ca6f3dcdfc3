#include "core/common.h"
#include "nr/control.h"
#include "nr/control_small.h"
#include "transport/shared_bits.h"

typedef struct {
    softbit_polar_decoder *decoder;
    control_format format;
    polar_crc_test test;
    size_t list;
} control_call;

/* Puts one segment's bits in their place in the payload. Returns whether it has passed. */
static bool read_segment(const control_call *call, uint8_t *payload, size_t slot, size_t segment) {
    const control_format *format = &call->format;
    const size_t each = (size_t)format->shape.payload_bits - format->shape.padding;
    if (format->segments == 1) {
        const bool passed =
            softbit_polar_read(call->decoder, slot, payload, each, &call->test).passed;
        if (format->block.channel == SOFTBIT_NR_BCH)
            softbit_nr_bch_descramble(payload, payload, &format->block);
        return passed;
    }
    uint8_t bits[MOST_SEGMENT_BYTES];
    const bool passed = softbit_polar_read(call->decoder, slot, bits, each, &call->test).passed;
    const size_t filler = segment == 0 ? format->filler : 0;
    if (segment == 0)
        memset(payload, 0, bytes_for_bits(format->block.payload_bits));
    SIMD_PICK(bit_kernels, softbit_polar_backend(call->decoder))
        ->copy(payload, segment * (each - format->filler), bits, filler, each - filler);
    return passed && (filler == 0 || get_bit(bits, 0) == 0);
}

/* The segments of all the blocks form one batch. */
static void decode_polar(const control_call *call, uint8_t *payloads, softbit_polar_result *results,
                         const softbit_llr *llr, size_t blocks) {
    const control_format *format = &call->format;
    const softbit_nr_control *block = &format->block;
    const size_t halved = format->segments - 1, total = blocks << halved;
    softbit_polar_choose_nr(call->decoder, format->shape);
    for (size_t first = 0, count; first < total; first += count) {
        count = softbit_polar_group_size(call->decoder, call->list, total - first);
        for (size_t i = first; i < first + count; i++) {
            const size_t from = (i & halved) * format->shape.sent_bits;
            const polar_scrambling scrambling = {block->c_init,
                                                 (uint32_t)(format->scrambling_from + from)};
            softbit_polar_load(call->decoder, i - first,
                               llr + (i >> halved) * block->sent_bits + from,
                               block->unscrambled ? NULL : &scrambling);
        }
        softbit_polar_run(call->decoder, call->list, count);
        for (size_t i = first; i < first + count; i++) {
            uint8_t *payload = payloads + (i >> halved) * bytes_for_bits(block->payload_bits);
            const bool passed = read_segment(call, payload, i - first, i & halved);
            softbit_polar_result *result = &results[i >> halved];
            *result = (softbit_polar_result){passed && ((i & halved) == 0 || result->passed), 0};
        }
    }
}

softbit_status softbit_nr_control_decode(softbit_polar_decoder *decoder, uint8_t *payloads,
                                         softbit_polar_result *results, const softbit_llr *llr,
                                         size_t blocks, const softbit_nr_control *block,
                                         const softbit_polar_options *options) {
    if (!decoder || !payloads || !results || !llr)
        return SOFTBIT_ERR_NULL;
    control_call call = {.decoder = decoder};
    softbit_polar_options how;
    TRY(softbit_nr_control_read(&call.format, block));
    TRY(softbit_polar_take_options(decoder, &how, options));
    const softbit_backend *backend = softbit_polar_backend(decoder);
    const softbit_nr_control *known = &call.format.block;
    const size_t bytes = bytes_for_bits(known->payload_bits), sent = known->sent_bits;
    if (call.format.segments == 0) {
        for (size_t i = 0; i < blocks; i++)
            results[i] =
                softbit_nr_small_decode(backend, payloads + i * bytes, llr + i * sent, known);
        return SOFTBIT_OK;
    }
    if (!softbit_polar_fits(decoder, call.format.shape))
        return SOFTBIT_ERR_TOO_LARGE;

    const uint16_t mask = known->channel == SOFTBIT_NR_DCI ? (uint16_t)known->rnti : 0;
    call.test = (polar_crc_test){softbit_nr_crc_offset(backend, &call.format), &mask, 1};
    call.list = how.list;
    decode_polar(&call, payloads, results, llr, blocks);
    for (size_t i = 0; how.measure_detection && i < blocks; i++)
        results[i].detection = softbit_nr_control_detection(backend, payloads + i * bytes,
                                                            llr + i * sent, &call.format);
    return SOFTBIT_OK;
}
