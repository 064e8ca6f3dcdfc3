/* Encoding eight steps at a time. A code is linear, so what those steps send is the XOR of what
 * each nibble of the register's inputs w would make them send alone. Bytes of w hold the first
 * step at the top, so that the last byte is the register. */
#ifndef SOFTBIT_TRELLIS_CONV_CODE_BYTES_H
#define SOFTBIT_TRELLIS_CONV_CODE_BYTES_H

#include "spec/trellis/conv_code.h"

typedef struct {
    uint64_t of[4][16]; /* by the nibbles of the last two bytes of w, lowest first */
} code_tables;

static inline void fill_code_tables(code_tables *code, const conv_taps *taps) {
    const unsigned n = taps->outputs;
    /* A 1 in w that is `age` steps older than the last step: tap `age` acts on that step. */
    uint64_t response = 0;
    for (unsigned age = 0; age < 16; age++) {
        response <<= n;
        for (unsigned i = 0; i < n; i++)
            response |= (uint64_t)(taps->generators[i] >> age & 1) << (n - 1 - i);
        uint64_t *table = code->of[age / 4];
        const unsigned bit = 1U << age % 4;
        table[0] = 0;
        for (unsigned below = 0; below < bit; below++)
            table[bit + below] = table[below] ^ response << (64 - 8 * n) % 64;
    }
    /* Inversions do not depend on w, so one table carries them. */
    uint64_t inversions = 0;
    for (unsigned i = 0; taps->inverted && i < 8 * n; i++)
        inversions |= (uint64_t)(taps->inverted >> i % n & 1) << (63 - i);
    for (unsigned nibble = 0; nibble < 16; nibble++)
        code->of[0][nibble] ^= inversions;
}

/* The code bits of eight steps, from the top down. */
static inline uint64_t code_of(const code_tables *code, unsigned last, unsigned w) {
    return code->of[0][w & 15] ^ code->of[1][w >> 4] ^ code->of[2][last & 15] ^
           code->of[3][last >> 4];
}

static inline void put_top_bytes(uint8_t *to, uint64_t word, size_t count) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        to[i] = (uint8_t)(word >> (56 - 8 * i));
}

#endif
