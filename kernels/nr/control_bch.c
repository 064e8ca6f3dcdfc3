/* The interleaving and first scrambling of a BCH payload: 3GPP TS 38.212 7.1.1 and 7.1.2. */
#include "core/common.h"
#include "nr/control.h"
#include "transport/shared_gold.h"

static uint32_t bit_of_place(size_t place) { return 0x80000000U >> place; }

/* What is XORed onto the interleaved bits. It depends only on some that it leaves as they are. */
static uint32_t flips_for(uint32_t interleaved, const softbit_nr_control *block) {
    uint32_t scrambled_places = UINT32_MAX;
    size_t count = BCH_BITS;
    for (size_t i = BCH_THIRD_FRAME_BIT; i < BCH_BITS; i++)
        if (!bch_is_scrambled(i, block->ssb_max)) {
            scrambled_places ^= bit_of_place(bch_place(i));
            count--;
        }
    const size_t third = (interleaved & bit_of_place(bch_place(BCH_THIRD_FRAME_BIT))) != 0;
    const size_t second = (interleaved & bit_of_place(bch_place(BCH_SECOND_FRAME_BIT))) != 0;
    gold sequence = softbit_gold_from(block->c_init, (uint32_t)((2 * third + second) * count));
    uint32_t next = (uint32_t)(gold_next_word(&sequence) >> 32), flips = 0;
    for (size_t place = 0; place < BCH_BITS; place++)
        if (scrambled_places & bit_of_place(place)) {
            flips |= (next & bit_of_place(0)) >> place;
            next <<= 1;
        }
    return flips;
}

static uint32_t load_word(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static void store_word(uint8_t *bytes, uint32_t word) {
    for (size_t i = 0; i < BCH_BITS / 8; i++)
        bytes[i] = (uint8_t)(word >> (24 - 8 * i));
}

void softbit_nr_bch_scramble(uint8_t *scrambled, const uint8_t *payload,
                             const softbit_nr_control *block) {
    uint32_t interleaved = 0;
    for (size_t i = 0; i < BCH_BITS; i++)
        interleaved |= get_bit(payload, i) * bit_of_place(bch_place(i));
    store_word(scrambled, interleaved ^ flips_for(interleaved, block));
}

void softbit_nr_bch_descramble(uint8_t *payload, const uint8_t *scrambled,
                               const softbit_nr_control *block) {
    const uint32_t received = load_word(scrambled);
    const uint32_t interleaved = received ^ flips_for(received, block);
    uint32_t word = 0;
    for (size_t i = 0; i < BCH_BITS; i++)
        word = word << 1 | interleaved << bch_place(i) >> (BCH_BITS - 1);
    store_word(payload, word);
}
