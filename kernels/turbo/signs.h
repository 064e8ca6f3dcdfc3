/* From LLRs in a plain array to packed bits. */
#ifndef SOFTBIT_TURBO_SIGNS_H
#define SOFTBIT_TURBO_SIGNS_H

#include "simd/parts.h"

enum { SIGN_GROUP = 8 * V16_LANES }; /* values packed at once */

/* The signs of SIGN_GROUP values, a byte to a lane, which as an int16 has the sign of its first. */
SIMD_INLINE v16 sign_bytes(const int16_t *values, v16 *weakest) {
    size_t offsets[V16_PARTS];
    UNROLLED (part, V16_PARTS)
        offsets[part] = (size_t)part * PART_LANES * 8;
    v16 eight[PART_LANES];
    UNROLLED (i, PART_LANES) {
        eight[i] = v16_load_parts(values + 8 * i, offsets);
        *weakest = v16_min(*weakest, v16_abs(eight[i]));
    }
    v16_transpose_parts(eight);
    v16 bytes = v16_shift_right(eight[0], 15);
    UNROLLED (i, 7)
        bytes = v16_sub(v16_add(bytes, bytes), v16_shift_right(eight[1 + i], 15));
    return bytes;
}

/* Returns the smallest magnitude; no value may be -32768. It overwrites SIGN_GROUP values after the
 * k, and up to as many bits. */
static inline int16_t pack_decisions(uint8_t *bits, int16_t *values, size_t k) {
    for (size_t i = 0; i < SIGN_GROUP; i += V16_LANES)
        v16_store(values + k + i, v16_splat(INT16_MAX));
    v16 weakest = v16_splat(INT16_MAX);
    for (size_t i = 0; i < k; i += SIGN_GROUP)
        v16_store_int8_sat((int8_t *)bits + i / 8, sign_bytes(values + i, &weakest));
    return v16_least(weakest);
}

#endif
