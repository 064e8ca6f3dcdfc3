#ifndef SOFTBIT_TURBO_LTE_DECODER_KERNELS_H
#define SOFTBIT_TURBO_LTE_DECODER_KERNELS_H

#include "core/arena.h"
#include "simd/dispatch.h"

typedef struct lte_workspace lte_workspace;

typedef struct {
    /* Returns NULL while the arena counts. */
    lte_workspace *(*lay_out)(arena *memory, size_t max_k);
    void (*load)(lte_workspace *work, const softbit_llr *llr, size_t k, bool logmap);
    /* Runs constituent decoder 0 or 1. */
    void (*half_iteration)(lte_workspace *work, int which, int16_t scale_q15);
    /* The outputs of that decoder, before the other runs. Returns the smallest
     * magnitude of a posterior. */
    softbit_llr (*decide)(lte_workspace *work, int which, uint8_t *bits);
    /* After decide(). */
    void (*soft_output)(const lte_workspace *work, softbit_llr *soft);
} lte_decoder_kernels;

SIMD_DECLARE(lte_decoder_kernels);

#endif
