#include "core/common.h"
#include "transport/shared.simd.h"

/* ---- Copying ---- */

static void copy_shifted(uint8_t *to, const uint8_t *from, int shift, size_t bytes) {
    if (shift == 0) {
        memcpy(to, from, bytes);
    } else if (bytes < VECTOR_BYTES) {
        for (size_t i = 0; i < bytes; i++)
            to[i] = (uint8_t)(from[i] << shift | from[i + 1] >> (8 - shift));
    } else {
        const size_t last = bytes - VECTOR_BYTES;
        for (size_t i = 0; i < last; i += VECTOR_BYTES)
            copy_shifted_vector(to + i, from + i, shift);
        copy_shifted_vector(to + last, from + last, shift);
    }
}

/* Into a single byte. */
static void copy_few(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit,
                     size_t count) {
    if (count == 0)
        return;
    const unsigned source = (unsigned)from[from_bit / 8] << 8 | from[(from_bit + count - 1) / 8];
    const unsigned placed = source << from_bit % 8 >> (8 + to_bit % 8);
    const unsigned mask = (0xFF00U >> count & 0xFF) >> to_bit % 8;
    to[to_bit / 8] = (uint8_t)((to[to_bit / 8] & ~mask) | (placed & mask));
}

static void copy(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit, size_t count) {
    const size_t head = min_size(-to_bit % 8, count), bytes = (count - head) / 8;
    const size_t done = head + 8 * bytes;
    copy_few(to, to_bit, from, from_bit, head);
    copy_shifted(to + (to_bit + head) / 8, from + (from_bit + head) / 8,
                 (int)((from_bit + head) % 8), bytes);
    copy_few(to, to_bit + done, from, from_bit + done, count - done);
}

/* ---- Scrambling ---- */

static void scramble(uint8_t *to, const uint8_t *from, size_t count, gold *sequence) {
    gold moving = *sequence;
    for (; count >= GOLD_WORD_BITS; count -= GOLD_WORD_BITS, from += 8, to += 8) {
        uint64_t word;
        memcpy(&word, from, sizeof word);
        word ^= __builtin_bswap64(gold_next_word(&moving));
        memcpy(to, &word, sizeof word);
    }
    if (count > 0) {
        const uint64_t word = gold_next_bits(&moving, (unsigned)count),
                       used = ~(UINT64_MAX >> count);
        for (size_t i = 0; 8 * i < count; i++)
            to[i] = (uint8_t)((from[i] ^ word >> (56 - 8 * i)) & used >> (56 - 8 * i));
    }
    *sequence = moving;
}

SIMD_DEFINE(bit_kernels) = {.copy = copy, .scramble = scramble};
