#include "links/stimuli/polar_codes.h"

#include <string.h>

#include "base/common.h"

softbit_polar_code random_polar_code(rng *random, uint8_t *frozen, size_t length) {
    static const uint32_t crcs[] = {0, 0, 6, 11, 16, 24};
    softbit_polar_code code = {.size = sizeof code, .length = (uint32_t)length, .frozen = frozen};
    size_t bits;
    do {
        softbit_polar_frozen_set(frozen, length, 1 + rng_below(random, code.length));
        const uint32_t kind = rng_below(random, 4);
        if (kind == 0)
            rng_bytes(random, frozen, length / 8);
        for (size_t i = 0; kind == 1 && i < 3; i++) {
            const size_t at = rng_below(random, code.length / 8);
            frozen[at] = rng_below(random, 2) ? 0xFF : 0;
        }
        code.crc_bits = crcs[rng_below(random, COUNT_OF(crcs))];
    } while (softbit_polar_payload_bits(&bits, &code) != SOFTBIT_OK);
    return code;
}

softbit_nr_control random_control_block(rng *random, softbit_nr_control_channel channel,
                                        uint32_t most_bits) {
    static const uint32_t beams[] = {4, 8, 64}, per_symbol[] = {1, 1, 2, 2, 4, 6, 8, 10};
    softbit_nr_control block = {.size = sizeof block, .channel = channel};
    block.c_init = rng_below(random, channel == SOFTBIT_NR_BCH ? 1008 : 1U << 31);
    block.unscrambled = rng_below(random, 8) == 0;
    block.rnti = rng_below(random, 1 << 16);
    block.ssb_max = beams[rng_below(random, COUNT_OF(beams))];
    block.ssb_index = rng_below(random, block.ssb_max);
    block.bits_per_symbol = per_symbol[rng_below(random, COUNT_OF(per_symbol))];
    do {
        block.payload_bits = channel == SOFTBIT_NR_BCH ? 32 : 1 + rng_below(random, most_bits);
        const uint32_t level = rng_below(random, 5);
        const uint32_t most_sent =
            level == 0 && rng_below(random, 2) ? 16385 : (block.payload_bits + 12) * (level + 2);
        const uint32_t symbols = rng_below(random, most_sent / block.bits_per_symbol + 1);
        block.sent_bits = channel == SOFTBIT_NR_BCH   ? 864
                          : channel == SOFTBIT_NR_DCI ? 108U << level
                                                      : symbols * block.bits_per_symbol;
    } while (softbit_nr_control_check(&block) != SOFTBIT_OK);
    return block;
}

void random_polar_llrs(rng *random, softbit_llr *llr, const uint8_t *sent, size_t count,
                       size_t payload_bits) {
    const uint32_t kind = rng_below(random, 12);
    if (kind == 0) {
        rng_extremes(random, llr, count);
        return;
    }
    /* Integers only, so that every C library draws the same values. */
    int32_t deviation = 1;
    while ((size_t)(deviation * deviation) * 5 * (payload_bits + 8) < 256 * count)
        deviation++;
    const int32_t gain = kind == 1 ? 0x8000 : 1 << rng_below(random, 12);
    const size_t heard = kind == 2 ? rng_below(random, (uint32_t)count) : count;
    for (size_t i = 0; i < count; i++) {
        const int32_t noisy = rng_noisy(random, get_bit(sent, i) ? -16 : 16, deviation);
        const int32_t x = i < heard ? noisy * gain / 4 : 0;
        llr[i] = (softbit_llr)(x > INT16_MAX ? INT16_MAX : x < INT16_MIN ? INT16_MIN : x);
    }
}
