/* What the LTE decoders of single blocks and of batches share outside their vector work. */
#ifndef SOFTBIT_TURBO_LTE_ITERATION_H
#define SOFTBIT_TURBO_LTE_ITERATION_H

#include <softbit/lte_turbo.h>

#include "core/iteration.h"

static inline softbit_status read_lte_config(const softbit_backend **backend, size_t *max_k,
                                             const softbit_lte_turbo_decoder_config *given) {
    softbit_lte_turbo_decoder_config config;
    TRY(READ_CONFIG(config, given));
    *max_k = config.max_k ? config.max_k : SOFTBIT_LTE_MAX_K;
    if (*max_k < SOFTBIT_LTE_MIN_K || *max_k > SOFTBIT_LTE_MAX_K)
        return SOFTBIT_ERR_BLOCK_SIZE;
    return softbit_backend_get(backend, config.isa);
}

static inline softbit_status check_lte_size(size_t k, size_t max_k) {
    if (k == 0 || softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    return k > max_k ? SOFTBIT_ERR_TOO_LARGE : SOFTBIT_OK;
}

/* 32767 stands for 1: it changes only extrinsics that the limit catches. */
static inline int16_t lte_scale_q15(const softbit_turbo_options *options, uint32_t half) {
    return (int16_t)min_size(extrinsic_scale_q15(options, half), INT16_MAX);
}

static inline bool lte_stops(stop_watch *watch, const softbit_backend *backend, const uint8_t *bits,
                             size_t k, softbit_llr weakest) {
    uint32_t crc = 0;
    if (stops_on_crc(watch->rule) && weakest > 0)
        softbit_crc(backend, &crc, bits, k, crc_of_stop(watch->rule));
    return should_stop(watch, bits, k, crc, weakest == 0);
}

#endif
