/* What a chain does to LLRs on their way back. Neither touches anything past `count`. */
#ifndef SOFTBIT_CHAIN_EXCHANGE_H
#define SOFTBIT_CHAIN_EXCHANGE_H

#include "simd/dispatch.h"

typedef struct {
    size_t lanes;
    /* to[i] = from[sources[i]] */
    void (*gather)(softbit_llr *to, const softbit_llr *from, const uint32_t *sources, size_t count);
    /* Posteriors become extrinsics: each loses its `own` LLR, and is scaled. */
    void (*take_off)(softbit_llr *posterior, const softbit_llr *own, size_t count,
                     int16_t scale_q15);
} exchange_llr_kernels;

SIMD_DECLARE(exchange_llr_kernels);

#endif
