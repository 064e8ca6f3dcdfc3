#ifndef SOFTBIT_TURBO_LTE_DECODER_KERNELS_H
#define SOFTBIT_TURBO_LTE_DECODER_KERNELS_H

#include "core/arena.h"
#include "core/metric_kind.h"
#include "simd/dispatch.h"

/* `work` is what the same table's `plan` returned. */
typedef struct {
    /* Or NULL, if it takes every block. */
    bool (*takes)(size_t k, metric_kind kind);
    /* Lays a workspace out for blocks of this size. Returns NULL while the arena counts. */
    void *(*plan)(arena *memory, size_t k, metric_kind kind);
    /* Room for a codeword of LLRs, which `load` may be given. */
    softbit_llr *(*staging)(void *work);
    void (*load)(void *work, const softbit_llr *llr);
    /* Runs constituent decoder 0 or 1; the `last` of a block is always 1. Its posteriors serve
     * `weakest` and `decide` until the next call. */
    void (*half_iteration)(void *work, int which, int16_t scale_q15, bool last);
    softbit_llr (*weakest)(const void *work);
    /* `soft` may be NULL. */
    void (*decide)(void *work, uint8_t *bits, softbit_llr *soft);
} lte_decoder_kernels;

/* Three schedules of the same arithmetic. An instruction set may lack the second. The third has
 * only 16-bit Max-Log. */
typedef struct {
    const lte_decoder_kernels *kernels;
} lte_windowed_kernels, lte_folded_kernels, lte_low_memory_kernels;
SIMD_DECLARE(lte_windowed_kernels);
SIMD_DECLARE(lte_folded_kernels);
SIMD_DECLARE(lte_low_memory_kernels);

#endif
