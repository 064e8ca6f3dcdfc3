#ifndef SOFTBIT_CORE_LLR_KERNELS_H
#define SOFTBIT_CORE_LLR_KERNELS_H

#include "simd/dispatch.h"

typedef struct {
    void (*from_int8)(softbit_llr *llr, const int8_t *narrow, size_t count);
    void (*to_int8)(int8_t *narrow, const softbit_llr *llr, size_t count);
} llr_int8_kernels;

/* A table of their own, so that the others link no floating point. */
typedef struct {
    /* Of nats * 2^exponent. False if it met a NaN. */
    bool (*from_float)(softbit_llr *llr, const float *nats, size_t count, int exponent);
    void (*to_float)(float *nats, const softbit_llr *llr, size_t count);
} llr_float_kernels;

SIMD_DECLARE(llr_int8_kernels);
SIMD_DECLARE(llr_float_kernels);

#endif
