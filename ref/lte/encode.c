#include <softbit/ref/lte.h>
#include <softbit/ref/lte_turbo.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "spec/lte/arguments.h"

enum { MOST_BLOCK_BYTES = SOFTBIT_LTE_MAX_CODE_BLOCKS * SOFTBIT_LTE_MAX_K / 8 };

/* `work` has room for the code blocks, and then for G bits. */
static softbit_status encode_in(uint8_t *work, uint8_t *bits, const uint8_t *payload,
                                const softbit_lte_transmission *transmission) {
    uint8_t *blocks = work, *joined = work + MOST_BLOCK_BYTES;
    softbit_lte_segmentation segmentation;
    TRY(softbit_ref_lte_segmentation_get(&segmentation, transmission->tbs));
    TRY(softbit_ref_lte_segment(blocks, payload, transmission->tbs));

    size_t count = 0;
    for (size_t r = 0; r < segmentation.code_blocks; r++) {
        softbit_lte_code_block block;
        uint8_t code[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
        TRY(softbit_ref_lte_code_block_get(&block, transmission, r));
        TRY(softbit_ref_lte_turbo_encode(code, blocks, block.k));
        TRY(softbit_ref_lte_rate_match(bits, code, &block));
        for (size_t i = 0; i < block.sent_bits; i++)
            set_bit(joined, count++, get_bit(bits, i));
        blocks += block.k / 8;
    }
    TRY(softbit_ref_lte_interleave(bits, joined, transmission));
    if (transmission->unscrambled)
        return SOFTBIT_OK;
    return softbit_ref_lte_scramble_from(bits, bits, count, transmission->c_init,
                                         transmission->scrambler_offset);
}

softbit_status softbit_ref_lte_encode_bits(uint8_t *bits, const uint8_t *payload,
                                           const softbit_lte_transmission *transmission) {
    if (!bits || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    uint8_t *work = calloc(MOST_BLOCK_BYTES + bytes_for_bits(transmission_bits(&known)), 1);
    const softbit_status status =
        work ? encode_in(work, bits, payload, &known) : SOFTBIT_ERR_MEMORY;
    free(work);
    return status;
}

softbit_status softbit_ref_lte_encode(softbit_cf64 *symbols, const uint8_t *payload,
                                      const softbit_lte_transmission *transmission) {
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    const softbit_constellation constellation = {.modulation = known.modulation};
    uint8_t *bits = calloc(bytes_for_bits(transmission_bits(&known)), 1);
    softbit_status status =
        bits ? softbit_ref_lte_encode_bits(bits, payload, &known) : SOFTBIT_ERR_MEMORY;
    if (status == SOFTBIT_OK)
        status = softbit_ref_map(symbols, bits, known.symbols, &constellation);
    for (size_t i = symbols_before_guard(&known); status == SOFTBIT_OK && i < known.symbols; i++)
        symbols[i] = (softbit_cf64){0, 0};
    free(bits);
    return status;
}
