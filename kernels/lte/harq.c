#include "lte/harq.h"

#include "lte/segment.h"

softbit_status softbit_lte_harq_build(arena *memory, const void *code, const void *config) {
    (void)code;
    lte_limits limits;
    TRY(softbit_lte_read_limits(&limits, config));
    const size_t llrs = SOFTBIT_LTE_SOFT_BUFFER_LLRS(limits.bits) +
                        (limits.code_blocks - 1) * SOFTBIT_LTE_SOFT_BUFFER_LLRS(0);
    softbit_lte_harq *harq = ARENA_TAKE(memory, softbit_lte_harq, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits.bits / 8);
    const bool narrow = limits.harq_bits == 8;
    softbit_llr *soft_buffers = narrow ? NULL : ARENA_TAKE(memory, softbit_llr, llrs);
    int8_t *compressed = narrow ? ARENA_TAKE(memory, int8_t, llrs) : NULL;
    if (!harq)
        return SOFTBIT_OK;
    *harq = (softbit_lte_harq){.max_tbs = limits.tbs,
                               .blocks = blocks,
                               .soft_buffers = soft_buffers,
                               .compressed = compressed};
    const softbit_backend *backend; /* not kept, but refused as the decoder would refuse it */
    return softbit_backend_get(&backend, limits.isa);
}

softbit_status softbit_lte_harq_size(size_t *bytes, const softbit_lte_config *config) {
    return object_size(softbit_lte_harq_build, bytes, NULL, config);
}

softbit_status softbit_lte_harq_init(softbit_lte_harq **harq, void *memory, size_t bytes,
                                     const softbit_lte_config *config) {
    return object_init(softbit_lte_harq_build, harq, memory, bytes, NULL, config);
}

softbit_status softbit_lte_harq_reset(softbit_lte_harq *harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    harq->tbs = 0;
    return SOFTBIT_OK;
}
