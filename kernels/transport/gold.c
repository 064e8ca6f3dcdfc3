#include "transport/shared_gold.h"

enum { DISCARDED_BITS = 1600 };

/* From 64 bits of x1 or x2, the 64 - 3 w that start 31 w later. */
static inline uint64_t feedback(uint64_t x, unsigned w, bool is_x2) {
    return x ^ x << 3 * w ^ (is_x2 ? x << w ^ x << 2 * w : 0);
}

/* From the first 31 bits. */
static inline gold_window window_from(uint64_t seed, bool is_x2) {
    uint64_t first = seed;
    for (int i = 0; i < 2; i++) /* 59 bits are right, then all */
        first = seed | feedback(first, 1, is_x2) >> 31;
    uint64_t second = first;
    for (int i = 0; i < 2; i++)
        second = second << 32 | feedback(second, 2, is_x2) >> 30;
    return (gold_window){first, second};
}

gold softbit_gold_start(uint32_t c_init) {
    uint64_t reversed = 0;
    for (unsigned i = 0; i < 31; i++)
        reversed |= (uint64_t)(c_init >> i & 1) << (63 - i);
    gold sequence = {window_from(1ULL << 63, false), window_from(reversed, true)};
    softbit_gold_skip(&sequence, DISCARDED_BITS);
    return sequence;
}

void softbit_gold_skip(gold *sequence, size_t count) {
    gold moving = *sequence;
    for (; count >= GOLD_WORD_BITS; count -= GOLD_WORD_BITS)
        gold_next_word(&moving);
    if (count > 0)
        gold_next_bits(&moving, (unsigned)count);
    *sequence = moving;
}
