#include "nr/control_small.h"

#include "core/common.h"
#include "polar/shared.h"
#include "transport/shared_gold.h"

/* What a sent bit carries, if not a code bit: a fixed 1, or the previous sent bit again. */
enum { PLACEHOLDER_X = SMALL_LENGTH, PLACEHOLDER_Y, LONGEST_PERIOD = SMALL_LENGTH };

/* One period of the sent bits. The code bits of 1 or 2 bits are c0, c1 and c0 ^ c1. */
typedef struct {
    uint8_t carries[LONGEST_PERIOD];
    size_t period;
} small_pattern;

static small_pattern pattern_of(const softbit_nr_control *block) {
    const size_t bits = block->payload_bits, per_symbol = block->bits_per_symbol;
    const size_t code_bits = bits == 1 ? 1 : 3, used = min_size(per_symbol, 2);
    small_pattern pattern = {.period = bits > 2 ? SMALL_LENGTH : code_bits * per_symbol};
    for (size_t i = 0; i < LONGEST_PERIOD; i++)
        pattern.carries[i] = bits > 2 ? (uint8_t)i : PLACEHOLDER_X;
    for (size_t i = 0; bits <= 2 && i < code_bits * used; i++)
        pattern.carries[i / used * per_symbol + i % used] =
            bits == 1 && i == 1 ? PLACEHOLDER_Y : (uint8_t)(i % 3);
    return pattern;
}

static unsigned code_bit(unsigned word, size_t i, size_t bits) {
    static const uint16_t two_bit_basis[] = {0x400, 0x200, 0x600};
    return (unsigned)__builtin_parity(word &
                                      (bits > 2 ? softbit_nr_small_basis : two_bit_basis)[i]);
}

/* The scrambler, bit by bit. */
typedef struct {
    gold sequence;
    uint64_t word;
    size_t count;
} bit_source;

static bit_source scrambler_of(const softbit_nr_control *block) {
    /* With both registers 0, the sequence stays 0. */
    return block->unscrambled ? (bit_source){.count = 0}
                              : (bit_source){.sequence = softbit_gold_start(block->c_init)};
}

static inline unsigned next_flip(bit_source *from) {
    from->word = from->count++ % GOLD_WORD_BITS ? from->word << 1 : gold_next_word(&from->sequence);
    return (unsigned)(from->word >> (GOLD_WORD_BITS - 1));
}

void softbit_nr_small_encode(uint8_t *sent, const uint8_t *payload,
                             const softbit_nr_control *block) {
    const size_t bits = block->payload_bits, count = block->sent_bits;
    const unsigned both = (unsigned)payload[0] << 8 | (bits > 8 ? payload[1] : 0);
    const unsigned word = both >> (16 - bits) << (SMALL_MOST_BITS - bits);
    const small_pattern pattern = pattern_of(block);
    bit_source scrambler = scrambler_of(block);
    unsigned byte = 0;
    for (size_t i = 0, phase = 0; i < count; i++) {
        const unsigned flip = next_flip(&scrambler), carries = pattern.carries[phase];
        byte = byte << 1 | (carries == PLACEHOLDER_X   ? 1
                            : carries == PLACEHOLDER_Y ? byte & 1
                                                       : code_bit(word, carries, bits) ^ flip);
        sent[i / 8] = (uint8_t)byte;
        phase = phase + 1 < pattern.period ? phase + 1 : 0;
    }
    sent[(count - 1) / 8] = (uint8_t)(byte << -count % 8);
}

/* Adds up the LLRs of each code bit, and returns their energy. */
static uint64_t fold_word(int32_t sums[SMALL_LENGTH], const softbit_llr *llr,
                          const softbit_nr_control *block) {
    const small_pattern pattern = pattern_of(block);
    bit_source scrambler = scrambler_of(block);
    uint64_t energy = 0;
    int32_t sign = 1;
    for (size_t i = 0, phase = 0; i < block->sent_bits; i++) {
        const unsigned flip = next_flip(&scrambler), carries = pattern.carries[phase];
        phase = phase + 1 < pattern.period ? phase + 1 : 0;
        if (carries == PLACEHOLDER_X)
            continue;
        sign = carries == PLACEHOLDER_Y ? sign : 1 - 2 * (int32_t)flip;
        sums[carries == PLACEHOLDER_Y ? 0 : carries] += sign * llr[i];
        energy += (uint32_t)(llr[i] * llr[i]);
    }
    return energy;
}

static small_ranking rank_shortest(const int32_t *sums, size_t bits) {
    small_ranking ranking = {0, 0, 0};
    for (unsigned word = 0; word >> SMALL_MOST_BITS == 0; word += 1U << (SMALL_MOST_BITS - bits)) {
        int32_t correlation = 0;
        for (size_t i = 0; i < 3; i++)
            correlation += code_bit(word, i, bits) ? -sums[i] : sums[i];
        rank_word(&ranking, correlation, word);
    }
    return ranking;
}

softbit_polar_result softbit_nr_small_decode(const softbit_backend *backend, uint8_t *payload,
                                             const softbit_llr *llr,
                                             const softbit_nr_control *block) {
    const size_t bits = block->payload_bits;
    int32_t sums[SMALL_LENGTH] = {0};
    const uint64_t energy = fold_word(sums, llr, block);
    const small_ranking ranking = bits > 2
                                      ? SIMD_PICK(nr_small_kernel, backend)->rank(sums, (int)bits)
                                      : rank_shortest(sums, bits);
    const bool is_unique = ranking.best > ranking.runner_up;
    const unsigned both = is_unique ? ranking.word << (16 - SMALL_MOST_BITS) : 0;
    payload[0] = (uint8_t)(both >> 8);
    if (bits > 8)
        payload[1] = (uint8_t)both;
    return (softbit_polar_result){is_unique, polar_detection(ranking.best, energy)};
}
