/* In which order an LDPC code's rows are decoded and its columns encoded; and the options. */
#ifndef SOFTBIT_SPEC_LDPC_SCHEDULE_H
#define SOFTBIT_SPEC_LDPC_SCHEDULE_H

#include "spec/ldpc/code.h"

/* Checks the caller's options, and fills in the defaults. */
softbit_status softbit_ldpc_read_options(softbit_ldpc_options *options,
                                         const softbit_ldpc_options *given);

/* The rows, in the order in which an iteration takes them. */
void softbit_ldpc_row_order(uint8_t *order, const ldpc_shape *shape);

/* Min-sum takes a row for light if it has a column of its own, and meets no more than this many
 * others, leaving aside those that hold only fillers. */
enum { LDPC_MOST_LIGHT_DEGREE = 6 };

/* A parity column follows from one row, or from the sum of all rows that have no column of their
 * own and are not used yet. `shift` is the column's there. */
typedef struct {
    uint8_t row, column;
    uint16_t shift;
} ldpc_solution;

enum { LDPC_SUM_OF_ROWS = UINT8_MAX };

/* One solution for each row. The rows' own columns come last, in rising order. `entries` is room
 * for one row. */
softbit_status softbit_ldpc_solve(ldpc_solution *solutions, ldpc_entry *entries,
                                  const ldpc_shape *shape);

#endif
