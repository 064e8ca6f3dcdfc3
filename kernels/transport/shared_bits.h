/* What every transmitter does to packed bits between the encoder and the mapper. */
#ifndef SOFTBIT_TRANSPORT_SHARED_BITS_H
#define SOFTBIT_TRANSPORT_SHARED_BITS_H

#include "simd/dispatch.h"
#include "transport/shared_gold.h"

typedef struct {
    /* Changes no other bit of `to`. */
    void (*copy)(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit, size_t count);
    /* Perhaps in place. Pads the last byte with zeros. */
    void (*scramble)(uint8_t *to, const uint8_t *from, size_t count, gold *sequence);
} bit_kernels;

SIMD_DECLARE(bit_kernels);

/* A code block's share of the groups of symbols, one on each layer: the last blocks get one more.
 */
static inline size_t block_share(size_t groups, size_t blocks, size_t index) {
    return groups / blocks + (index >= blocks - groups % blocks);
}

/* Behind each standard's public function. */
softbit_status softbit_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                const uint8_t *bits, size_t count, uint32_t c_init,
                                uint32_t offset);

#endif
