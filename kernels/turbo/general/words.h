/* Packed bits as 64-bit words, the first bit on top: a shift to the right is a delay. */
#ifndef SOFTBIT_TURBO_GENERAL_WORDS_H
#define SOFTBIT_TURBO_GENERAL_WORDS_H

#include <stdint.h>
#include <string.h>

static inline uint64_t big_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint64_t load_word(const uint8_t *from) {
    uint64_t word;
    memcpy(&word, from, sizeof word);
    return big_endian(word);
}

static inline void store_word(uint8_t *to, uint64_t word) {
    word = big_endian(word);
    memcpy(to, &word, sizeof word);
}

#endif
