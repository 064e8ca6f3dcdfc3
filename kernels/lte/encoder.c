#include <string.h>

#include "lte/bands.h"
#include "lte/segment.h"
#include "lte/send_kernels.h"
#include "transport/shared_front.h"

struct softbit_lte_encoder {
    bit_matcher matcher;
    uint8_t band[BAND_BITS / 8], strip[BAND_BITS / 8];
    bands walk;
    const softbit_backend *backend;
    const bit_kernels *kernels;
    uint32_t max_tbs;
    uint8_t *blocks, *code;
};

softbit_status softbit_lte_encoder_build(arena *memory, const void *code, const void *config) {
    (void)code;
    lte_limits limits;
    TRY(softbit_lte_read_limits(&limits, config));
    softbit_lte_encoder *encoder = ARENA_TAKE(memory, softbit_lte_encoder, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits.bits / 8);
    uint8_t *codeword = ARENA_TAKE(memory, uint8_t, SOFTBIT_LTE_CODE_BYTES(limits.k));
    if (!encoder)
        return SOFTBIT_OK;
    memset(encoder, 0, sizeof *encoder);
    encoder->max_tbs = limits.tbs;
    encoder->blocks = blocks;
    encoder->code = codeword;
    TRY(softbit_backend_get(&encoder->backend, limits.isa));
    encoder->kernels = SIMD_PICK(bit_kernels, encoder->backend);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_encoder_size(size_t *bytes, const softbit_lte_config *config) {
    return object_size(softbit_lte_encoder_build, bytes, NULL, config);
}

softbit_status softbit_lte_encoder_init(softbit_lte_encoder **encoder, void *memory, size_t bytes,
                                        const softbit_lte_config *config) {
    return object_init(softbit_lte_encoder_build, encoder, memory, bytes, NULL, config);
}

typedef struct {
    channel_format format;
    void *values;
    softbit_lte_transmission transmission;
} destination;

/* Interleaves, scrambles and maps a full band. */
static softbit_status send_band(softbit_lte_encoder *encoder, const destination *to) {
    bands *walk = &encoder->walk;
    const softbit_constellation constellation = {.modulation = to->transmission.modulation};
    const size_t symbols = strip_symbols(walk), count = symbols * walk->width;
    uint8_t *bits = is_interleaved(walk) ? encoder->strip : encoder->band;
    for (size_t strip = 0; strip < walk->strips; strip++) {
        const size_t first = band_symbol(walk, strip);
        if (is_interleaved(walk))
            softbit_lte_gather_columns(bits, encoder->band, strip, walk->strip_columns, walk->rows,
                                       &to->transmission);
        encoder->kernels->scramble(bits, bits, count, &walk->scramblers[strip]);
        if (to->format == AS_CI16)
            TRY(softbit_map_ci16(encoder->backend, (softbit_ci16 *)to->values + first, bits,
                                 symbols, &constellation));
        else if (to->format == AS_CF32)
            TRY(softbit_map_cf32(encoder->backend, (softbit_cf32 *)to->values + first, bits,
                                 symbols, &constellation));
        else
            encoder->kernels->copy(to->values, first * walk->width, bits, 0, count);
    }
    return SOFTBIT_OK;
}

static softbit_status send_block(softbit_lte_encoder *encoder, const destination *to,
                                 const uint8_t *bits, const softbit_lte_code_block *block) {
    const subblock shape = subblock_of(block);
    TRY(softbit_lte_turbo_encode(encoder->backend, encoder->code, bits, block->k));
    (*SIMD_PICK(lte_collect_kernel, encoder->backend))(&encoder->matcher, encoder->code, &shape);

    bands *walk = &encoder->walk;
    circular_cursor cursor = softbit_lte_cursor_of(block);
    for (size_t left = block->sent_bits; left > 0;) {
        if (walk->bits_done == walk->bits)
            bands_next(walk);
        const size_t count = min_size(left, walk->bits - walk->bits_done);
        softbit_lte_select(encoder->kernels, encoder->band, walk->bits_done, &encoder->matcher,
                           &cursor, count);
        walk->bits_done += count;
        left -= count;
        if (walk->bits_done == walk->bits)
            TRY(send_band(encoder, to));
    }
    return SOFTBIT_OK;
}

static void blank_guard(const destination *to) {
    const size_t size = to->format == AS_CI16 ? sizeof(softbit_ci16) : sizeof(softbit_cf32);
    const size_t sent = symbols_before_guard(&to->transmission);
    memset((char *)to->values + sent * size, 0, (to->transmission.symbols - sent) * size);
}

static softbit_status encode(softbit_lte_encoder *encoder, channel_format format, void *values,
                             const uint8_t *payload, const softbit_lte_transmission *transmission) {
    if (!encoder || !values || !payload)
        return SOFTBIT_ERR_NULL;
    destination to = {.format = format, .values = values};
    TRY(read_transmission(&to.transmission, transmission));
    if (to.transmission.tbs > encoder->max_tbs)
        return SOFTBIT_ERR_TOO_LARGE;
    softbit_lte_segmentation segmentation;
    TRY(softbit_lte_segmentation_get(&segmentation, to.transmission.tbs));
    TRY(softbit_lte_segment(encoder->backend, encoder->blocks, payload, to.transmission.tbs));
    if (format == AS_BITS)
        memset(values, 0, bytes_for_bits(transmission_bits(&to.transmission)));

    bands_start(&encoder->walk, &to.transmission, BAND_BITS);
    const uint8_t *bits = encoder->blocks;
    for (size_t index = 0; index < segmentation.code_blocks; index++) {
        const softbit_lte_code_block block =
            softbit_lte_block_at(&to.transmission, &segmentation, index);
        TRY(send_block(encoder, &to, bits, &block));
        bits += block.k / 8;
    }
    if (format != AS_BITS)
        blank_guard(&to);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_encode_bits(softbit_lte_encoder *encoder, uint8_t *bits,
                                       const uint8_t *payload,
                                       const softbit_lte_transmission *transmission) {
    return encode(encoder, AS_BITS, bits, payload, transmission);
}

softbit_status softbit_lte_encode_ci16(softbit_lte_encoder *encoder, softbit_ci16 *symbols,
                                       const uint8_t *payload,
                                       const softbit_lte_transmission *transmission) {
    return encode(encoder, AS_CI16, symbols, payload, transmission);
}

softbit_status softbit_lte_encode_cf32(softbit_lte_encoder *encoder, softbit_cf32 *symbols,
                                       const uint8_t *payload,
                                       const softbit_lte_transmission *transmission) {
    return encode(encoder, AS_CF32, symbols, payload, transmission);
}
