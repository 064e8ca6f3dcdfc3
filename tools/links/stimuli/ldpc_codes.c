#include "links/stimuli/ldpc_codes.h"

static uint32_t any_fillers(rng *random, uint32_t sent_message_bits) {
    return rng_below(random, 2) ? 0 : rng_below(random, sent_message_bits);
}

softbit_ldpc_code random_nr_code(rng *random, uint32_t graph, uint32_t lifting) {
    softbit_ldpc_code code = {.size = sizeof code, .graph = graph, .lifting = lifting};
    code.rows = 4 + rng_below(random, graph == 1 ? 43 : 39);
    code.fillers = any_fillers(random, (graph == 1 ? 20 : 8) * lifting);
    return code;
}

/* The first parity column is the sum of the `rows` rows, and each other one joins two of them. */
static void add_dual_diagonal(rng *random, int16_t *parities, uint32_t rows,
                              const softbit_ldpc_code *code) {
    const size_t stride = code->columns;
    parities[0] = parities[(rows - 1) * stride] = 1;
    parities[stride] = (int16_t)rng_below(random, code->lifting);
    for (size_t row = 1; row < rows; row++)
        parities[(row - 1) * stride + row] = parities[row * stride + row] = 0;
}

softbit_ldpc_code random_ldpc_table(rng *random, pool *buffers, uint32_t lifting) {
    const uint32_t message = 1 + rng_below(random, 30);
    const uint32_t core = rng_below(random, 3) ? 3 + rng_below(random, 3) : 0;
    softbit_ldpc_code code = {.size = sizeof code, .lifting = lifting};
    code.rows = core + (core == 0) + rng_below(random, 5);
    code.columns = message + code.rows;
    code.punctured = rng_below(random, message < 3 ? message : 3);
    code.fillers = any_fillers(random, (message - code.punctured) * lifting);
    int16_t *shifts = pool_take(buffers, sizeof *shifts * code.rows * code.columns, 0);
    code.shifts = shifts;

    for (uint32_t row = 0; row < code.rows; row++) {
        const uint32_t known = message + (core == 0 ? row : row < core ? 0 : core);
        const uint32_t one_in = 1 + rng_below(random, 5);
        for (uint32_t column = 0; column < code.columns; column++) {
            const bool needed = column < message ? column == 0 || column % code.rows == row
                                                 : row >= core && column == message + row;
            const bool meets = needed || (column < known && rng_below(random, one_in) == 0);
            shifts[row * code.columns + column] =
                (int16_t)(meets ? (int)rng_below(random, 2 * lifting) : -1);
        }
    }
    if (core > 0)
        add_dual_diagonal(random, shifts + message, core, &code);
    return code;
}
