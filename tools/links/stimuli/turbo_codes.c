#include "links/stimuli/turbo_codes.h"

#include <math.h>

softbit_turbo_constituent random_constituent(rng *random, uint32_t memory) {
    const uint32_t states = 1U << memory;
    softbit_turbo_constituent code = {.feedback = states + 1 + rng_below(random, states - 1)};
    for (uint32_t i = 1 + rng_below(random, SOFTBIT_TURBO_MAX_PARITIES); i-- > 0;)
        code.parity[i] = 1 + rng_below(random, 2 * states - 1);
    return code;
}

static uint32_t memory_of(const softbit_turbo_constituent *code) {
    return (uint32_t)ilogb(code->feedback);
}

static uint32_t parities_of(const softbit_turbo_constituent *code) {
    return 1U + (code->parity[1] != 0) + (code->parity[2] != 0);
}

static const char *random_puncturing(rng *random, pool *buffers, uint32_t rows) {
    enum { LONGEST_ROW = 5 };
    char *text = pool_take(buffers, (size_t)rows * (LONGEST_ROW + 1), 0), *next = text;
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t left = 1 + rng_below(random, LONGEST_ROW); left > 0; left--)
            *next++ = row == 0 || rng_below(random, 2) ? '1' : '0';
        *next++ = row + 1 < rows ? ',' : '\0';
    }
    return text;
}

static void draw_order(rng *random, pool *buffers, softbit_turbo_code *code, uint32_t block) {
    code->order_length = 2 * block + rng_below(random, 3 * block);
    uint32_t *order = pool_take(buffers, code->order_length * sizeof *order, 0);
    for (size_t i = 0; i < code->order_length; i++) {
        const uint32_t encoder = rng_below(random, 2);
        const softbit_turbo_constituent *c = &code->constituents[encoder];
        const uint32_t step =
            rng_below(random, block + (c->tail == SOFTBIT_TAIL_OWN ? memory_of(c) : 0));
        order[i] = SOFTBIT_TURBO_BIT(step, encoder, rng_below(random, 1 + parities_of(c)));
    }
    code->order = order;
}

softbit_turbo_code random_turbo_code(rng *random, pool *buffers, uint32_t k,
                                     softbit_turbo_constituent first,
                                     softbit_turbo_constituent second) {
    first.tail = (softbit_turbo_tail)rng_below(random, SOFTBIT_TAIL_INTERLEAVED + 1);
    second.tail = (softbit_turbo_tail)rng_below(random, SOFTBIT_TAIL_NONE + 1);
    const uint32_t block = k + (first.tail == SOFTBIT_TAIL_INTERLEAVED ? memory_of(&first) : 0);
    uint32_t *interleaver = pool_take(buffers, block * sizeof *interleaver, 0);
    softbit_interleaver_random(interleaver, block, rng_u64(random));
    softbit_turbo_code code = {
        .size = sizeof code, .k = k, .constituents = {first, second}, .interleaver = interleaver};

    const uint32_t kind = rng_below(random, 3);
    if (kind == 1)
        code.puncturing =
            random_puncturing(random, buffers, 1 + parities_of(&first) + parities_of(&second));
    else if (kind == 2)
        draw_order(random, buffers, &code, block);
    return code;
}
