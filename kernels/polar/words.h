/* The transform and its like, on packed bits. */
#ifndef SOFTBIT_POLAR_WORDS_H
#define SOFTBIT_POLAR_WORDS_H

#include "spec/polar/layout.h"

enum { STAGES_IN_WORD = 5 };

/* The positions of a word that are in the first half of a node of 2^(stage + 1). */
static inline uint32_t first_halves(int stage) {
    static const uint32_t masks[] = {0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000};
    return masks[stage];
}

/* From u to d, or back. */
static inline void transform(polar_bits *bits, size_t length) {
    const size_t count = length / POLAR_WORD;
    uint32_t *words = bits->words;
    for (size_t i = 0; i < count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): `count` words are set. */
        uint32_t x = words[i];
        x ^= x << 1 & first_halves(0);
        x ^= x << 2 & first_halves(1);
        x ^= x << 4 & first_halves(2);
        x ^= x << 8 & first_halves(3);
        words[i] = x ^ x << 16;
    }
    for (size_t half = 1; half < count; half *= 2)
        for (size_t i = half; i < count; i = (i + 1) | half)
            words[i - half] ^= words[i];
}

/* From the positions of d that are known, to those of u that are, given the ones before them. A
 * first child needs both of its LLRs, and a second child either. */
static inline void spread_knowledge(polar_bits *known, size_t length) {
    const size_t count = length / POLAR_WORD;
    uint32_t *words = known->words;
    for (size_t half = count / 2; half > 0; half /= 2)
        for (size_t i = half; i < count; i = (i + 1) | half) {
            const uint32_t p = words[i - half], q = words[i];
            words[i - half] = p & q;
            words[i] = p | q;
        }
    for (size_t i = 0; i < count; i++)
        for (int stage = STAGES_IN_WORD - 1; stage >= 0; stage--) {
            const uint32_t x = words[i], first = first_halves(stage);
            words[i] = (x & x << (1 << stage) & first) | ((x | x >> (1 << stage)) & ~first);
        }
}

#endif
