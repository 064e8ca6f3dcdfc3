#include "nr/segment.h"

#include <softbit/crc.h>

#include "core/iteration.h"
#include "nr/buffer.h"

softbit_status softbit_nr_transmission_check(const softbit_nr_transmission *transmission) {
    softbit_nr_transmission known;
    return read_nr_transmission(&known, transmission);
}

/* K_b, for a payload of B bits with its CRC. */
static size_t used_columns(unsigned graph, size_t bits) {
    return graph == 1 ? 22 : bits > 640 ? 10 : bits > 560 ? 9 : bits > 192 ? 8 : 6;
}

softbit_status softbit_nr_segmentation_get(softbit_nr_segmentation *segmentation, size_t tbs,
                                           float code_rate) {
    if (!segmentation)
        return SOFTBIT_ERR_NULL;
    TRY(check_nr_size(tbs, code_rate));
    const unsigned graph = nr_graph_for(tbs, code_rate);
    const size_t blocks = nr_code_blocks_for(tbs, graph), bits = tbs + nr_payload_crc_bits(tbs);
    const size_t block_bits = bits / blocks + (blocks > 1 ? NR_BLOCK_CRC_BITS : 0);
    const size_t lifting =
        softbit_ldpc_lifting_at_least(divide_up(block_bits, used_columns(graph, bits)));
    *segmentation = (softbit_nr_segmentation){
        .graph = graph,
        .code_blocks = (uint32_t)blocks,
        .block_bits = (uint32_t)block_bits,
        .lifting = (uint32_t)lifting,
        .fillers = (uint32_t)(nr_message_columns(graph) * lifting - block_bits),
        .stop = blocks > 1                      ? SOFTBIT_STOP_CRC24B
                : tbs > NR_MOST_BITS_WITH_CRC16 ? SOFTBIT_STOP_CRC24A
                                                : SOFTBIT_STOP_CRC16};
    return SOFTBIT_OK;
}

/* Of any payload up to B bits. Z falls where K_b rises, so the sizes just before count too. */
static size_t largest_lifting(unsigned graph, size_t bits) {
    const size_t ends[] = {192, 560, 640, nr_message_columns(graph) * SOFTBIT_LDPC_NR_MAX_LIFTING};
    size_t most = 0;
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        const size_t some = min_size(bits, ends[i]);
        most = max_size(most, divide_up(some, used_columns(graph, some)));
    }
    return softbit_ldpc_lifting_at_least(most);
}

softbit_status softbit_nr_read_limits(nr_limits *limits, const softbit_nr_config *config) {
    softbit_nr_config known;
    TRY(READ_CONFIG(known, config));
    const uint32_t tbs = known.max_tbs > 0 ? known.max_tbs : SOFTBIT_NR_MAX_TBS;
    if (tbs % 8 != 0 || tbs > SOFTBIT_NR_MAX_TBS)
        return SOFTBIT_ERR_NR_TBS;
    TRY(read_metric_bits(&known.harq_bits));
    *limits = (nr_limits){.isa = known.isa, .tbs = tbs, .harq_bits = known.harq_bits};
    const size_t bits = tbs + nr_payload_crc_bits(tbs);
    for (unsigned graph = 1; graph <= 2; graph++) {
        const size_t lifting = largest_lifting(graph, bits);
        const size_t blocks = min_size(nr_code_blocks_for(tbs, graph), SOFTBIT_NR_MAX_CODE_BLOCKS);
        const size_t code_bits = nr_code_bits(graph, lifting, nr_graph_rows(graph));
        limits->codes[graph - 1] = (softbit_ldpc_code){
            .size = sizeof(softbit_ldpc_code), .graph = graph, .lifting = (uint32_t)lifting};
        limits->block_bytes =
            max_size(limits->block_bytes, bits / 8 + blocks * (NR_BLOCK_CRC_BITS / 8 + 1));
        limits->code_bits = max_size(limits->code_bits, code_bits);
        limits->all_code_bits = max_size(limits->all_code_bits, blocks * code_bits);
    }
    return SOFTBIT_OK;
}

softbit_nr_code_block softbit_nr_block_at(const softbit_nr_transmission *transmission,
                                          const softbit_nr_segmentation *segmentation,
                                          size_t index) {
    const size_t groups =
        block_share(transmission->symbols / transmission->layers, segmentation->code_blocks, index);
    return (softbit_nr_code_block){
        .graph = segmentation->graph,
        .lifting = segmentation->lifting,
        .fillers = segmentation->fillers,
        .sent_bits =
            (uint32_t)(groups * transmission->layers * nr_symbol_bits(transmission->modulation)),
        .rv = transmission->rv,
        .soft_buffer_bits = transmission->soft_buffer_bits};
}

softbit_status softbit_nr_code_block_get(softbit_nr_code_block *block,
                                         const softbit_nr_transmission *transmission,
                                         size_t index) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    softbit_nr_transmission known;
    softbit_nr_segmentation segmentation;
    TRY(read_nr_transmission(&known, transmission));
    TRY(softbit_nr_segmentation_get(&segmentation, known.tbs, known.code_rate));
    if (index >= segmentation.code_blocks)
        return SOFTBIT_ERR_RANGE;
    *block = softbit_nr_block_at(&known, &segmentation, index);
    return SOFTBIT_OK;
}

/* Each block has an equal share of the payload and its CRC, which need not be whole bytes:
 *
 *     block 0       | payload                       | CRC24B |
 *     block C - 1   | payload         | payload CRC | CRC24B |      a lone block has no CRC24B */
static size_t share_of(const softbit_nr_segmentation *segmentation, size_t tbs) {
    return (tbs + nr_payload_crc_bits(tbs)) / segmentation->code_blocks;
}

/* As packed bits. */
static softbit_status find_crc(const softbit_backend *backend, uint8_t packed[3],
                               const uint8_t *message, size_t count, softbit_crc_type type) {
    uint32_t crc;
    TRY(softbit_crc(backend, &crc, message, count, type));
    for (size_t i = 0; i < 3; i++)
        packed[i] = (uint8_t)(crc << (type == SOFTBIT_CRC16 ? 8 : 0) >> (16 - 8 * i));
    return SOFTBIT_OK;
}

static softbit_crc_type payload_crc(size_t tbs) {
    return tbs > NR_MOST_BITS_WITH_CRC16 ? SOFTBIT_CRC24A : SOFTBIT_CRC16;
}

softbit_status softbit_nr_segment(const softbit_backend *backend, uint8_t *blocks,
                                  const uint8_t *payload, size_t tbs, float code_rate) {
    if (!backend || !blocks || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_nr_segmentation segmentation;
    TRY(softbit_nr_segmentation_get(&segmentation, tbs, code_rate));
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    const size_t share = share_of(&segmentation, tbs),
                 bytes = bytes_for_bits(segmentation.block_bits);
    for (size_t first = 0; first < tbs; first += share, blocks += bytes) {
        const size_t count = min_size(share, tbs - first);
        uint8_t crc[3];
        memset(blocks + count / 8, 0, bytes - count / 8);
        kernels->copy(blocks, 0, payload, first, count);
        if (count < share) {
            TRY(find_crc(backend, crc, payload, tbs, payload_crc(tbs)));
            kernels->copy(blocks, count, crc, 0, share - count);
        }
        if (segmentation.code_blocks > 1) {
            TRY(find_crc(backend, crc, blocks, share, SOFTBIT_CRC24B));
            kernels->copy(blocks, share, crc, 0, NR_BLOCK_CRC_BITS);
        }
    }
    return SOFTBIT_OK;
}

softbit_status softbit_nr_desegment(const softbit_backend *backend, uint8_t *payload, bool *crc_ok,
                                    const uint8_t *blocks, size_t tbs, float code_rate) {
    if (!backend || !payload || !crc_ok || !blocks)
        return SOFTBIT_ERR_NULL;
    softbit_nr_segmentation segmentation;
    TRY(softbit_nr_segmentation_get(&segmentation, tbs, code_rate));
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    const size_t share = share_of(&segmentation, tbs),
                 bytes = bytes_for_bits(segmentation.block_bits);
    uint8_t received[3] = {0}, crc[3];
    for (size_t first = 0; first < tbs; first += share, blocks += bytes) {
        const size_t count = min_size(share, tbs - first);
        kernels->copy(payload, first, blocks, 0, count);
        kernels->copy(received, 0, blocks, count, share - count);
    }
    TRY(find_crc(backend, crc, payload, tbs, payload_crc(tbs)));
    *crc_ok = crc[0] == received[0] && crc[1] == received[1] && crc[2] == received[2];
    return SOFTBIT_OK;
}
