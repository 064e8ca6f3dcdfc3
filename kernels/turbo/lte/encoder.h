#ifndef SOFTBIT_TURBO_LTE_ENCODER_H
#define SOFTBIT_TURBO_LTE_ENCODER_H

#include "simd/dispatch.h"

typedef struct {
    uint32_t k, f1, f2;
} qpp;

typedef struct {
    void (*encode)(uint8_t *code, const uint8_t *bits, qpp interleaver);
} lte_encoder;

SIMD_DECLARE(lte_encoder);

#endif
