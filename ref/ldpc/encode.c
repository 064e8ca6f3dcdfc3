#include <softbit/ref/ldpc.h>

#include <stdlib.h>
#include <string.h>

#include "spec/ldpc/schedule.h"

/* Adds each check of a row to sums[]. Columns that are not yet known still hold zeros. */
static void add_row(uint8_t *sums, const uint8_t *word, const ldpc_shape *shape, size_t row) {
    ldpc_entry entries[SOFTBIT_LDPC_MAX_COLUMNS];
    const size_t z = shape->lifting, degree = softbit_ldpc_row(entries, shape, row);
    for (size_t e = 0; e < degree; e++)
        for (size_t i = 0; i < z; i++)
            sums[i] ^= word[entries[e].column * z + (i + entries[e].shift) % z];
}

/* A row that is solved adds nothing to a sum of rows. One with a column of its own is left out. */
static void add_shared_rows(uint8_t *sums, const uint8_t *word, const ldpc_shape *shape) {
    ldpc_entry entries[SOFTBIT_LDPC_MAX_COLUMNS];
    for (size_t row = 0; row < shape->rows; row++) {
        const size_t degree = softbit_ldpc_row(entries, shape, row);
        if (!softbit_ldpc_is_own_column(shape, entries[degree - 1].column))
            add_row(sums, word, shape, row);
    }
}

softbit_status softbit_ref_ldpc_encode(uint8_t *codeword, const uint8_t *bits,
                                       const softbit_ldpc_code *code) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    ldpc_shape shape;
    ldpc_entry entries[SOFTBIT_LDPC_MAX_COLUMNS];
    ldpc_solution solutions[SOFTBIT_LDPC_MAX_COLUMNS];
    TRY(softbit_ldpc_read_code(&shape, code));
    TRY(softbit_ldpc_solve(solutions, entries, &shape));
    uint8_t *word = calloc(ldpc_soft_bits(&shape), 1);
    if (!word)
        return SOFTBIT_ERR_MEMORY;

    for (size_t i = 0; i < ldpc_message_bits(&shape); i++)
        word[i] = (uint8_t)get_bit(bits, i);
    const size_t z = shape.lifting;
    for (const ldpc_solution *next = solutions; next < solutions + shape.rows; next++) {
        uint8_t sums[SOFTBIT_LDPC_MAX_LIFTING] = {0};
        if (next->row == LDPC_SUM_OF_ROWS)
            add_shared_rows(sums, word, &shape);
        else
            add_row(sums, word, &shape, next->row);
        for (size_t i = 0; i < z; i++)
            word[next->column * z + (i + next->shift) % z] = sums[i];
    }

    memset(codeword, 0, bytes_for_bits(ldpc_code_bits(&shape)));
    for (size_t i = 0; i < ldpc_code_bits(&shape); i++)
        set_bit(codeword, i, word[ldpc_punctured_bits(&shape) + i]);
    free(word);
    return SOFTBIT_OK;
}
