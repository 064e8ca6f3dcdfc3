/* What every receiver does to LLRs between the demapper and the decoder. */
#ifndef SOFTBIT_TRANSPORT_SHARED_SUMS_H
#define SOFTBIT_TRANSPORT_SHARED_SUMS_H

#include <string.h>

#include "simd/dispatch.h"
#include "transport/shared_gold.h"

typedef struct {
    /* Perhaps in place. */
    void (*descramble)(softbit_llr *to, const softbit_llr *from, size_t count, gold *sequence);
    bool (*has_nan)(const float *values, size_t count);
} input_kernels;

typedef struct {
    void (*add_sat)(softbit_llr *sums, const softbit_llr *llr, size_t count);
    /* Times 2^exponent, with the exponent limited to -15..14. Ties round away from zero. */
    void (*scale_sat)(softbit_llr *llr, size_t count, int exponent);
    void (*limit)(softbit_llr *llr, size_t count, int16_t most);
    uint64_t (*sum_magnitudes)(const softbit_llr *llr, size_t count);
} sum_kernels;

SIMD_DECLARE(input_kernels);
SIMD_DECLARE(sum_kernels);

/* The LLRs times 2^exponent: themselves, or a copy in `room`. */
static inline const softbit_llr *scaled_llrs(const sum_kernels *kernels, softbit_llr *room,
                                             const softbit_llr *llr, size_t count, int exponent) {
    if (exponent == 0)
        return llr;
    kernels->scale_sat(memcpy(room, llr, count * sizeof *llr), count, exponent);
    return room;
}

/* Behind each standard's public function. */
softbit_status softbit_descramble(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_llr *scrambled, size_t count, uint32_t c_init,
                                  uint32_t offset);

#endif
