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

/* a b, modulo an m-sequence's polynomial D^31 + taps. Bit i is the coefficient of D^i. */
static uint32_t product(uint32_t a, uint32_t b, uint32_t taps) {
    uint32_t sum = 0;
    for (int i = 30; i >= 0; i--)
        sum = (sum << 1 & INT32_MAX) ^ (sum >> 30) * taps ^ (b >> i & 1) * a;
    return sum;
}

/* If D^count leaves the remainder r, then x[n + count] is the sum of r[i] x[n + i]. */
static gold_window leap(gold_window from, uint32_t count, bool is_x2) {
    const uint32_t taps = is_x2 ? 0xF : 0x9;
    uint32_t remainder = 1;
    for (int i = 31; i >= 0; i--)
        remainder = product(product(remainder, remainder, taps), 1 + (count >> i & 1), taps);
    uint64_t seed = 0;
    for (unsigned i = 0; i < 31; i++)
        seed ^= (remainder >> i & 1) * (from.first << i);
    return window_from(seed & UINT64_MAX << 33, is_x2);
}

gold softbit_gold_from(uint32_t c_init, uint32_t offset) {
    enum { WORTH_A_LEAP = 1 << 18 };
    gold sequence = softbit_gold_start(c_init);
    if (offset >= WORTH_A_LEAP)
        return (gold){leap(sequence.x1, offset, false), leap(sequence.x2, offset, true)};
    softbit_gold_skip(&sequence, offset);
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
