/* The demapper that uses no floating point. */
#ifndef SOFTBIT_QAM_SHARED_INTEGER_H
#define SOFTBIT_QAM_SHARED_INTEGER_H

#include "qam/shared.h"
#include "simd/dispatch.h"

enum { LEAST_VARIANCE_Q24 = 16 };

typedef struct {
    const softbit_ci16 *symbols;
    const uint32_t *variances_q24; /* one each; or NULL, and then `variance_q24` serves */
    uint32_t variance_q24;
} weighted_symbols;

typedef struct {
    /* The LLRs of a square constellation, times 2^exponent. That gain stops where one step of a
     * symbol is worth thousands of an LLR's. */
    void (*demap_integer)(softbit_llr *llr, weighted_symbols from, size_t count, size_t symbol_bits,
                          int exponent);
} integer_demap_kernels;
SIMD_DECLARE(integer_demap_kernels);

#endif
