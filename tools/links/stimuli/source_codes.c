#include "links/stimuli/source_codes.h"

#include <string.h>

#include "base/common.h"
#include "base/pool.h"

static const softbit_source_word reversible_words[] = {
    {0x0, 2, 0.33F}, {0x1, 2, 0.30F}, {0x3, 2, 0.18F}, {0xA, 4, 0.10F}, {0x12, 5, 0.09F}};

const softbit_source_code reversible_code = {reversible_words, COUNT_OF(reversible_words)};

/* Each round turns a word into a node, with one child or two. */
softbit_source_code random_source_code(rng *random,
                                       softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1],
                                       size_t nodes) {
    words[0] = (softbit_source_word){.probability = 1};
    uint32_t count = 1;
    for (size_t node = 0; node < nodes; node++) {
        softbit_source_word *word = &words[rng_below(random, count)];
        word->bits = word->bits << 1 | rng_below(random, 2);
        word->length++;
        if (node > 0 && rng_below(random, 3) == 0)
            continue;
        const float part = word->probability * (float)(1 + rng_below(random, 15)) / 16;
        word->probability -= part;
        words[count++] = (softbit_source_word){word->bits ^ 1, word->length, part};
    }
    return (softbit_source_code){words, count};
}

void pick_symbols(uint8_t *symbols, const uint32_t *uniform, size_t count,
                  const softbit_source_code *code) {
    memset(symbols, 0, count);
    double below = 0;
    for (size_t symbol = 0; symbol + 1 < code->word_count; symbol++) {
        below += code->words[symbol].probability;
        const uint32_t bound = below < 1 ? (uint32_t)(below * 0x1p32) : UINT32_MAX;
        for (size_t i = 0; i < count; i++)
            symbols[i] += uniform[i] >= bound;
    }
}

softbit_status random_words(rng *random, uint8_t *bits, size_t k, const softbit_source_code *code) {
    pool buffers = {0};
    uint32_t *uniform = pool_take(&buffers, k * sizeof *uniform, 0);
    uint8_t *symbols = pool_take(&buffers, k, 0);
    for (size_t i = 0; i < k; i++)
        uniform[i] = (uint32_t)rng_u64(random);
    pick_symbols(symbols, uniform, k, code);
    size_t written;
    const softbit_status status = softbit_source_encode(bits, &written, symbols, code, k, k);
    pool_release(&buffers);
    return status;
}
