/* The convolutional encoder, eight steps at a time. */
#include "trellis/conv/code_bytes.h"

typedef struct {
    conv_taps taps;
    code_tables code;
    uint8_t from_input[2][16], from_register[2][16]; /* the next byte of w */
} encoder;

/* The next w, in the lowest bit of the new register. */
static unsigned shift_in(const conv_taps *taps, unsigned history, unsigned input) {
    return history << 1 | ((unsigned)__builtin_parity(history << 1 & taps->feedback) ^ input);
}

/* Given the entries below bit `age` of a byte, fills those that have it. */
static void extend_tables(uint8_t tables[2][16], unsigned age, unsigned effect) {
    uint8_t *table = tables[age / 4];
    const unsigned bit = 1U << age % 4;
    table[0] = 0;
    for (unsigned below = 0; below < bit; below++)
        table[bit + below] = (uint8_t)(table[below] ^ effect);
}

static void fill_feedback_tables(encoder *e) {
    unsigned response = 0; /* to an input of 1 */
    for (unsigned age = 0; age < 8; age++) {
        response = shift_in(&e->taps, response, age == 0);
        extend_tables(e->from_input, age, response);
    }
    for (unsigned age = 0; age < 8; age++) {
        unsigned fed_back = 0; /* by a 1 in the register, as if it were input */
        for (unsigned step = 0; step < 8; step++)
            fed_back = fed_back << 1 | (e->taps.feedback >> (age + 1 + step) & 1);
        extend_tables(e->from_register, age,
                      e->from_input[0][fed_back & 15] ^ e->from_input[1][fed_back >> 4]);
    }
}

static inline unsigned next_byte(const encoder *e, unsigned last, unsigned input) {
    if (e->taps.feedback == 1)
        return input;
    return e->from_input[0][input & 15] ^ e->from_input[1][input >> 4] ^
           e->from_register[0][last & 15] ^ e->from_register[1][last >> 4];
}

/* The state after k steps, on `bits` or, if that is NULL, on zeros. */
static unsigned state_after(const encoder *e, unsigned state, const uint8_t *bits, size_t k) {
    for (size_t i = 0; i < k / 8; i++)
        state = next_byte(e, state, bits ? bits[i] : 0);
    for (size_t i = k - k % 8; i < k; i++)
        state = shift_in(&e->taps, state, bits ? get_bit(bits, i) : 0);
    return state & ((1U << e->taps.memory) - 1);
}

/* Clears from `row` the pivot of each of `rows`, which is its lowest 1. */
static unsigned eliminate(unsigned row, const unsigned *rows, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        if (row & rows[i] & -rows[i])
            row ^= rows[i];
    return row;
}

/* The state that the block leads back to: it solves s + state_after(s, zeros) = state_after(0,
 * bits) by elimination. A row has its left side in the low byte, and its s above. */
static softbit_status find_circular_state(unsigned *state, const encoder *e, const uint8_t *bits,
                                          size_t k) {
    const unsigned memory = e->taps.memory;
    if (e->taps.feedback == 1) {
        *state = 0;
        for (size_t age = 0; age < memory; age++)
            *state |= get_bit(bits, k - 1 - age % k) << age;
        return SOFTBIT_OK;
    }
    unsigned rows[8];
    for (unsigned i = 0; i < memory; i++) {
        rows[i] = eliminate(0x101U << i ^ state_after(e, 1U << i, NULL, k), rows, i);
        if (rows[i] % 256 == 0)
            return SOFTBIT_ERR_NO_TAIL_BITING;
    }
    *state = eliminate(state_after(e, 0, bits, k), rows, memory) >> 8;
    return SOFTBIT_OK;
}

softbit_status softbit_conv_encode(uint8_t *codeword, const uint8_t *bits,
                                   const softbit_conv_code *code, size_t k, softbit_ends ends) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    encoder e;
    size_t steps;
    TRY(softbit_conv_read_code(&e.taps, code));
    TRY(softbit_conv_steps(&steps, &e.taps, k, ends));
    fill_code_tables(&e.code, &e.taps);
    if (e.taps.feedback != 1)
        fill_feedback_tables(&e);
    unsigned last = 0;
    if (ends == SOFTBIT_TAIL_BITING)
        TRY(find_circular_state(&last, &e, bits, k));

    const size_t n = e.taps.outputs, length = steps * n, bytes = bytes_for_bits(length);
    size_t i = 0;
    for (; i < k / 8 && i * n + 8 <= bytes; i++) { /* whole words, which overlap */
        const unsigned w = next_byte(&e, last, bits[i]);
        put_top_bytes(codeword + i * n, code_of(&e.code, last, w), 8);
        last = w;
    }
    for (; 8 * i < steps; i++) { /* past the block w is 0, which is what terminates */
        const size_t inside = min_size(8, k - min_size(k, 8 * i));
        const unsigned w = inside ? next_byte(&e, last, bits[i]) & 0xFF00U >> inside : 0;
        put_top_bytes(codeword + i * n, code_of(&e.code, last, w), min_size(n, bytes - i * n));
        last = w;
    }
    codeword[bytes - 1] &= (uint8_t)(0xFF << (8 * bytes - length));
    return SOFTBIT_OK;
}
