/* The bit interleaver (TS 38.212 5.4.2.2) is a transposition. A code block's E bits fill Qm rows,
 * and each symbol takes a column:
 *
 *               symbol 0    symbol 1      ...  symbol H - 1
 *     row 0     bit 0       bit 1              bit H - 1
 *     row 1     bit H       bit H + 1
 *     ...                                                                                        */
#ifndef SOFTBIT_NR_INTERLEAVER_H
#define SOFTBIT_NR_INTERLEAVER_H

#include "nr/buffer.h"

enum { MOST_ROWS = SOFTBIT_MAX_BITS_PER_SYMBOL, STAGED_SYMBOLS = 512 };

/* A piece of the matrix, with each row at the start of a vector. */
typedef struct {
    uint8_t rows[MOST_ROWS][STAGED_SYMBOLS / 8];
    uint8_t symbols[MOST_ROWS * STAGED_SYMBOLS / 8];
} bit_stage;

typedef struct {
    /* From `rows` to `symbols`, in whole vectors. */
    void (*join)(bit_stage *stage, size_t symbols, size_t symbol_bits);
    /* From symbols' LLRs to rows that do not overlap. */
    void (*split)(softbit_llr *const rows[], const softbit_llr *llr, size_t symbols,
                  size_t symbol_bits);
} nr_interleaver_kernels;

SIMD_DECLARE(nr_interleaver_kernels);

/* A code block's matrix, whose bits are in a circular buffer. */
typedef struct {
    nr_buffer buffer;
    size_t symbols, symbol_bits;
} bit_matrix;

static inline bit_matrix matrix_of(const softbit_nr_code_block *block, size_t symbol_bits) {
    return (bit_matrix){softbit_nr_buffer_of(block), block->sent_bits / symbol_bits, symbol_bits};
}

/* Writes the bits of `count` symbols, from `first` on, at bit `to_bit`. */
void softbit_nr_read_symbols(const softbit_backend *backend, bit_stage *stage, uint8_t *to,
                             size_t to_bit, const uint8_t *codeword, const bit_matrix *matrix,
                             size_t first, size_t count);

#endif
