#ifndef SOFTBIT_TURBO_LTE_BATCH_KERNELS_H
#define SOFTBIT_TURBO_LTE_BATCH_KERNELS_H

#include "core/arena.h"
#include "core/byte_gain.h"
#include "core/metric_kind.h"

enum { MOST_LANES = 64, WARM_UP_KINDS = 4 };

/* Blocks that are decoded side by side. They share a warm-up. */
typedef struct {
    size_t count, warm_up;
    size_t block[MOST_LANES]; /* its number in the batch */
    block_gain gain[MOST_LANES];
} lane_group;

typedef struct {
    size_t warm_up;
    int survey_shift;
    block_gain gain;
} block_choices;

typedef struct lte_batch_workspace lte_batch_workspace;

typedef struct {
    size_t lanes; /* of 16 bits; there are twice as many of 8 */
    /* Returns NULL while the arena counts. */
    lte_batch_workspace *(*lay_out)(arena *memory, size_t max_k, bool narrow);
    void (*plan)(lte_batch_workspace *work, size_t k);
    block_choices (*choose)(const softbit_llr *llr, size_t k, metric_kind kind, int last_shift);
    void (*load)(lte_batch_workspace *work, const lane_group *group, const softbit_llr *llr,
                 metric_kind kind);
    /* Runs constituent decoder 0 or 1. With `keep`, the next two may read its posteriors. */
    void (*half_iteration)(lte_batch_workspace *work, int which, int16_t scale_q15, bool keep);
    /* Each lane's decisions, in the workspace, and its smallest magnitude. */
    void (*decide)(lte_batch_workspace *work, const uint8_t **bits, softbit_llr *weakest,
                   const lane_group *group);
    /* For the lanes whose bits are set. */
    void (*soft_output)(const lte_batch_workspace *work, softbit_llr *soft, const lane_group *group,
                        uint64_t lanes);
} lte_batch_kernels;

SIMD_DECLARE(lte_batch_kernels);

#endif
