#include "ofdm/kernels.h"
#include "simd/int16.h"

enum { ROOT_HALF_Q12 = 2896 };

/* From the top V16_LANES bits of `word`. */
SIMD_INLINE v16 parts_of(uint64_t word) {
    static const int16_t bits[] = {
        INT16_MIN, 16384, 8192, 4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1,
        INT16_MIN, 16384, 8192, 4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1};
    const v16 words =
        v16_select(v16_less(v16_lane_numbers(), v16_splat(16)), v16_splat((int16_t)(word >> 48)),
                   v16_splat((int16_t)(word >> 32)));
    return v16_select(v16_equal(v16_and(words, v16_load(bits)), v16_zero()),
                      v16_splat(ROOT_HALF_Q12), v16_splat(-ROOT_HALF_Q12));
}

static void gold_qpsk(softbit_ci16 *pilots, size_t count, gold sequence) {
    int16_t *parts = (int16_t *)pilots;
    uint64_t word = 0;
    for (size_t i = 0; i < 2 * count; i += V16_LANES, word <<= V16_LANES) {
        if (i % GOLD_WORD_BITS == 0)
            word = gold_next_word(&sequence);
        if (i + V16_LANES <= 2 * count)
            v16_store(parts + i, parts_of(word));
        else
            v16_store_first(parts + i, parts_of(word), 2 * count - i);
    }
}

SIMD_DEFINE(pilot_kernels) = {gold_qpsk};
