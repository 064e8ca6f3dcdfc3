/* A block's gain for 8-bit metrics, where a power of two would be too coarse. It refines the shift
 * of core/levels.h. docs/arithmetic.md states the rule. */
#ifndef SOFTBIT_CORE_BYTE_GAIN_H
#define SOFTBIT_CORE_BYTE_GAIN_H

#include "simd/dispatch.h"

/* LLRs are multiplied by 2^shift / divisor. At 16 bits the divisor is 1; at 8 it is 33 to 64. */
typedef struct {
    int16_t shift, divisor;
} block_gain;

static inline block_gain wide_gain(int shift) { return (block_gain){(int16_t)shift, 1}; }
static inline bool is_narrow(block_gain gain) { return gain.divisor > 1; }

typedef struct {
    /* For `count` values that carry `k` information bits. */
    block_gain (*byte_gain)(const softbit_llr *llr, size_t count, size_t k, int survey_shift);
} byte_gain_kernels;

SIMD_DECLARE(byte_gain_kernels);

/* In a *.simd.c file. */
#define byte_gain_of SIMD_APPLY(SIMD_TABLE, byte_gain_kernels, SIMD_TARGET).byte_gain

#endif
