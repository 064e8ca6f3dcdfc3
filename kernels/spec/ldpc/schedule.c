#include "spec/ldpc/schedule.h"

#include "core/config.h"
#include "spec/ldpc/graphs.h"

softbit_status softbit_ldpc_read_options(softbit_ldpc_options *options,
                                         const softbit_ldpc_options *given) {
    enum { DEFAULT_ITERATIONS = 10 };
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (options->iterations > SOFTBIT_LDPC_MAX_ITERATIONS ||
        (unsigned)options->stop > SOFTBIT_STOP_CRC16 || options->stop == SOFTBIT_STOP_AGREEMENT)
        return SOFTBIT_ERR_RANGE;
    if (options->iterations == 0)
        options->iterations = DEFAULT_ITERATIONS;
    return SOFTBIT_OK;
}

/* ---- Decoding ---- */

/* Found by annealing on density evolution over six iterations. They gain 0.04 to 0.1 dB on the
 * rule below, but lose to it with fewer rows. */
enum { LEAST_TUNED_ROWS = 9 };
static const uint8_t tuned_orders[2][46] = {
    {37, 27, 45, 35, 25, 31, 29, 42, 43, 23, 40, 36, 34, 26, 30, 32, 22, 38, 44, 41, 39, 18, 28,
     33, 24, 16, 13, 20, 17, 14, 6,  10, 4,  19, 7,  12, 15, 5,  11, 9,  8,  3,  21, 0,  1,  2},
    {37, 29, 27, 40, 25, 31, 22, 28, 41, 35, 38, 20, 32, 12, 17, 23, 34, 39, 36, 21, 18,
     15, 19, 33, 24, 9,  14, 16, 7,  11, 6,  8,  4,  26, 13, 10, 5,  30, 2,  1,  0,  3},
};

/* Light rows say most, so they go first. A row that meets two punctured columns says nothing until
 * another has spoken, so it goes last. */
static size_t lateness(const ldpc_shape *shape, size_t row) {
    size_t degree = 0, punctured = 0;
    if (shape->graph) {
        const nr_graph graph = softbit_ldpc_nr_graph(shape->graph);
        degree = (size_t)(graph.row_starts[row + 1] - graph.row_starts[row]);
        punctured = graph.entries[graph.row_starts[row] + 1].column < shape->punctured ? 2 : 0;
    }
    for (size_t column = 0; !shape->graph && column < shape->columns; column++)
        if (shape->shifts[row * shape->columns + column] >= 0) {
            degree++;
            punctured += column < shape->punctured;
        }
    return degree + (punctured > 1 ? shape->columns : 0);
}

void softbit_ldpc_row_order(uint8_t *order, const ldpc_shape *shape) {
    if (shape->graph && shape->rows >= LEAST_TUNED_ROWS) {
        for (size_t i = 0; i < nr_graph_rows(shape->graph); i++)
            if (tuned_orders[shape->graph - 1][i] < shape->rows)
                *order++ = tuned_orders[shape->graph - 1][i];
        return;
    }
    for (size_t row = 0; row < shape->rows; row++) {
        const size_t late = lateness(shape, row);
        size_t i = row;
        for (; i > 0 && lateness(shape, order[i - 1]) > late; i--)
            order[i] = order[i - 1];
        order[i] = (uint8_t)row;
    }
}

/* ---- Encoding ---- */

enum { SET_BYTES = SOFTBIT_LDPC_MAX_COLUMNS / 8 };

typedef struct {
    const ldpc_shape *shape;
    ldpc_entry *entries;
    uint8_t open_rows[SET_BYTES], known_columns[SET_BYTES];
} solver;

/* Whether an open row has just one unknown column. It is then used up. */
static bool solve_by_row(ldpc_solution *solution, solver *state) {
    for (size_t row = 0; row < state->shape->rows; row++) {
        if (!get_bit(state->open_rows, row))
            continue;
        const size_t degree = softbit_ldpc_row(state->entries, state->shape, row);
        size_t unknowns = 0;
        for (const ldpc_entry *entry = state->entries; entry < state->entries + degree; entry++)
            if (!get_bit(state->known_columns, entry->column)) {
                *solution = (ldpc_solution){(uint8_t)row, (uint8_t)entry->column, entry->shift};
                unknowns++;
            }
        if (unknowns == 1) {
            set_bit(state->open_rows, row, 0);
            return true;
        }
    }
    return false;
}

/* Whether the open rows' sum has just one unknown entry, since equal entries cancel in pairs. */
static bool solve_by_sum(ldpc_solution *solution, const solver *state) {
    const ldpc_shape *shape = state->shape;
    size_t unknowns = 0;
    for (size_t column = ldpc_message_columns(shape); column < shape->columns; column++) {
        if (get_bit(state->known_columns, column) || softbit_ldpc_is_own_column(shape, column))
            continue;
        uint8_t shifts[SOFTBIT_LDPC_MAX_LIFTING / 8] = {0};
        size_t odd = 0, sum = 0;
        for (size_t row = 0; row < shape->rows; row++) {
            const int shift =
                get_bit(state->open_rows, row) ? softbit_ldpc_shift(shape, row, column) : -1;
            if (shift < 0)
                continue;
            const bool seen = get_bit(shifts, (size_t)shift);
            set_bit(shifts, (size_t)shift, !seen);
            odd = seen ? odd - 1 : odd + 1;
            sum ^= (size_t)shift;
        }
        if (odd > 0)
            *solution = (ldpc_solution){LDPC_SUM_OF_ROWS, (uint8_t)column, (uint16_t)sum};
        unknowns += odd;
    }
    return unknowns == 1;
}

softbit_status softbit_ldpc_solve(ldpc_solution *solutions, ldpc_entry *entries,
                                  const ldpc_shape *shape) {
    solver state = {.shape = shape, .entries = entries};
    for (size_t column = 0; column < ldpc_message_columns(shape); column++)
        set_bit(state.known_columns, column, 1);

    const size_t shared = shape->rows - shape->own_rows;
    for (size_t row = 0, end = shared; row < shape->rows; row++) {
        const ldpc_entry last = entries[softbit_ldpc_row(entries, shape, row) - 1];
        if (!softbit_ldpc_is_own_column(shape, last.column)) {
            set_bit(state.open_rows, row, 1);
            continue;
        }
        size_t i = end++;
        for (; i > shared && solutions[i - 1].column > last.column; i--)
            solutions[i] = solutions[i - 1];
        solutions[i] = (ldpc_solution){(uint8_t)row, (uint8_t)last.column, last.shift};
    }

    /* A sum leaves one of its rows over, which then holds because the sum and the others do. */
    bool summed = false;
    for (size_t i = 0; i < shared; i++) {
        if (!solve_by_row(&solutions[i], &state)) {
            if (summed || !solve_by_sum(&solutions[i], &state))
                return SOFTBIT_ERR_LDPC_ENCODING;
            summed = true;
        }
        set_bit(state.known_columns, solutions[i].column, 1);
    }
    return SOFTBIT_OK;
}
