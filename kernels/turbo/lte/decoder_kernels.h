#ifndef SOFTBIT_TURBO_LTE_DECODER_KERNELS_H
#define SOFTBIT_TURBO_LTE_DECODER_KERNELS_H

#include "core/arena.h"
#include "simd/dispatch.h"

/* Each kind of kernel has its own. */
typedef struct lte_workspace lte_workspace;

typedef struct {
    /* Or NULL, if it takes every block. */
    bool (*takes)(size_t k, bool logmap);
    /* Lays a workspace out for blocks of this size. Returns NULL while the arena counts. */
    lte_workspace *(*plan)(arena *memory, size_t k, bool logmap);
    void (*load)(lte_workspace *work, const softbit_llr *llr);
    /* Runs constituent decoder 0 or 1. The rest read its posteriors, before the other runs. The
     * `last` of a block is always decoder 1. */
    void (*half_iteration)(lte_workspace *work, int which, int16_t scale_q15, bool last);
    softbit_llr (*weakest)(const lte_workspace *work);
    /* `soft` may be NULL. */
    void (*decide)(lte_workspace *work, uint8_t *bits, softbit_llr *soft);
} lte_decoder_kernels;

/* Two schedules of the same arithmetic. An instruction set may lack the second. */
typedef struct {
    const lte_decoder_kernels *kernels;
} lte_windowed_kernels, lte_folded_kernels;
SIMD_DECLARE(lte_windowed_kernels);
SIMD_DECLARE(lte_folded_kernels);

#endif
