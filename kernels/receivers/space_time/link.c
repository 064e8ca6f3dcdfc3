#include "spec/space_time/link.h"

enum { MEMORY = 2 };

softbit_status softbit_space_time_code(softbit_turbo_code *code, uint32_t *tables, size_t length,
                                       size_t spread, uint64_t seed) {
    if (!code || !tables)
        return SOFTBIT_ERR_NULL;
    const size_t block = length / 2;
    if (length % 2 != 0 || block <= MEMORY)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (block > SOFTBIT_TURBO_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;
    uint32_t *interleaver = tables, *order = tables + block;
    TRY(spread > 0 ? softbit_interleaver_s_random(interleaver, block, spread, seed)
                   : softbit_interleaver_random(interleaver, block, seed));

    /* Before the channel interleaver, each step sends its bit, then one of the parities. */
    TRY(softbit_interleaver_random(order, length, ~seed));
    for (size_t i = 0; i < length; i++) {
        const uint32_t step = order[i] / 2, is_parity = order[i] % 2;
        order[i] = SOFTBIT_TURBO_BIT(step, is_parity & step, is_parity);
    }
    *code = (softbit_turbo_code){
        .size = sizeof *code,
        .k = (uint32_t)(block - MEMORY),
        .constituents = {{07, {05}, SOFTBIT_TAIL_INTERLEAVED}, {07, {05}, SOFTBIT_TAIL_NONE}},
        .interleaver = interleaver,
        .order = order,
        .order_length = (uint32_t)length,
    };
    return SOFTBIT_OK;
}

softbit_status softbit_space_time_vectors(size_t *vectors, const softbit_turbo_code *code,
                                          const softbit_space_time_config *config) {
    if (!vectors)
        return SOFTBIT_ERR_NULL;
    space_time_link link;
    TRY(read_space_time_link(&link, code, config));
    *vectors = link.symbols / link.mmse.streams;
    return SOFTBIT_OK;
}
