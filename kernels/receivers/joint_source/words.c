/* From symbols to the bits of their words, and back. */
#include <string.h>

#include "spec/joint_source/tree.h"

softbit_status softbit_source_encode(uint8_t *bits, size_t *bit_count, const uint8_t *symbols,
                                     const softbit_source_code *code, size_t symbol_count,
                                     size_t max_bits) {
    if (!bits || !bit_count || !symbols)
        return SOFTBIT_ERR_NULL;
    source_tree tree;
    TRY(softbit_source_tree_grow(&tree, code));
    for (size_t i = 0; i < symbol_count; i++)
        if (symbols[i] >= code->word_count)
            return SOFTBIT_ERR_RANGE;

    memset(bits, 0, bytes_for_bits(max_bits));
    uint64_t pending = 0; /* its low `held` bits */
    size_t held = 0, count = 0;
    for (size_t i = 0; i < symbol_count && count < max_bits; i++) {
        const softbit_source_word *word = &code->words[symbols[i]];
        const size_t taken = min_size(word->length, max_bits - count);
        pending = pending << taken | word->bits >> (word->length - taken);
        count += taken;
        for (held += taken; held >= 8; held -= 8)
            *bits++ = (uint8_t)(pending >> (held - 8));
    }
    if (held > 0)
        *bits = (uint8_t)(pending << (8 - held));
    *bit_count = count;
    return SOFTBIT_OK;
}

softbit_status softbit_source_decode(uint8_t *symbols, size_t *symbol_count, const uint8_t *bits,
                                     const softbit_source_code *code, size_t first_bit,
                                     size_t bit_count) {
    if (!symbols || !symbol_count || !bits)
        return SOFTBIT_ERR_NULL;
    source_tree tree;
    TRY(softbit_source_tree_grow(&tree, code));
    size_t count = 0;
    for (size_t i = 0, node = ROOT; i < bit_count; i++) {
        const tree_branch branch = tree.branches[node][get_bit(bits, first_bit + i)];
        if (!branch.exists || branch.word != NO_WORD)
            symbols[count++] = branch.exists ? branch.word : SOFTBIT_SOURCE_NO_SYMBOL;
        node = branch.exists ? branch.next : ROOT;
    }
    *symbol_count = count;
    return SOFTBIT_OK;
}
