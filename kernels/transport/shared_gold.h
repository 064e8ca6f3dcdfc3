/* The Gold sequence of TS 36.211 7.2 and TS 38.211 5.2.1, 64 bits at a time, the first on top.
 * Squaring a recurrence over GF(2) doubles its delays, so x[n + 31 w] is also the sum of x[n + t w]
 * over the taps t, for w = 2 and 4. */
#ifndef SOFTBIT_TRANSPORT_SHARED_GOLD_H
#define SOFTBIT_TRANSPORT_SHARED_GOLD_H

#include <softbit/core.h>

enum { GOLD_WORD_BITS = 64 };

/* The next 128 bits of one m-sequence. */
typedef struct {
    uint64_t first, second;
} gold_window;

typedef struct {
    gold_window x1, x2;
} gold;

/* All its bits are 0. */
#define NO_SCRAMBLER ((gold){{0, 0}, {0, 0}})

/* At c(0), and at c(offset). */
gold softbit_gold_start(uint32_t c_init);
gold softbit_gold_from(uint32_t c_init, uint32_t offset);
void softbit_gold_skip(gold *sequence, size_t count);

/* The 64 bits that start 1 to 63 bits into `first`. */
static inline uint64_t funnel(uint64_t first, uint64_t second, unsigned bits) {
    return first << bits | second >> (GOLD_WORD_BITS - bits);
}

/* With w = 4, x1[n + 128] = x1[n + 4] + x1[n + 16], and x2 has n + 8 and n + 12 as well. */
static inline uint64_t gold_next_word(gold *sequence) {
    const gold_window x1 = sequence->x1, x2 = sequence->x2;
    const uint64_t first = x2.first ^ x2.first << 4, second = x2.second ^ x2.second >> 4;
    sequence->x1 =
        (gold_window){x1.second, funnel(x1.first, x1.second, 4) ^ funnel(x1.first, x1.second, 16)};
    sequence->x2 = (gold_window){x2.second, first << 4 ^ first << 12 ^ second >> 48 ^ second >> 56};
    return x1.first ^ x2.first;
}

/* The next 64 bits, of which only 1 to 63 are used up. */
static inline uint64_t gold_next_bits(gold *sequence, unsigned count) {
    gold after = *sequence;
    const uint64_t word = gold_next_word(&after);
    sequence->x1 = (gold_window){funnel(sequence->x1.first, after.x1.first, count),
                                 funnel(after.x1.first, after.x1.second, count)};
    sequence->x2 = (gold_window){funnel(sequence->x2.first, after.x2.first, count),
                                 funnel(after.x2.first, after.x2.second, count)};
    return word;
}

#endif
