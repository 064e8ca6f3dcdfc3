/* TS 38.212 7.2 and TS 38.211 7.3.1, step by step. */
#include <softbit/ref/ldpc.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/nr.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "spec/nr/arguments.h"

/* `work` has room for the code blocks, and then for G bits twice. */
static softbit_status encode_in(uint8_t *work, uint8_t *bits, const uint8_t *payload,
                                const softbit_nr_transmission *sent,
                                const softbit_nr_segmentation *sizes) {
    const size_t block_bytes = bytes_for_bits(sizes->block_bits);
    uint8_t *e = work + sizes->code_blocks * block_bytes;
    uint8_t *f = e + bytes_for_bits(nr_transmission_bits(sent));
    TRY(softbit_ref_nr_segment(work, payload, sent->tbs, sent->code_rate));
    size_t count = 0;
    for (size_t r = 0; r < sizes->code_blocks; r++) {
        softbit_nr_code_block block;
        uint8_t d[SOFTBIT_LDPC_NR_MAX_CODE_BITS / 8];
        TRY(softbit_ref_nr_code_block_get(&block, sent, r));
        const softbit_ldpc_code code = nr_whole_code(&block);
        TRY(softbit_ref_ldpc_encode(d, work + r * block_bytes, &code));
        TRY(softbit_ref_nr_rate_match(e, d, &block));
        TRY(softbit_ref_nr_interleave(f, e, block.sent_bits / nr_symbol_bits(sent->modulation),
                                      sent->modulation));
        for (size_t i = 0; i < block.sent_bits; i++)
            set_bit(bits, count++, get_bit(f, i));
    }
    return softbit_ref_lte_scramble(bits, bits, count, sent->c_init);
}

softbit_status softbit_ref_nr_encode_bits(uint8_t *bits, const uint8_t *payload,
                                          const softbit_nr_transmission *transmission) {
    if (!bits || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_nr_transmission known;
    softbit_nr_segmentation sizes;
    TRY(read_nr_transmission(&known, transmission));
    TRY(softbit_ref_nr_segmentation_get(&sizes, known.tbs, known.code_rate));
    uint8_t *work = calloc(sizes.code_blocks * bytes_for_bits(sizes.block_bits) +
                               2 * bytes_for_bits(nr_transmission_bits(&known)),
                           1);
    const softbit_status status =
        work ? encode_in(work, bits, payload, &known, &sizes) : SOFTBIT_ERR_MEMORY;
    free(work);
    return status;
}

softbit_status softbit_ref_nr_encode(softbit_cf64 *symbols, const uint8_t *payload,
                                     const softbit_nr_transmission *transmission) {
    softbit_nr_transmission known;
    TRY(read_nr_transmission(&known, transmission));
    const softbit_constellation constellation = {.modulation = known.modulation};
    uint8_t *bits = calloc(bytes_for_bits(nr_transmission_bits(&known)), 1);
    softbit_status status =
        bits ? softbit_ref_nr_encode_bits(bits, payload, &known) : SOFTBIT_ERR_MEMORY;
    if (status == SOFTBIT_OK)
        status = softbit_ref_map(symbols, bits, known.symbols, &constellation);
    free(bits);
    return status;
}
