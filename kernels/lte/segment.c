#include "lte/segment.h"

#include <softbit/crc.h>
#include <string.h>

#include "transport/shared_bits.h"

enum { CRC_BYTES = LTE_CRC_BITS / 8, MOST_FILLERS = 56 };

softbit_status softbit_lte_transmission_check(const softbit_lte_transmission *transmission) {
    softbit_lte_transmission known;
    return read_transmission(&known, transmission);
}

static size_t bits_with_crcs(size_t tbs) {
    const size_t blocks = code_blocks_for(tbs);
    return tbs + LTE_CRC_BITS * (blocks > 1 ? blocks + 1 : 1);
}

softbit_status softbit_lte_segmentation_get(softbit_lte_segmentation *segmentation, size_t tbs) {
    if (!segmentation)
        return SOFTBIT_ERR_NULL;
    TRY(check_tbs(tbs));
    const size_t blocks = code_blocks_for(tbs), needed = bits_with_crcs(tbs);
    const size_t large = softbit_lte_k_at_least(divide_up(needed, blocks));
    const size_t small = blocks > 1 ? softbit_lte_k_at_most(large - 1) : 0;
    const size_t spare = blocks * large - needed, fillers = spare % (large - small);
    *segmentation = (softbit_lte_segmentation){.code_blocks = (uint32_t)blocks,
                                               .small_blocks = (uint32_t)(spare / (large - small)),
                                               .small_k = (uint32_t)small,
                                               .large_k = (uint32_t)large,
                                               .fillers = (uint32_t)fillers,
                                               .bits = (uint32_t)(needed + fillers)};
    return SOFTBIT_OK;
}

softbit_status softbit_lte_read_limits(lte_limits *limits, const softbit_lte_config *config) {
    softbit_lte_config known;
    TRY(READ_CONFIG(known, config));
    const uint32_t tbs = known.max_tbs > 0 ? known.max_tbs : SOFTBIT_LTE_MAX_TBS;
    TRY(check_tbs(tbs));
    TRY(read_metric_bits(&known.metric_bits));
    TRY(read_metric_bits(&known.harq_bits));
    *limits =
        (lte_limits){.isa = known.isa,
                     .tbs = tbs,
                     .metric_bits = known.metric_bits,
                     .harq_bits = known.harq_bits,
                     .low_memory = known.low_memory,
                     .code_blocks = code_blocks_for(tbs),
                     .k = softbit_lte_k_at_least(min_size(tbs + LTE_CRC_BITS, SOFTBIT_LTE_MAX_K)),
                     .bits = bits_with_crcs(tbs) + MOST_FILLERS};
    return SOFTBIT_OK;
}

softbit_lte_code_block softbit_lte_block_at(const softbit_lte_transmission *transmission,
                                            const softbit_lte_segmentation *segmentation,
                                            size_t index) {
    const uint32_t share = (uint32_t)block_share(transmission->symbols / transmission->layers,
                                                 segmentation->code_blocks, index);
    return (softbit_lte_code_block){.k = block_k(segmentation, index),
                                    .fillers = index == 0 ? segmentation->fillers : 0,
                                    .sent_bits =
                                        share * transmission->layers * transmission->modulation,
                                    .rv = transmission->rv,
                                    .soft_buffer_bits = transmission->soft_buffer_bits};
}

softbit_status softbit_lte_code_block_get(softbit_lte_code_block *block,
                                          const softbit_lte_transmission *transmission,
                                          size_t index) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    softbit_lte_segmentation segmentation;
    TRY(read_transmission(&known, transmission));
    TRY(softbit_lte_segmentation_get(&segmentation, known.tbs));
    if (index >= segmentation.code_blocks)
        return SOFTBIT_ERR_RANGE;
    *block = softbit_lte_block_at(&known, &segmentation, index);
    return SOFTBIT_OK;
}

/* A code block in bytes: its fillers, its share of the payload, then its CRCs. The last block has
 * the transport block's CRC before its own. */
typedef struct {
    size_t fillers, share, size;
    bool has_block_crc, is_last;
} block_bytes;

static block_bytes bytes_of(const softbit_lte_segmentation *segmentation, size_t index) {
    block_bytes block = {.fillers = index == 0 ? segmentation->fillers / 8 : 0,
                         .size = block_k(segmentation, index) / 8,
                         .has_block_crc = segmentation->code_blocks > 1,
                         .is_last = index + 1 == segmentation->code_blocks};
    block.share =
        block.size - block.fillers - CRC_BYTES * ((size_t)block.has_block_crc + block.is_last);
    return block;
}

static softbit_status write_crc(const softbit_backend *backend, uint8_t *to, const uint8_t *message,
                                size_t bytes, softbit_crc_type type) {
    uint32_t crc;
    TRY(softbit_crc(backend, &crc, message, 8 * bytes, type));
    for (size_t i = 0; i < CRC_BYTES; i++)
        to[i] = (uint8_t)(crc >> 8 * (CRC_BYTES - 1 - i));
    return SOFTBIT_OK;
}

softbit_status softbit_lte_segment(const softbit_backend *backend, uint8_t *blocks,
                                   const uint8_t *payload, size_t tbs) {
    if (!backend || !blocks || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_lte_segmentation segmentation;
    TRY(softbit_lte_segmentation_get(&segmentation, tbs));
    const uint8_t *next = payload;
    for (size_t index = 0; index < segmentation.code_blocks; index++) {
        const block_bytes block = bytes_of(&segmentation, index);
        const size_t checked = block.size - CRC_BYTES;
        memset(blocks, 0, block.fillers);
        memcpy(blocks + block.fillers, next, block.share);
        if (block.is_last)
            TRY(write_crc(backend, blocks + block.fillers + block.share, payload, tbs / 8,
                          SOFTBIT_CRC24A));
        if (block.has_block_crc)
            TRY(write_crc(backend, blocks + checked, blocks, checked, SOFTBIT_CRC24B));
        next += block.share;
        blocks += block.size;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_lte_desegment(const softbit_backend *backend, uint8_t *payload, bool *crc_ok,
                                     const uint8_t *blocks, size_t tbs) {
    if (!backend || !payload || !crc_ok || !blocks)
        return SOFTBIT_ERR_NULL;
    softbit_lte_segmentation segmentation;
    TRY(softbit_lte_segmentation_get(&segmentation, tbs));
    uint8_t *next = payload;
    const uint8_t *after_share = blocks;
    for (size_t index = 0; index < segmentation.code_blocks; index++) {
        const block_bytes block = bytes_of(&segmentation, index);
        memcpy(next, blocks + block.fillers, block.share);
        after_share = blocks + block.fillers + block.share;
        next += block.share;
        blocks += block.size;
    }
    uint8_t crc[CRC_BYTES];
    TRY(write_crc(backend, crc, payload, tbs / 8, SOFTBIT_CRC24A));
    *crc_ok = crc[0] == after_share[0] && crc[1] == after_share[1] && crc[2] == after_share[2];
    return SOFTBIT_OK;
}
