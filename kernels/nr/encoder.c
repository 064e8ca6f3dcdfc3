/* From a payload to its bits or symbols. The code blocks' bits gather in a band, which is scrambled
 * and mapped whenever it is full. */
#include "ldpc/shared.h"
#include "nr/interleaver.h"
#include "nr/segment.h"
#include "transport/shared_front.h"

enum { BAND_SYMBOLS = 2048 }; /* whole words of the scrambler, and whole pairs for pi/2-BPSK */

struct softbit_nr_encoder {
    bit_stage stage;
    uint8_t band[BAND_SYMBOLS * MOST_ROWS / 8];
    const softbit_backend *backend;
    uint32_t max_tbs;
    uint8_t *blocks, *codeword;
    softbit_ldpc_encoder *ldpc;
};

softbit_status softbit_nr_encoder_build(arena *memory, const void *code, const void *config) {
    (void)code;
    nr_limits limits;
    softbit_ldpc_encoder *ldpc;
    TRY(softbit_nr_read_limits(&limits, config));
    softbit_nr_encoder *encoder = ARENA_TAKE(memory, softbit_nr_encoder, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits.block_bytes);
    uint8_t *codeword = ARENA_TAKE(memory, uint8_t, bytes_for_bits(limits.code_bits));
    TRY(take_ldpc_object(softbit_ldpc_encoder_build, &ldpc, memory, &limits));
    if (!encoder)
        return SOFTBIT_OK;
    memset(encoder, 0, sizeof *encoder);
    encoder->max_tbs = limits.tbs;
    encoder->blocks = blocks;
    encoder->codeword = codeword;
    encoder->ldpc = ldpc;
    return softbit_backend_get(&encoder->backend, limits.isa);
}

softbit_status softbit_nr_encoder_size(size_t *bytes, const softbit_nr_config *config) {
    return object_size(softbit_nr_encoder_build, bytes, NULL, config);
}

softbit_status softbit_nr_encoder_init(softbit_nr_encoder **encoder, void *memory, size_t bytes,
                                       const softbit_nr_config *config) {
    return object_init(softbit_nr_encoder_build, encoder, memory, bytes, NULL, config);
}

typedef struct {
    channel_format format;
    void *values;
    softbit_nr_transmission transmission;
    gold scrambler;
    size_t sent, waiting; /* symbols: before the band, and in it */
} destination;

static softbit_status send_band(softbit_nr_encoder *encoder, destination *to) {
    const softbit_constellation constellation = {.modulation = to->transmission.modulation};
    const size_t width = nr_symbol_bits(constellation.modulation);
    const size_t first = to->sent, count = to->waiting;
    to->sent += count;
    to->waiting = 0;
    uint8_t *bits =
        to->format == AS_BITS ? (uint8_t *)to->values + first * width / 8 : encoder->band;
    SIMD_PICK(bit_kernels, encoder->backend)
        ->scramble(bits, encoder->band, count * width, &to->scrambler);
    if (to->format == AS_CI16)
        return softbit_map_ci16(encoder->backend, (softbit_ci16 *)to->values + first, bits, count,
                                &constellation);
    if (to->format == AS_CF32)
        return softbit_map_cf32(encoder->backend, (softbit_cf32 *)to->values + first, bits, count,
                                &constellation);
    return SOFTBIT_OK;
}

static softbit_status send_block(softbit_nr_encoder *encoder, destination *to, const uint8_t *bits,
                                 const softbit_nr_code_block *block) {
    const bit_matrix matrix = matrix_of(block, nr_symbol_bits(to->transmission.modulation));
    const softbit_ldpc_code code = softbit_nr_code_of(block, &matrix.buffer);
    TRY(softbit_ldpc_encode(encoder->ldpc, encoder->codeword, bits, &code));
    for (size_t done = 0; done < matrix.symbols;) {
        const size_t count = min_size(matrix.symbols - done, BAND_SYMBOLS - to->waiting);
        softbit_nr_read_symbols(encoder->backend, &encoder->stage, encoder->band,
                                to->waiting * matrix.symbol_bits, encoder->codeword, &matrix, done,
                                count);
        done += count;
        to->waiting += count;
        if (to->waiting == BAND_SYMBOLS || to->sent + to->waiting == to->transmission.symbols)
            TRY(send_band(encoder, to));
    }
    return SOFTBIT_OK;
}

static softbit_status encode(softbit_nr_encoder *encoder, channel_format format, void *values,
                             const uint8_t *payload, const softbit_nr_transmission *transmission) {
    if (!encoder || !values || !payload)
        return SOFTBIT_ERR_NULL;
    destination to = {.format = format, .values = values};
    const softbit_nr_transmission *known = &to.transmission;
    TRY(read_nr_transmission(&to.transmission, transmission));
    if (known->tbs > encoder->max_tbs)
        return SOFTBIT_ERR_TOO_LARGE;
    softbit_nr_segmentation segmentation;
    TRY(softbit_nr_segmentation_get(&segmentation, known->tbs, known->code_rate));
    TRY(softbit_nr_segment(encoder->backend, encoder->blocks, payload, known->tbs,
                           known->code_rate));
    to.scrambler = softbit_gold_start(known->c_init);
    for (size_t index = 0; index < segmentation.code_blocks; index++) {
        const softbit_nr_code_block block = softbit_nr_block_at(known, &segmentation, index);
        TRY(send_block(encoder, &to,
                       encoder->blocks + index * bytes_for_bits(segmentation.block_bits), &block));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_nr_encode_bits(softbit_nr_encoder *encoder, uint8_t *bits,
                                      const uint8_t *payload,
                                      const softbit_nr_transmission *transmission) {
    return encode(encoder, AS_BITS, bits, payload, transmission);
}

softbit_status softbit_nr_encode_ci16(softbit_nr_encoder *encoder, softbit_ci16 *symbols,
                                      const uint8_t *payload,
                                      const softbit_nr_transmission *transmission) {
    return encode(encoder, AS_CI16, symbols, payload, transmission);
}

softbit_status softbit_nr_encode_cf32(softbit_nr_encoder *encoder, softbit_cf32 *symbols,
                                      const uint8_t *payload,
                                      const softbit_nr_transmission *transmission) {
    return encode(encoder, AS_CF32, symbols, payload, transmission);
}
