/* The LTE decoders of single blocks and of batches, and the argument checks that they share. */
#ifndef SOFTBIT_TURBO_LTE_OBJECTS_H
#define SOFTBIT_TURBO_LTE_OBJECTS_H

#include <softbit/lte_turbo.h>

#include "core/iteration.h"
#include "core/object.h"

object_builder softbit_lte_turbo_decoder_build, softbit_lte_turbo_batch_build;

/* Fills in the defaults. */
static inline softbit_status read_lte_config(const softbit_backend **backend,
                                             softbit_lte_turbo_decoder_config *config,
                                             const softbit_lte_turbo_decoder_config *given) {
    TRY(READ_CONFIG(*config, given));
    config->max_k = config->max_k ? config->max_k : SOFTBIT_LTE_MAX_K;
    if (config->max_k < SOFTBIT_LTE_MIN_K || config->max_k > SOFTBIT_LTE_MAX_K)
        return SOFTBIT_ERR_BLOCK_SIZE;
    TRY(read_metric_bits(&config->metric_bits));
    if (config->low_memory > 1 || (config->low_memory && config->metric_bits == 8))
        return SOFTBIT_ERR_LOW_MEMORY;
    return softbit_backend_get(backend, config->isa);
}

static inline softbit_status check_lte_size(size_t k, size_t max_k) {
    if (k == 0 || softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    return k > max_k ? SOFTBIT_ERR_TOO_LARGE : SOFTBIT_OK;
}

#endif
