/* TS 38.212 7.2.1 to 7.2.3, and 5.2.2. */
#include <softbit/ref/crc.h>
#include <softbit/ref/nr.h>
#include <string.h>

#include "spec/nr/arguments.h"

softbit_status softbit_ref_nr_segmentation_get(softbit_nr_segmentation *segmentation, size_t tbs,
                                               float code_rate) {
    if (!segmentation)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_size(tbs, code_rate));
    const unsigned graph = nr_graph_for(tbs, code_rate);
    const uint32_t b = (uint32_t)(tbs + nr_payload_crc_bits(tbs)),
                   c = (uint32_t)nr_code_blocks_for(tbs, graph);
    const uint32_t k_prime = (c == 1 ? b : b + 24 * c) / c;
    uint32_t k_b = 22, z = 1;
    if (graph == 2)
        k_b = b <= 192 ? 6 : b <= 560 ? 8 : b <= 640 ? 9 : 10;
    while (k_b * z < k_prime || softbit_ldpc_lifting_at_least(z) != z)
        z++;
    const softbit_stop lone_crc = b - tbs == 16 ? SOFTBIT_STOP_CRC16 : SOFTBIT_STOP_CRC24A;
    *segmentation = (softbit_nr_segmentation){.graph = graph,
                                              .code_blocks = c,
                                              .block_bits = k_prime,
                                              .lifting = z,
                                              .fillers = (graph == 1 ? 22 : 10) * z - k_prime,
                                              .stop = c == 1 ? lone_crc : SOFTBIT_STOP_CRC24B};
    return SOFTBIT_OK;
}

static softbit_status payload_crc(uint32_t *crc, const uint8_t *payload, size_t tbs) {
    return softbit_ref_crc(crc, payload, tbs,
                           nr_payload_crc_bits(tbs) == 16 ? SOFTBIT_CRC16 : SOFTBIT_CRC24A);
}

softbit_status softbit_ref_nr_segment(uint8_t *blocks, const uint8_t *payload, size_t tbs,
                                      float code_rate) {
    if (!blocks || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_nr_segmentation sizes;
    uint32_t crc, block_crc;
    TRY(softbit_ref_nr_segmentation_get(&sizes, tbs, code_rate));
    TRY(payload_crc(&crc, payload, tbs));
    const size_t b = tbs + nr_payload_crc_bits(tbs), share = b / sizes.code_blocks;
    for (size_t s = 0; s < b; blocks += bytes_for_bits(sizes.block_bits)) {
        memset(blocks, 0, bytes_for_bits(sizes.block_bits));
        for (size_t k = 0; k < share; k++, s++)
            set_bit(blocks, k, s < tbs ? get_bit(payload, s) : crc >> (b - 1 - s) & 1);
        TRY(softbit_ref_crc(&block_crc, blocks, share, SOFTBIT_CRC24B));
        for (size_t k = share; k < sizes.block_bits; k++)
            set_bit(blocks, k, block_crc >> (sizes.block_bits - 1 - k) & 1);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_desegment(uint8_t *payload, bool *crc_ok, const uint8_t *blocks,
                                        size_t tbs, float code_rate) {
    if (!payload || !crc_ok || !blocks)
        return SOFTBIT_ERR_NULL;
    softbit_nr_segmentation sizes;
    TRY(softbit_ref_nr_segmentation_get(&sizes, tbs, code_rate));
    const size_t b = tbs + nr_payload_crc_bits(tbs), share = b / sizes.code_blocks;
    uint32_t received = 0, crc;
    for (size_t s = 0; s < b; s++) {
        const unsigned bit =
            get_bit(blocks + s / share * bytes_for_bits(sizes.block_bits), s % share);
        if (s < tbs)
            set_bit(payload, s, bit);
        else
            received = received << 1 | bit;
    }
    TRY(payload_crc(&crc, payload, tbs));
    *crc_ok = crc == received;
    return SOFTBIT_OK;
}
