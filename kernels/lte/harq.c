#include "lte/harq.h"

#include "core/arena.h"
#include "lte/segment.h"

enum {
    LARGEST_EXPONENT = 30,
    /* A block that can be decoded has less noise than signal, so 8 times this is room enough. */
    SUM_MAGNITUDE = 4096,
    /* The weakest bit of 256-QAM has 1/85 of the stated magnitude, and must not round to 0. This
     * outranks the room for sums only where they would saturate past 4096 nats. */
    VALUE_MAGNITUDE = 256,
};

sum_scale softbit_lte_scale_empty(void) { return (sum_scale){.exponent = LARGEST_EXPONENT}; }

float softbit_lte_scale_gain(sum_scale scale) {
    return scale.exponent >= 0 ? (float)(1UL << scale.exponent)
                               : 1 / (float)(1UL << -scale.exponent);
}

sum_scale softbit_lte_scale_after(sum_scale before, float magnitude, size_t repeats,
                                  bool is_rounded) {
    sum_scale after = {.exponent = is_rounded && before.exponent > 0 ? 0 : before.exponent,
                       .level = before.level + magnitude * (float)repeats};
    float gain = softbit_lte_scale_gain(after);
    while (after.level * gain > SUM_MAGNITUDE &&
           (after.exponent > 0 || magnitude * gain > VALUE_MAGNITUDE)) {
        after.exponent--;
        gain /= 2;
    }
    return after;
}

static softbit_lte_harq *lay_out(arena *memory, const lte_limits *limits) {
    const size_t llrs = SOFTBIT_LTE_SOFT_BUFFER_LLRS(limits->bits) +
                        (limits->code_blocks - 1) * SOFTBIT_LTE_SOFT_BUFFER_LLRS(0);
    softbit_lte_harq *harq = ARENA_TAKE(memory, softbit_lte_harq, 1);
    uint8_t *blocks = ARENA_TAKE(memory, uint8_t, limits->bits / 8);
    softbit_llr *soft_buffers = ARENA_TAKE(memory, softbit_llr, llrs);
    if (harq)
        *harq = (softbit_lte_harq){
            .max_tbs = limits->tbs, .blocks = blocks, .soft_buffers = soft_buffers};
    return harq;
}

softbit_status softbit_lte_harq_size(size_t *bytes, const softbit_lte_config *config) {
    if (!bytes)
        return SOFTBIT_ERR_NULL;
    lte_limits limits;
    TRY(softbit_lte_read_limits(&limits, config));
    arena counted = arena_counting();
    lay_out(&counted, &limits);
    return arena_size(&counted, bytes);
}

softbit_status softbit_lte_harq_init(softbit_lte_harq **harq, void *memory, size_t bytes,
                                     const softbit_lte_config *config) {
    if (!harq || !memory)
        return SOFTBIT_ERR_NULL;
    *harq = NULL;
    lte_limits limits;
    const softbit_backend *backend;
    TRY(softbit_lte_begin_init(&limits, &backend, softbit_lte_harq_size, bytes, config));
    arena given = arena_in(memory);
    *harq = lay_out(&given, &limits);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_harq_reset(softbit_lte_harq *harq) {
    if (!harq)
        return SOFTBIT_ERR_NULL;
    harq->tbs = 0;
    return SOFTBIT_OK;
}
