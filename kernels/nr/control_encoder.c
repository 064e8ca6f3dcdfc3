#include "core/common.h"
#include "nr/control.h"
#include "nr/control_small.h"
#include "transport/shared_bits.h"

uint32_t softbit_nr_crc_offset(const softbit_backend *backend, const control_format *format) {
    static const uint8_t ones_then_zeros[(DCI_PREFIX_ONES + SOFTBIT_NR_MAX_DCI_BITS + 7) / 8] = {
        0xFF, 0xFF, 0xFF};
    uint32_t crc = 0;
    if (format->block.channel == SOFTBIT_NR_DCI)
        softbit_crc(backend, &crc, ones_then_zeros,
                    DCI_PREFIX_ONES + (size_t)format->shape.payload_bits, SOFTBIT_CRC24C);
    return crc;
}

static void encode_polar(const softbit_backend *backend, uint8_t *sent, const uint8_t *payload,
                         const control_format *format) {
    const softbit_nr_control *block = &format->block;
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    const size_t each = (size_t)format->shape.payload_bits - format->shape.padding;
    const uint32_t crc_mask = softbit_nr_crc_offset(backend, format) ^
                              (block->channel == SOFTBIT_NR_DCI ? block->rnti : 0);
    polar_layout layout;
    softbit_polar_nr_layout(&layout, format->shape);
    sent[(block->sent_bits - 1) / 8] = 0; /* two segments may leave one bit over */
    for (size_t segment = 0; segment < format->segments; segment++) {
        const size_t filler = segment == 0 ? format->filler : 0;
        uint8_t bits[MOST_SEGMENT_BYTES] = {0};
        if (block->channel == SOFTBIT_NR_BCH)
            softbit_nr_bch_scramble(bits, payload, block);
        else
            kernels->copy(bits, filler, payload, segment * (each - format->filler), each - filler);
        softbit_polar_send(backend, sent, segment * layout.sent_bits, bits, &layout, crc_mask);
    }
    if (block->unscrambled)
        return;
    gold sequence = softbit_gold_from(block->c_init, (uint32_t)format->scrambling_from);
    kernels->scramble(sent, sent, block->sent_bits, &sequence);
}

softbit_status softbit_nr_control_encode(const softbit_backend *backend, uint8_t *sent,
                                         const uint8_t *payload, const softbit_nr_control *block) {
    if (!backend || !sent || !payload)
        return SOFTBIT_ERR_NULL;
    control_format format;
    TRY(softbit_nr_control_read(&format, block));
    if (format.segments == 0)
        softbit_nr_small_encode(sent, payload, &format.block);
    else
        encode_polar(backend, sent, payload, &format);
    return SOFTBIT_OK;
}

float softbit_nr_control_detection(const softbit_backend *backend, const uint8_t *payload,
                                   const softbit_llr *llr, const control_format *format) {
    uint8_t sent[2 * POLAR_MOST_SENT / 8 + 1];
    encode_polar(backend, sent, payload, format);
    return softbit_polar_detection(llr, sent, format->block.sent_bits);
}
