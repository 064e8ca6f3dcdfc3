/* A code block's circular buffer, stored without its NULLs. A transmission is then one contiguous
 * run of it, wrapping at the end, and the sub-block interleaver is a transposition.
 *
 * Each stream fills the rows of a 32-column matrix, after some dummies. The buffer holds d0's
 * columns, in bit-reversed order, and then those of d1 and d2, with their values alternating. d2
 * stands one place early, so the NULLs are at the tops of columns, but for one at the very end. */
#ifndef SOFTBIT_SPEC_LTE_CIRCULAR_H
#define SOFTBIT_SPEC_LTE_CIRCULAR_H

#include <softbit/lte.h>

#include "core/common.h"

enum { SUBBLOCK_COLUMNS = 32 };

typedef struct {
    size_t stream;  /* K + 4 */
    size_t rows;    /* R */
    size_t dummies; /* 4, 12, 20 or 28 */
    size_t fillers;
} subblock;

static inline subblock subblock_of(const softbit_lte_code_block *block) {
    const size_t stream = block->k + 4, rows = divide_up(stream, SUBBLOCK_COLUMNS);
    return (subblock){stream, rows, rows * SUBBLOCK_COLUMNS - stream, block->fillers};
}

/* The column that is read in this place, and the other way round. */
static inline size_t column_at(size_t place) {
    static const uint8_t reversed[SUBBLOCK_COLUMNS] = {0,  16, 8,  24, 4,  20, 12, 28, 2,  18, 10,
                                                       26, 6,  22, 14, 30, 1,  17, 9,  25, 5,  21,
                                                       13, 29, 3,  19, 11, 27, 7,  23, 15, 31};
    return reversed[place];
}

/* At the top of a column of d0 or d1. */
static inline size_t nulls_in(const subblock *shape, size_t column) {
    return (shape->dummies + shape->fillers + SUBBLOCK_COLUMNS - 1 - column) / SUBBLOCK_COLUMNS;
}

/* At the top of a column of d2: never more than d1 has. */
static inline size_t d2_nulls_in(const subblock *shape, size_t column) {
    return column + 1 < shape->dummies;
}

/* Where the bits of a transmission come from. */
typedef struct {
    size_t next;   /* at first k0, less the NULLs before it */
    size_t length; /* N_cb, less its NULLs */
} circular_cursor;

circular_cursor softbit_lte_cursor_of(const softbit_lte_code_block *block);

/* Moves on by up to `count` bits, as far as the end, and returns how many that was. */
static inline size_t cursor_take(circular_cursor *cursor, size_t count) {
    const size_t run = min_size(count, cursor->length - cursor->next);
    cursor->next = cursor->next + run == cursor->length ? 0 : cursor->next + run;
    return run;
}

#endif
