/* The transmitter's steps, on packed bits. */
#ifndef SOFTBIT_LTE_SEND_KERNELS_H
#define SOFTBIT_LTE_SEND_KERNELS_H

#include "spec/lte/circular.h"
#include "transport/shared_bits.h"

enum {
    COLUMN_WORDS = 32, /* 512 bits: a parity column has up to 386 */
    WIDEST_VECTOR_BYTES = 64,
};

typedef struct {
    int16_t rows[SUBBLOCK_COLUMNS * COLUMN_WORDS];
    /* Column c is at (c + 1) COLUMN_WORDS: a vector may start a little before or end after it. */
    int16_t columns[(SUBBLOCK_COLUMNS + 2) * COLUMN_WORDS];
    uint8_t circular[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K) + WIDEST_VECTOR_BYTES];
} bit_matcher;

/* From a codeword to `matcher->circular`. */
typedef void (*lte_collect_kernel)(bit_matcher *matcher, const uint8_t *code,
                                   const subblock *shape);
SIMD_DECLARE(lte_collect_kernel);

/* Copies the next `count` bits of a transmission. */
void softbit_lte_select(const bit_kernels *kernels, uint8_t *to, size_t to_bit,
                        const bit_matcher *matcher, circular_cursor *cursor, size_t count);

/* Reads `count` columns of the channel interleaver's matrix, from column `first`, and pads the last
 * byte with zeros. */
void softbit_lte_gather_columns(uint8_t *to, const uint8_t *matrix, size_t first, size_t count,
                                size_t rows, const softbit_lte_transmission *transmission);

#endif
