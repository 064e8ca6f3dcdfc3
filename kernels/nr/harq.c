#include "nr/harq.h"

#include "nr/segment.h"

softbit_status softbit_nr_harq_build(arena *memory, const void *code, const void *config) {
    (void)code;
    nr_limits limits;
    TRY(softbit_nr_read_limits(&limits, config));
    softbit_nr_harq *harq = ARENA_TAKE(memory, softbit_nr_harq, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits.block_bytes);
    const bool narrow = limits.harq_bits == 8;
    softbit_llr *sums = narrow ? NULL : ARENA_TAKE(memory, softbit_llr, limits.all_code_bits);
    int8_t *compressed = narrow ? ARENA_TAKE(memory, int8_t, limits.all_code_bits) : NULL;
    if (!harq)
        return SOFTBIT_OK;
    *harq = (softbit_nr_harq){
        .max_tbs = limits.tbs, .blocks = blocks, .sums = sums, .compressed = compressed};
    const softbit_backend *backend; /* not kept, but refused as the decoder would refuse it */
    return softbit_backend_get(&backend, limits.isa);
}

softbit_status softbit_nr_harq_size(size_t *bytes, const softbit_nr_config *config) {
    return object_size(softbit_nr_harq_build, bytes, NULL, config);
}

softbit_status softbit_nr_harq_init(softbit_nr_harq **harq, void *memory, size_t bytes,
                                    const softbit_nr_config *config) {
    return object_init(softbit_nr_harq_build, harq, memory, bytes, NULL, config);
}

softbit_status softbit_nr_harq_reset(softbit_nr_harq *harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    harq->tbs = 0;
    return SOFTBIT_OK;
}
