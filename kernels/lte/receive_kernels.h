/* The receiver's steps, on LLRs. */
#ifndef SOFTBIT_LTE_RECEIVE_KERNELS_H
#define SOFTBIT_LTE_RECEIVE_KERNELS_H

#include "spec/lte/circular.h"
#include "transport/shared_sums.h"

/* A soft buffer is the circular buffer, with a margin at each end that a transposition may read. */
enum { SOFT_BUFFER_MARGIN = 8 };

/* The run of the circular buffer outside which all is 0. Unless it is the whole buffer, only the
 * column_reach() values on each side of it need really be 0: no others are read. */
typedef struct {
    size_t first, end;
} filled_run;

#define WHOLE_BUFFER ((filled_run){0, SIZE_MAX})

/* The longest column, with what a transposition reads past it. */
static inline size_t column_reach(const subblock *shape) {
    return 2 * shape->rows + SOFT_BUFFER_MARGIN;
}

/* Leaves anything in the places of fillers. */
typedef void (*lte_dematch_kernel)(softbit_llr *code, const softbit_llr *soft_buffer,
                                   const subblock *shape, filled_run filled);
SIMD_DECLARE(lte_dematch_kernel);

/* Adds the next `count` values of a transmission. */
void softbit_lte_add_at_cursor(const sum_kernels *kernels, softbit_llr *soft_buffer,
                               circular_cursor *cursor, const softbit_llr *llr, size_t count);

void softbit_lte_mark_fillers(softbit_llr *code, const subblock *shape);

/* Copies LLRs down `count` columns of the channel interleaver's matrix, from column `first`. */
void softbit_lte_scatter_columns(softbit_llr *matrix, const softbit_llr *from, size_t first,
                                 size_t count, size_t rows,
                                 const softbit_lte_transmission *transmission);

#endif
