/* The chain streams a transmission through a small buffer, whatever its length. Seen as the channel
 * interleaver's matrix (one column wide on the downlink), it goes by in bands of rows. Code blocks
 * run along the rows, and symbols down the columns.
 *
 *               column 0    column 1    ...
 *     band 0    symbol 0    symbol H          code block 0 --->
 *               symbol 1    symbol H + 1      ---> code block 1 --->
 *     band 1    ...         ...
 *
 * A band's symbols lie in strips of consecutive ones, and each strip has its own scrambler. Here a
 * strip is one column. NPUSCH has a matrix for each resource unit: that is a band of one strip. */
#ifndef SOFTBIT_LTE_BANDS_H
#define SOFTBIT_LTE_BANDS_H

#include "spec/lte/arguments.h"
#include "transport/shared_gold.h"

enum { BAND_BITS = 4096 };

typedef struct {
    size_t strips, strip_columns;
    size_t row_symbols;     /* in one row of a strip */
    size_t width;           /* Qm */
    size_t all_rows;        /* H */
    size_t most_rows;       /* of a band: whole vectors and Gold words, if they fit */
    size_t first_row, rows; /* of this band */
    size_t bits, bits_done; /* in this band */
    gold scramblers[SOFTBIT_LTE_MAX_COLUMNS];
} bands;

/* At an empty band before the first. No band will have more than `most_bits`. */
static inline void bands_start(bands *walk, const softbit_lte_transmission *transmission,
                               size_t most_bits) {
    const bool by_unit = transmission->tones > 1;
    walk->strip_columns = by_unit ? transmission->interleaver_columns : 1;
    walk->strips = by_unit ? 1 : transmission->interleaver_columns;
    walk->row_symbols = walk->strip_columns * cell_symbols(transmission);
    walk->width = transmission->modulation;
    const size_t symbols_across = walk->strips * walk->row_symbols;
    walk->all_rows = transmission->symbols / symbols_across;
    const size_t fitting_rows = most_bits / symbols_across / walk->width;
    walk->most_rows = by_unit              ? transmission->tones
                      : fitting_rows >= 32 ? fitting_rows / 32 * 32
                                           : min_size(fitting_rows, 16);
    walk->first_row = walk->rows = walk->bits = walk->bits_done = 0;
    walk->scramblers[0] =
        transmission->unscrambled
            ? NO_SCRAMBLER
            : softbit_gold_from(transmission->c_init, transmission->scrambler_offset);
    for (size_t strip = 1; strip < walk->strips; strip++) {
        walk->scramblers[strip] = walk->scramblers[strip - 1];
        softbit_gold_skip(&walk->scramblers[strip],
                          walk->all_rows * walk->row_symbols * walk->width);
    }
}

static inline bool is_interleaved(const bands *walk) {
    return walk->strips > 1 || walk->strip_columns > 1;
}

/* How many symbols this band has of each strip. */
static inline size_t strip_symbols(const bands *walk) { return walk->rows * walk->row_symbols; }

static inline void bands_next(bands *walk) {
    walk->first_row += walk->rows;
    walk->rows = min_size(walk->most_rows, walk->all_rows - walk->first_row);
    walk->bits = walk->strips * strip_symbols(walk) * walk->width;
    walk->bits_done = 0;
}

/* The first symbol that this band has of a strip. */
static inline size_t band_symbol(const bands *walk, size_t strip) {
    return (strip * walk->all_rows + walk->first_row) * walk->row_symbols;
}

#endif
