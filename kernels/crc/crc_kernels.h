#ifndef SOFTBIT_CRC_CRC_KERNELS_H
#define SOFTBIT_CRC_CRC_KERNELS_H

#include "simd/dispatch.h"

enum { CRC_BLOCK_BYTES = 16, CRC_FOLDED_BYTES = 8 };

/* Powers of x, modulo the generator. */
typedef struct {
    uint32_t x64, x128, x192, x512, x576;
} crc_powers;

typedef struct {
    /* Shortens one or more blocks to CRC_FOLDED_BYTES with the same remainder: the last bytes of
     * `folded`. NULL where there is no carry-less multiply. */
    void (*fold)(uint8_t folded[CRC_BLOCK_BYTES], const uint8_t *bytes, size_t blocks,
                 const crc_powers *powers);
} crc_kernels;

SIMD_DECLARE(crc_kernels);

#endif
