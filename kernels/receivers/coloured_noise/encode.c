#include "spec/coloured_noise/frame.h"

/* Bits on their way into bytes, from any position on. The bytes start as 0. */
static void put_bits(uint8_t *code, size_t at, unsigned bits, size_t count) {
    const uint32_t aligned = (uint32_t)bits << (24 - count - at % 8);
    for (size_t i = 0; 8 * i < at % 8 + count; i++)
        code[at / 8 + i] |= (uint8_t)(aligned >> (16 - 8 * i));
}

/* Bit i goes to bit 2i. */
static unsigned spread(unsigned byte) {
    byte = (byte | byte << 4) & 0x0F0F;
    byte = (byte | byte << 2) & 0x3333;
    return (byte | byte << 1) & 0x5555;
}

/* Up to eight steps at a time. Bit d of `w` is what the register took in d steps before the last.
 */
static void encode_constituent(uint8_t *code, const uint8_t *bits,
                               const softbit_coloured_noise_config *config, size_t constituent) {
    const size_t k = config->k, start = 2 * k * constituent;
    unsigned w = 0;
    for (size_t first = 0; first < k; first += 8) {
        const size_t count = min_size(8, k - first);
        unsigned systematic = 0;
        for (size_t t = first; t < first + count; t++) {
            const unsigned bit = get_bit(bits, constituent ? config->interleaver[t] : t);
            systematic = systematic << 1 | bit;
            w = w << 1 | ((bit ^ w ^ w >> 3) & 1);
        }
        const unsigned parity = (w ^ w >> 2 ^ w >> 3 ^ w >> 4) & ((1U << count) - 1);
        if (config->modulation == SOFTBIT_QPSK) {
            put_bits(code, start + 2 * first, spread(systematic) << 1 | spread(parity), 2 * count);
        } else {
            put_bits(code, start + first, systematic, count);
            put_bits(code, start + k + first, parity, count);
        }
    }
}

softbit_status softbit_coloured_noise_encode(uint8_t *codeword, const uint8_t *bits,
                                             const softbit_coloured_noise_config *config) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    softbit_coloured_noise_config known;
    TRY(softbit_coloured_read_config(&known, config));
    for (size_t t = 0; t < known.k; t++)
        if (known.interleaver[t] >= known.k)
            return SOFTBIT_ERR_PERMUTATION;
    memset(codeword, 0, bytes_for_bits(SOFTBIT_COLOURED_NOISE_CODE_BITS((size_t)known.k)));
    for (size_t constituent = 0; constituent < 2; constituent++)
        encode_constituent(codeword, bits, &known, constituent);
    return SOFTBIT_OK;
}
