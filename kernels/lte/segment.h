/* The code blocks of a transport block. */
#ifndef SOFTBIT_LTE_SEGMENT_H
#define SOFTBIT_LTE_SEGMENT_H

#include "core/iteration.h"
#include "core/object.h"
#include "spec/lte/arguments.h"

enum { LTE_CRC_BITS = 24 };

static inline size_t code_blocks_for(size_t tbs) {
    const size_t bits = tbs + LTE_CRC_BITS;
    return bits <= SOFTBIT_LTE_MAX_K ? 1 : divide_up(bits, SOFTBIT_LTE_MAX_K - LTE_CRC_BITS);
}

static inline uint32_t block_k(const softbit_lte_segmentation *segmentation, size_t index) {
    return index < segmentation->small_blocks ? segmentation->small_k : segmentation->large_k;
}

/* `transmission` is from read_transmission(). */
softbit_lte_code_block softbit_lte_block_at(const softbit_lte_transmission *transmission,
                                            const softbit_lte_segmentation *segmentation,
                                            size_t index);

/* What an object must have room for, with any payload up to its largest. */
typedef struct {
    softbit_isa isa;
    uint32_t tbs, metric_bits, harq_bits, low_memory;
    size_t code_blocks, k, bits;
} lte_limits;

softbit_status softbit_lte_read_limits(lte_limits *limits, const softbit_lte_config *config);

object_builder softbit_lte_encoder_build, softbit_lte_decoder_build, softbit_lte_harq_build;

#endif
