#include "crc/crc_kernels.h"
#include "simd/carryless.h"

enum { CHAINS = 4 }; /* independent sums, to hide the multiply's latency: 512 bits a round */

SIMD_INLINE poly block_at(const uint8_t *bytes, size_t index) {
    return poly_load(bytes + index * CRC_BLOCK_BYTES);
}

static void fold(uint8_t folded[CRC_BLOCK_BYTES], const uint8_t *bytes, size_t blocks,
                 const crc_powers *powers) {
    const crc_powers p = *powers;
    poly sum = block_at(bytes, 0);
    size_t next = 1;
    if (blocks >= CHAINS) {
        poly chains[CHAINS];
        UNROLLED (i, CHAINS)
            chains[i] = block_at(bytes, (size_t)i);
        for (next = CHAINS; next + CHAINS <= blocks; next += CHAINS)
            UNROLLED (i, CHAINS)
                chains[i] = poly_add(poly_fold(chains[i], p.x576, p.x512),
                                     block_at(bytes, next + (size_t)i));
        sum = chains[0];
        UNROLLED (i, CHAINS - 1)
            sum = poly_add(poly_fold(sum, p.x192, p.x128), chains[i + 1]);
    }
    for (; next < blocks; next++)
        sum = poly_add(poly_fold(sum, p.x192, p.x128), block_at(bytes, next));
    poly_store(folded, poly_fold(poly_fold(sum, p.x64, 1), p.x64, 1)); /* 128 bits, 87, 64 */
}

SIMD_DEFINE(crc_kernels) = {.fold = POLY_IS_NATIVE ? fold : NULL};
