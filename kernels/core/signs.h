/* What must keep an LLR's sign: packing it, and halving. */
#ifndef SOFTBIT_CORE_SIGNS_H
#define SOFTBIT_CORE_SIGNS_H

#include "simd/int16.h"

/* The product gathers the sign bits, the first on top. */
static inline uint8_t signs_of_eight(const int16_t *llr) {
    uint64_t words[2];
    memcpy(words, llr, sizeof words);
    const uint64_t lowest = 0x0001000100010001;
    const uint64_t signs = (words[0] >> 15 & lowest) << 4 | (words[1] >> 15 & lowest);
    return (uint8_t)(signs * 0x0008000400020001 >> 48);
}

/* Ties go away from 0, so there is no bias. Not for 32767. */
SIMD_INLINE v16 halved_llrs(v16 x) {
    return v16_shift_right(v16_add(v16_add(x, v16_splat(1)), v16_shift_right(x, 15)), 1);
}

#endif
