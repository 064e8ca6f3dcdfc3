#include "spec/nr/control.h"

#include "core/common.h"
#include "core/config.h"

enum { CELL_IDENTITIES = 1008, MOST_CCES = 16 };

static softbit_status read_bch(control_format *format) {
    const softbit_nr_control *block = &format->block;
    if (block->payload_bits != BCH_BITS || block->sent_bits != BCH_SENT_BITS)
        return SOFTBIT_ERR_BCH_SIZE;
    if (block->c_init >= CELL_IDENTITIES)
        return SOFTBIT_ERR_CELL_ID;
    if ((block->ssb_max != 4 && block->ssb_max != 8 && block->ssb_max != 64) ||
        block->ssb_index >= 64)
        return SOFTBIT_ERR_SSB;
    format->scrambling_from = BCH_SENT_BITS * (block->ssb_index % min_size(block->ssb_max, 8));
    format->shape =
        (polar_shape){.payload_bits = BCH_BITS, .crc_bits = 24, .sent_bits = BCH_SENT_BITS};
    return SOFTBIT_OK;
}

static softbit_status read_dci(control_format *format) {
    const size_t bits = format->block.payload_bits, sent = format->block.sent_bits;
    const size_t cces = sent / DCI_BITS_IN_CCE, padded = max_size(bits, DCI_LEAST_BITS);
    if (bits == 0 || bits > SOFTBIT_NR_MAX_DCI_BITS)
        return SOFTBIT_ERR_DCI_SIZE;
    if (sent % DCI_BITS_IN_CCE != 0 || cces == 0 || cces > MOST_CCES || (cces & (cces - 1)) != 0)
        return SOFTBIT_ERR_DCI_SENT_BITS;
    if (format->block.rnti > UINT16_MAX)
        return SOFTBIT_ERR_RNTI;
    format->shape = (polar_shape){.payload_bits = (uint16_t)padded,
                                  .padding = (uint16_t)(padded - bits),
                                  .crc_bits = 24,
                                  .sent_bits = (uint16_t)sent};
    return SOFTBIT_OK;
}

static softbit_status read_uci(control_format *format) {
    const size_t bits = format->block.payload_bits, sent = format->block.sent_bits;
    const size_t per_symbol = format->block.bits_per_symbol;
    if (bits == 0 || bits > SOFTBIT_NR_MAX_UCI_BITS)
        return SOFTBIT_ERR_UCI_SIZE;
    if (per_symbol == 0
            ? bits <= 2
            : per_symbol > 10 || (per_symbol > 1 && per_symbol % 2 != 0) || sent % per_symbol != 0)
        return SOFTBIT_ERR_CONTROL_MODULATION;
    const size_t segments = bits >= 1013 || (bits >= 360 && sent >= 1088) ? 2 : 1;
    if (sent / segments > POLAR_MOST_SENT)
        return SOFTBIT_ERR_UCI_SENT_BITS;
    if (bits <= SMALL_MOST_BITS) {
        format->segments = 0;
        return sent > 0 ? SOFTBIT_OK : SOFTBIT_ERR_TOO_FEW_SENT_BITS;
    }
    format->segments = segments;
    format->filler = bits % segments;
    format->shape = (polar_shape){.payload_bits = (uint16_t)divide_up(bits, segments),
                                  .crc_bits = bits < 20 ? 6 : 11,
                                  .sent_bits = (uint16_t)(sent / segments),
                                  .uplink = true};
    return SOFTBIT_OK;
}

softbit_status softbit_nr_control_read(control_format *format, const softbit_nr_control *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    *format = (control_format){.segments = 1};
    TRY(READ_CONFIG(format->block, given));
    const softbit_nr_control_channel channel = format->block.channel;
    TRY(channel == SOFTBIT_NR_BCH   ? read_bch(format)
        : channel == SOFTBIT_NR_DCI ? read_dci(format)
        : channel == SOFTBIT_NR_UCI ? read_uci(format)
                                    : SOFTBIT_ERR_CONTROL_CHANNEL);
    if (format->block.c_init >> 31 != 0)
        return SOFTBIT_ERR_C_INIT;
    const polar_shape shape = format->shape;
    const int checks = shape.crc_bits == 6 ? POLAR_PARITY_CHECKS : 0;
    return shape.payload_bits + shape.crc_bits + checks > shape.sent_bits
               ? SOFTBIT_ERR_TOO_FEW_SENT_BITS
               : SOFTBIT_OK;
}

softbit_status softbit_nr_control_check(const softbit_nr_control *block) {
    control_format format;
    return softbit_nr_control_read(&format, block);
}

softbit_status softbit_nr_control_sizes_get(softbit_nr_control_sizes *sizes,
                                            const softbit_nr_control *block) {
    if (!sizes)
        return SOFTBIT_ERR_NULL;
    control_format format;
    TRY(softbit_nr_control_read(&format, block));
    *sizes = format.segments == 0
                 ? (softbit_nr_control_sizes){.segments = 1}
                 : (softbit_nr_control_sizes){(uint32_t)format.segments, format.shape.crc_bits,
                                              (uint32_t)softbit_polar_nr_length(format.shape)};
    return SOFTBIT_OK;
}
