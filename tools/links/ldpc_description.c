#include "links/ldpc_description.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "io/table_file.h"

const option ldpc_options[] = {
    OPTION(ldpc_settings, graph, "graph", "N", "the base graph of 5G NR", .min = 1, .max = 2),
    OPTION(ldpc_settings, lifting, "lifting", "Z", "the bits in each column of the graph", .min = 1,
           .max = SOFTBIT_LDPC_MAX_LIFTING),
    OPTION(ldpc_settings, rows, "rows", "R", "the graph's rows that are in use (default: all)",
           .min = 4, .max = 46),
    OPTION(ldpc_settings, fillers, "fillers", "N",
           "known zeros that follow the message; they keep their places among the code bits"),
    OPTION(ldpc_settings, table, "table", "FILE",
           "in place of --graph, any code's rows of shifts, with -1 for none, as text or .npy"),
    OPTION(ldpc_settings, punctured, "punctured", "N",
           "with --table: message columns, at the start, that are not sent"),
    {0},
};

static void require_nr_code(const ldpc_settings *settings) {
    const size_t below = softbit_ldpc_lifting_at_most(settings->lifting);
    const size_t above = softbit_ldpc_lifting_at_least(settings->lifting);
    if (below != above && below > 0 && above > 0)
        fail("--lifting: found %u, expected a size of NR: the nearest are %zu and %zu",
             settings->lifting, below, above);
    if (below != above)
        fail("--lifting: found %u, expected a size of NR: the nearest is %zu", settings->lifting,
             below + above);
    if (settings->graph == 2 && settings->rows > 42)
        fail("--rows: found %u, expected at most the 42 of graph 2", settings->rows);
    if (settings->punctured > 0)
        fail("--punctured: NR's graphs always have two such columns, so expected it with --table");
}

static void read_shifts(softbit_ldpc_code *code, const char *path, pool *buffers) {
    const table read = table_read(path, &(text_form){.may_count = true},
                                  (size_t)SOFTBIT_LDPC_MAX_COLUMNS * SOFTBIT_LDPC_MAX_COLUMNS);
    if (read.count == 0 || read.complex || read.count % read.columns != 0)
        fail("%s: expected rows of shifts, all of one length", path);
    int16_t *shifts = POOL_BUFFER(buffers, int16_t, read.count);
    for (size_t i = 0; i < read.count; i++) {
        const double shift = read.numbers[i];
        if (shift < -1 || shift > INT16_MAX || shift != floor(shift))
            fail("%s: found %g in row %zu, expected a whole number from -1 to %d", path, shift,
                 i / read.columns + 1, INT16_MAX);
        shifts[i] = (int16_t)shift;
    }
    code->shifts = shifts;
    code->columns = (uint32_t)read.columns;
    code->rows = (uint32_t)(read.count / read.columns);
    free(read.numbers);
}

ldpc_description describe_ldpc_code(const ldpc_settings *settings, pool *buffers) {
    if (!settings->graph == !settings->table)
        fail("expected either --graph or --table");
    if (!settings->lifting)
        fail("--lifting: expected it with --%s", settings->table ? "table" : "graph");
    if (settings->table && settings->rows)
        fail("--rows: all of a table's rows are used, so expected it with --graph");
    ldpc_description of = {.code = {.size = sizeof of.code,
                                    .graph = settings->graph,
                                    .lifting = settings->lifting,
                                    .rows = settings->rows,
                                    .fillers = settings->fillers,
                                    .punctured = settings->punctured}};
    if (settings->table)
        read_shifts(&of.code, settings->table, buffers);
    else
        require_nr_code(settings);
    const softbit_status status =
        softbit_ldpc_code_sizes(&of.message_bits, &of.code_bits, &of.soft_bits, &of.code);
    require_ok(status, status == SOFTBIT_ERR_LDPC_FILLERS ? "--fillers"
                       : settings->table                  ? settings->table
                                                          : "--graph");
    return of;
}

const char *ldpc_code_name(const softbit_ldpc_code *code) {
    return code->graph == 1 ? "nr-graph-1" : code->graph == 2 ? "nr-graph-2" : "table";
}
