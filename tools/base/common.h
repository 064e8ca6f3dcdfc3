/* The small helpers that the tools borrow from the kernels. Apart from the vector layer, the tools
 * see nothing else of them but the public headers. */
#ifndef SOFTBIT_BASE_COMMON_H
#define SOFTBIT_BASE_COMMON_H

#include <math.h>

#include "core/common.h"

static inline uint64_t min_u64(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline double within_int16(double x) { return fmax(INT16_MIN, fmin(INT16_MAX, x)); }

/* Whether each block's packed bits are the signs of its k LLRs, padded with zeros to a byte. */
static inline bool are_signs_of(const uint8_t *bits, const softbit_llr *soft, size_t k,
                                size_t blocks) {
    for (; blocks > 0; blocks--, bits += bytes_for_bits(k), soft += k)
        for (size_t i = 0; i < round_up(k, 8); i++)
            if (get_bit(bits, i) != (i < k && soft[i] < 0))
                return false;
    return true;
}

#endif
