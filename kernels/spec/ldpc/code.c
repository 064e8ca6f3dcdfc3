#include "spec/ldpc/code.h"

#include "core/iteration.h"
#include "spec/ldpc/graphs.h"

/* NR's lifting sizes are a 2^j, for a = 2, 3, 5, 7, ... 15: the numbers of at most four significant
 * bits. This is the gap between those around n. */
static size_t lifting_spacing(size_t n) {
    size_t spacing = 1;
    while (n >= 16 * spacing)
        spacing *= 2;
    return spacing;
}

size_t softbit_ldpc_lifting_at_least(size_t n) {
    return n > SOFTBIT_LDPC_NR_MAX_LIFTING ? 0 : max_size(round_up(n, lifting_spacing(n)), 2);
}

size_t softbit_ldpc_lifting_at_most(size_t n) {
    n = min_size(n, SOFTBIT_LDPC_NR_MAX_LIFTING);
    return n < 2 ? 0 : n & ~(lifting_spacing(n) - 1);
}

static softbit_status read_nr(ldpc_shape *shape, const softbit_ldpc_code *code) {
    if (code->graph > 2 || code->shifts || code->columns || code->punctured)
        return SOFTBIT_ERR_LDPC_GRAPH;
    if (code->lifting == 0 || softbit_ldpc_lifting_at_most(code->lifting) != code->lifting)
        return SOFTBIT_ERR_LDPC_LIFTING;
    shape->rows = code->rows ? code->rows : nr_graph_rows(code->graph);
    if (shape->rows < NR_CORE_ROWS || shape->rows > nr_graph_rows(code->graph))
        return SOFTBIT_ERR_LDPC_ROWS;
    shape->set = code->lifting >> __builtin_ctz(code->lifting) >> 1;
    shape->columns = nr_message_columns(code->graph) + shape->rows;
    shape->punctured = NR_PUNCTURED_COLUMNS;
    shape->entries = softbit_ldpc_nr_graph(code->graph).row_starts[shape->rows];
    shape->own_rows = shape->rows - NR_CORE_ROWS;
    shape->most_degree = code->graph == 1 ? 19 : 10;
    return SOFTBIT_OK;
}

static size_t column_degree(const ldpc_shape *shape, size_t column) {
    size_t degree = 0;
    for (size_t row = 0; row < shape->rows; row++)
        degree += shape->shifts[row * shape->columns + column] >= 0;
    return degree;
}

bool softbit_ldpc_is_own_column(const ldpc_shape *shape, size_t column) {
    const size_t first_parity = ldpc_message_columns(shape);
    if (shape->graph)
        return column >= first_parity + NR_CORE_ROWS;
    if (column < first_parity || column_degree(shape, column) != 1)
        return false;
    const int16_t *row = shape->shifts;
    while (row[column] < 0)
        row += shape->columns;
    while (++column < shape->columns)
        if (row[column] >= 0)
            return false;
    return true;
}

static softbit_status read_table(ldpc_shape *shape, const softbit_ldpc_code *code) {
    if (!code->shifts)
        return SOFTBIT_ERR_LDPC_GRAPH;
    if (code->lifting == 0 || code->lifting > SOFTBIT_LDPC_MAX_LIFTING)
        return SOFTBIT_ERR_LDPC_LIFTING;
    if (code->rows == 0 || code->rows >= code->columns ||
        code->columns > SOFTBIT_LDPC_MAX_COLUMNS || code->punctured >= code->columns - code->rows)
        return SOFTBIT_ERR_LDPC_TABLE_SIZE;
    shape->rows = code->rows;
    shape->columns = code->columns;
    shape->punctured = code->punctured;
    for (size_t row = 0; row < shape->rows; row++) {
        size_t degree = 0, last = 0;
        for (size_t column = 0; column < shape->columns; column++) {
            const int shift = shape->shifts[row * shape->columns + column];
            if (shift < -1)
                return SOFTBIT_ERR_LDPC_SHIFTS;
            degree += shift >= 0;
            last = shift >= 0 ? column : last;
        }
        if (degree < 2)
            return SOFTBIT_ERR_LDPC_SHIFTS;
        shape->entries += degree;
        shape->own_rows += softbit_ldpc_is_own_column(shape, last);
        shape->most_degree = max_size(shape->most_degree, degree);
    }
    for (size_t column = 0; column < shape->columns; column++)
        if (column_degree(shape, column) == 0)
            return SOFTBIT_ERR_LDPC_SHIFTS;
    return SOFTBIT_OK;
}

softbit_status softbit_ldpc_read_code(ldpc_shape *shape, const softbit_ldpc_code *code) {
    if (!code)
        return SOFTBIT_ERR_NULL;
    softbit_ldpc_code known;
    TRY(READ_CONFIG(known, code));
    *shape = (ldpc_shape){.graph = known.graph, .shifts = known.shifts, .lifting = known.lifting};
    TRY(known.graph ? read_nr(shape, &known) : read_table(shape, &known));
    if (known.fillers > ldpc_message_bits(shape) - max_size(ldpc_punctured_bits(shape), 1))
        return SOFTBIT_ERR_LDPC_FILLERS;
    shape->fillers = known.fillers;
    return SOFTBIT_OK;
}

softbit_status softbit_ldpc_read_largest(ldpc_shape *shape, const softbit_ldpc_code *code) {
    const softbit_ldpc_code all_of_nr = {
        .size = sizeof all_of_nr, .graph = 1, .lifting = SOFTBIT_LDPC_NR_MAX_LIFTING};
    return softbit_ldpc_read_code(shape, code ? code : &all_of_nr);
}

void softbit_ldpc_keep_table(ldpc_shape *shape, int16_t *copy) {
    if (!shape->graph)
        shape->shifts = memcpy(copy, shape->shifts, shape->rows * shape->columns * sizeof *copy);
}

bool softbit_ldpc_same_code(const ldpc_shape *a, const ldpc_shape *b) {
    return a->graph == b->graph && a->lifting == b->lifting && a->rows == b->rows &&
           a->columns == b->columns && a->punctured == b->punctured && a->fillers == b->fillers &&
           (a->graph || same_bytes((const uint8_t *)a->shifts, (const uint8_t *)b->shifts,
                                   a->rows * a->columns * sizeof *a->shifts));
}

softbit_status softbit_ldpc_code_sizes(size_t *message_bits, size_t *code_bits, size_t *soft_bits,
                                       const softbit_ldpc_code *code) {
    ldpc_shape shape;
    TRY(softbit_ldpc_read_code(&shape, code));
    if (message_bits)
        *message_bits = ldpc_message_bits(&shape);
    if (code_bits)
        *code_bits = ldpc_code_bits(&shape);
    if (soft_bits)
        *soft_bits = ldpc_soft_bits(&shape);
    return SOFTBIT_OK;
}

static ldpc_entry entry_of(size_t column, unsigned shift, unsigned lifting) {
    return (ldpc_entry){(uint16_t)column, (uint16_t)(shift < lifting ? shift : shift % lifting)};
}

size_t softbit_ldpc_row(ldpc_entry *entries, const ldpc_shape *shape, size_t row) {
    const unsigned lifting = (unsigned)shape->lifting;
    size_t degree = 0;
    if (shape->graph) {
        const nr_graph graph = softbit_ldpc_nr_graph(shape->graph);
        const nr_entry *from = graph.entries + graph.row_starts[row];
        for (; from < graph.entries + graph.row_starts[row + 1]; from++)
            entries[degree++] = entry_of(from->column, from->shifts[shape->set], lifting);
        return degree;
    }
    const int16_t *shifts = shape->shifts + row * shape->columns;
    for (size_t column = 0; column < shape->columns; column++)
        if (shifts[column] >= 0)
            entries[degree++] = entry_of(column, (unsigned)shifts[column], lifting);
    return degree;
}

int softbit_ldpc_shift(const ldpc_shape *shape, size_t row, size_t column) {
    if (!shape->graph) {
        const int shift = shape->shifts[row * shape->columns + column];
        return shift < 0 ? -1 : shift % (int)shape->lifting;
    }
    const nr_graph graph = softbit_ldpc_nr_graph(shape->graph);
    for (size_t i = graph.row_starts[row]; i < graph.row_starts[row + 1]; i++)
        if (graph.entries[i].column == column)
            return graph.entries[i].shifts[shape->set] % (int)shape->lifting;
    return -1;
}
