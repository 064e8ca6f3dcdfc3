/* TS 36.212 5.1.1 and 5.1.2, and each code block's share of a transmission (5.1.4.1.2). */
#include <softbit/ref/crc.h>
#include <softbit/ref/lte.h>

#include "spec/lte/arguments.h"

enum { CRC_BITS = 24 };

softbit_status softbit_ref_lte_segmentation_get(softbit_lte_segmentation *segmentation,
                                                size_t tbs) {
    if (!segmentation)
        return SOFTBIT_ERR_NULL;
    TRY(check_tbs(tbs));
    const uint32_t b = (uint32_t)tbs + CRC_BITS, z = SOFTBIT_LTE_MAX_K;
    const uint32_t l = b <= z ? 0 : CRC_BITS, c = 1 + (b - 1) / (z - l), b_prime = b + c * l;

    uint32_t large = SOFTBIT_LTE_MIN_K, small = 0;
    while (c * large < b_prime) {
        small = c > 1 ? large : 0;
        large = (uint32_t)softbit_lte_k_at_least(large + 1);
    }
    const uint32_t small_blocks = c > 1 ? (c * large - b_prime) / (large - small) : 0;
    const uint32_t bits = (c - small_blocks) * large + small_blocks * small;
    *segmentation = (softbit_lte_segmentation){c, small_blocks, small, large, bits - b_prime, bits};
    return SOFTBIT_OK;
}

static uint32_t k_of(const softbit_lte_segmentation *segmentation, size_t r) {
    return r < segmentation->small_blocks ? segmentation->small_k : segmentation->large_k;
}

/* The bits of block r that come before its own CRC, if it has one. */
static size_t data_bits(const softbit_lte_segmentation *segmentation, size_t r) {
    return k_of(segmentation, r) - (segmentation->code_blocks > 1 ? CRC_BITS : 0);
}

static unsigned crc_bit(uint32_t crc, size_t i) { return crc >> (CRC_BITS - 1 - i) & 1; }

softbit_status softbit_ref_lte_segment(uint8_t *blocks, const uint8_t *payload, size_t tbs) {
    if (!blocks || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_lte_segmentation segmentation;
    uint32_t crc, block_crc;
    TRY(softbit_ref_lte_segmentation_get(&segmentation, tbs));
    TRY(softbit_ref_crc(&crc, payload, tbs, SOFTBIT_CRC24A));
    for (size_t r = 0, s = 0; r < segmentation.code_blocks;
         blocks += k_of(&segmentation, r++) / 8) {
        const size_t data = data_bits(&segmentation, r);
        size_t i = 0;
        for (; r == 0 && i < segmentation.fillers; i++)
            set_bit(blocks, i, 0);
        for (; i < data; i++, s++)
            set_bit(blocks, i, s < tbs ? get_bit(payload, s) : crc_bit(crc, s - tbs));
        TRY(softbit_ref_crc(&block_crc, blocks, data, SOFTBIT_CRC24B));
        for (; i < k_of(&segmentation, r); i++)
            set_bit(blocks, i, crc_bit(block_crc, i - data));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_desegment(uint8_t *payload, bool *crc_ok, const uint8_t *blocks,
                                         size_t tbs) {
    if (!payload || !crc_ok || !blocks)
        return SOFTBIT_ERR_NULL;
    softbit_lte_segmentation segmentation;
    TRY(softbit_ref_lte_segmentation_get(&segmentation, tbs));
    uint32_t received_crc = 0, crc;
    for (size_t r = 0, s = 0; r < segmentation.code_blocks; blocks += k_of(&segmentation, r++) / 8)
        for (size_t i = r == 0 ? segmentation.fillers : 0; i < data_bits(&segmentation, r);
             i++, s++)
            if (s < tbs)
                set_bit(payload, s, get_bit(blocks, i));
            else
                received_crc = received_crc << 1 | get_bit(blocks, i);
    TRY(softbit_ref_crc(&crc, payload, tbs, SOFTBIT_CRC24A));
    *crc_ok = crc == received_crc;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_code_block_get(softbit_lte_code_block *block,
                                              const softbit_lte_transmission *transmission,
                                              size_t index) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    softbit_lte_segmentation segmentation;
    TRY(read_transmission(&known, transmission));
    TRY(softbit_ref_lte_segmentation_get(&segmentation, known.tbs));
    const uint32_t c = segmentation.code_blocks, unit = known.layers * known.modulation;
    if (index >= c)
        return SOFTBIT_ERR_RANGE;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): c is above index. */
    const uint32_t g_prime = (uint32_t)transmission_bits(&known) / unit, gamma = g_prime % c;
    const uint32_t e = unit * (g_prime / c + (index < c - gamma ? 0 : 1));
    *block =
        (softbit_lte_code_block){k_of(&segmentation, index), index == 0 ? segmentation.fillers : 0,
                                 e, known.rv, known.soft_buffer_bits};
    return SOFTBIT_OK;
}
