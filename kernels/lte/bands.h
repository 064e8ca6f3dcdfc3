/* The chain streams a transmission through a small buffer, whatever its length. Seen as the channel
 * interleaver's matrix (one column wide on the downlink), it goes by in bands of rows. Code blocks
 * run along the rows, and symbols down the columns, so each column has its own scrambler.
 *
 *               column 0    column 1    ...
 *     band 0    symbol 0    symbol H          code block 0 --->
 *               symbol 1    symbol H + 1      ---> code block 1 --->
 *     band 1    ...         ...               */
#ifndef SOFTBIT_LTE_BANDS_H
#define SOFTBIT_LTE_BANDS_H

#include "spec/lte/arguments.h"
#include "transport/shared_gold.h"

enum { BAND_BITS = 4096 };

typedef struct {
    size_t columns, width;  /* M and Qm */
    size_t all_rows;        /* H */
    size_t most_rows;       /* of a band: whole vectors and Gold words, if they fit */
    size_t first_row, rows; /* of this band */
    size_t bits, bits_done; /* in this band */
    gold scramblers[SOFTBIT_LTE_MAX_COLUMNS];
} bands;

/* At an empty band before the first. No band will have more than `most_bits`. */
static inline void bands_start(bands *walk, const softbit_lte_transmission *transmission,
                               size_t most_bits) {
    walk->columns = transmission->interleaver_columns;
    walk->width = transmission->modulation;
    walk->all_rows = transmission->symbols / walk->columns;
    const size_t fitting_rows = most_bits / walk->columns / walk->width;
    walk->most_rows = fitting_rows >= 32 ? fitting_rows / 32 * 32 : min_size(fitting_rows, 16);
    walk->first_row = walk->rows = walk->bits = walk->bits_done = 0;
    walk->scramblers[0] = softbit_gold_start(transmission->c_init);
    for (size_t column = 1; column < walk->columns; column++) {
        walk->scramblers[column] = walk->scramblers[column - 1];
        softbit_gold_skip(&walk->scramblers[column], walk->all_rows * walk->width);
    }
}

static inline void bands_next(bands *walk) {
    walk->first_row += walk->rows;
    walk->rows = min_size(walk->most_rows, walk->all_rows - walk->first_row);
    walk->bits = walk->rows * walk->columns * walk->width;
    walk->bits_done = 0;
}

/* The first symbol that this band has of a column. */
static inline size_t band_symbol(const bands *walk, size_t column) {
    return column * walk->all_rows + walk->first_row;
}

#endif
