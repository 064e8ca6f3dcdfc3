/* The receiver's steps, on LLRs. */
#ifndef SOFTBIT_LTE_RECEIVE_KERNELS_H
#define SOFTBIT_LTE_RECEIVE_KERNELS_H

#include <string.h>

#include "lte/gold.h"
#include "simd/dispatch.h"
#include "spec/lte/circular.h"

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

typedef struct {
    /* Perhaps in place. */
    void (*descramble)(softbit_llr *to, const softbit_llr *from, size_t count, gold *sequence);
    void (*add_sat)(softbit_llr *sums, const softbit_llr *llr, size_t count);
    /* Adds the next `count` values of a transmission. */
    void (*combine_sat)(softbit_llr *soft_buffer, circular_cursor *cursor, const softbit_llr *llr,
                        size_t count);
    /* Leaves anything in the places of fillers. */
    void (*dematch)(softbit_llr *code, const softbit_llr *soft_buffer, const subblock *shape,
                    filled_run filled);
    /* Times 2^exponent, with the exponent limited to -15..14. Ties round away from zero. */
    void (*scale_sat)(softbit_llr *llr, size_t count, int exponent);
    void (*limit)(softbit_llr *llr, size_t count, int16_t most);
    uint64_t (*sum_magnitudes)(const softbit_llr *llr, size_t count);
    bool (*has_nan)(const float *values, size_t count);
} lte_receive_kernels;

SIMD_DECLARE(lte_receive_kernels);

/* The LLRs times 2^exponent: themselves, or a copy in `room`. */
static inline const softbit_llr *scaled_llrs(const lte_receive_kernels *kernels, softbit_llr *room,
                                             const softbit_llr *llr, size_t count, int exponent) {
    if (exponent == 0)
        return llr;
    kernels->scale_sat(memcpy(room, llr, count * sizeof *llr), count, exponent);
    return room;
}

void softbit_lte_mark_fillers(softbit_llr *code, const subblock *shape);

/* Copies LLRs into one column of a matrix of symbols. */
void softbit_lte_scatter_column(softbit_llr *matrix, const softbit_llr *from, size_t column,
                                size_t rows, const softbit_lte_transmission *transmission);

#endif
