/* A quasi-cyclic code, once checked: one of NR's (3GPP TS 38.212 5.3.2), or the caller's table. */
#ifndef SOFTBIT_SPEC_LDPC_CODE_H
#define SOFTBIT_SPEC_LDPC_CODE_H

#include <softbit/ldpc.h>

#include "core/common.h"

enum { NR_CORE_ROWS = 4, NR_PUNCTURED_COLUMNS = 2 };

static inline size_t nr_graph_rows(unsigned graph) { return graph == 1 ? 46 : 42; }
static inline size_t nr_message_columns(unsigned graph) { return graph == 1 ? 22 : 10; }

typedef struct {
    unsigned graph, set; /* for NR; `set` is that of the lifting size, 0 to 7 */
    const int16_t *shifts;
    size_t lifting, rows, columns, punctured, fillers;
    size_t entries;  /* shifts in those rows */
    size_t own_rows; /* rows that have a column of their own: see below */
    size_t most_degree;
} ldpc_shape;

softbit_status softbit_ldpc_read_code(ldpc_shape *shape, const softbit_ldpc_code *code);
/* The same, where NULL stands for NR's largest code. */
softbit_status softbit_ldpc_read_largest(ldpc_shape *shape, const softbit_ldpc_code *code);

/* For remembering a code from one call to the next, though the caller may change its table. */
void softbit_ldpc_keep_table(ldpc_shape *shape, int16_t *copy);
bool softbit_ldpc_same_code(const ldpc_shape *a, const ldpc_shape *b);

static inline size_t ldpc_message_columns(const ldpc_shape *shape) {
    return shape->columns - shape->rows;
}
static inline size_t ldpc_message_bits(const ldpc_shape *shape) {
    return ldpc_message_columns(shape) * shape->lifting - shape->fillers;
}
static inline size_t ldpc_punctured_bits(const ldpc_shape *shape) {
    return shape->punctured * shape->lifting;
}
static inline size_t ldpc_soft_bits(const ldpc_shape *shape) {
    return shape->columns * shape->lifting;
}
static inline size_t ldpc_code_bits(const ldpc_shape *shape) {
    return ldpc_soft_bits(shape) - ldpc_punctured_bits(shape);
}
/* The code bits ahead of the own columns, if those come last, as NR's do. */
static inline size_t ldpc_core_bits(const ldpc_shape *shape) {
    return ldpc_code_bits(shape) - shape->own_rows * shape->lifting;
}

/* Check i of the row meets bit (i + shift) mod Z of the column. The shift is below Z. */
typedef struct {
    uint16_t column, shift;
} ldpc_entry;

/* Lists a row's entries by rising column, and returns how many there are. */
size_t softbit_ldpc_row(ldpc_entry *entries, const ldpc_shape *shape, size_t row);

/* One entry's shift, or -1 if there is none. */
int softbit_ldpc_shift(const ldpc_shape *shape, size_t row, size_t column);

/* Whether it is a parity column that only one row meets, as the last of that row's columns. */
bool softbit_ldpc_is_own_column(const ldpc_shape *shape, size_t column);

#endif
