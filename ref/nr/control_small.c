/* 3GPP TS 38.212 5.3.3, decoded by trying every word. */
#include "ref/nr/control_small.h"

#include <math.h>

#include "ref/polar/chain.h"

enum { X = 2, Y = 3 }; /* the placeholders */

static size_t period_of(const softbit_nr_control *block) {
    const size_t bits = block->payload_bits;
    return bits > 2 ? SMALL_LENGTH : (2 * bits - 1) * block->bits_per_symbol;
}

/* Bit i of the word d. */
static unsigned code_bit(const uint8_t *c, size_t i, const softbit_nr_control *block) {
    const size_t bits = block->payload_bits, per_symbol = block->bits_per_symbol;
    if (bits > 2) {
        unsigned sum = 0;
        for (size_t k = 0; k < bits; k++)
            sum ^= c[k] & softbit_nr_small_basis[i] >> (SMALL_MOST_BITS - 1 - k);
        return sum;
    }
    const size_t symbol = i / per_symbol, place = i % per_symbol;
    if (place >= 2)
        return X;
    if (bits == 1)
        return place == 0 ? c[0] : Y;
    const size_t which = per_symbol == 1 ? symbol : (2 * symbol + place) % 3;
    return which < 2 ? c[which] : c[0] ^ c[1];
}

void softbit_ref_nr_small_encode(uint8_t *sent, const uint8_t *payload, const uint8_t *flips,
                                 const softbit_nr_control *block) {
    uint8_t previous = 0;
    for (size_t i = 0; i < block->sent_bits; i++) {
        const unsigned bit = code_bit(payload, i % period_of(block), block);
        previous = sent[i] = bit == X ? 1 : bit == Y ? previous : (uint8_t)(bit ^ flips[i]);
    }
}

softbit_polar_result softbit_ref_nr_small_decode(uint8_t *payload, const double *llr,
                                                 const uint8_t *flips,
                                                 const softbit_nr_control *block) {
    const size_t bits = block->payload_bits, period = period_of(block);
    uint8_t word[SMALL_MOST_BITS] = {0};
    double sums[SMALL_LENGTH] = {0}, energy = 0, best = -INFINITY;
    for (size_t i = 0; i < block->sent_bits; i++) {
        const unsigned kind = code_bit(word, i % period, block);
        const size_t original = kind == Y ? i - 1 : i;
        if (kind != X) {
            sums[original % period] += flips[original] ? -llr[i] : llr[i];
            energy += llr[i] * llr[i];
        }
    }
    bool is_unique = false;
    for (unsigned number = 0; number >> bits == 0; number++) {
        for (size_t k = 0; k < bits; k++)
            word[k] = number >> k & 1;
        double correlation = 0;
        for (size_t i = 0; i < period; i++)
            correlation += code_bit(word, i, block) == 1 ? -sums[i] : sums[i];
        if (correlation < best)
            continue;
        is_unique = correlation > best;
        best = correlation;
        for (size_t k = 0; k < bits; k++)
            payload[k] = is_unique ? word[k] : 0;
    }
    return (softbit_polar_result){is_unique, ref_detection(best, energy)};
}
