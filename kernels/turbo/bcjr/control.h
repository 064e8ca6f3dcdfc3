/* What core/iteration.h leaves to a fixed-point turbo decoder: its scale factor and its CRC. */
#ifndef SOFTBIT_TURBO_BCJR_CONTROL_H
#define SOFTBIT_TURBO_BCJR_CONTROL_H

#include "core/iteration.h"

/* 32767 stands for 1: the two differ only for extrinsics that are limited anyway. */
static inline int16_t kernel_scale_q15(const softbit_turbo_options *options, uint32_t half) {
    return (int16_t)min_size(extrinsic_scale_q15(options, half), INT16_MAX);
}

static inline void check_decisions(stop_state *state, const softbit_backend *backend,
                                   const uint8_t *bits, size_t k, softbit_llr weakest) {
    uint32_t crc = 0;
    if (crc_is_due(state, weakest))
        softbit_crc(backend, &crc, bits, k, crc_of_stop(state->rule));
    apply_stop_rule(state, bits, k, weakest, crc);
}

#endif
