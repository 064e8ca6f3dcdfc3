#include <math.h>
#include <stdlib.h>

#include "support.h"
#include "zlib_crc.h"

enum { LONGEST = 8920 };
static uint32_t p[LONGEST], inverse[LONGEST];

/* Continues a CRC over the permutation as little-endian uint16. */
static uint32_t checksum(uint32_t crc, size_t count) {
    for (size_t i = 0; i < count; i++)
        crc = zlib_crc_add(zlib_crc_add(crc, (uint8_t)p[i]), (uint8_t)(p[i] >> 8));
    return crc;
}

Test(interleaver, umts_has_its_check_value_over_every_size) {
    uint32_t crc = 0;
    for (size_t k = SOFTBIT_UMTS_MIN_K; k <= SOFTBIT_UMTS_MAX_K; k++) {
        ASSERT_OK(softbit_interleaver_umts(p, k));
        crc = checksum(crc, k);
        if (k == 481 || k == 530)
            cr_expect(p[0] == 478 && p[1] == 425 && p[2] == 372 && p[3] == 319);
    }
    cr_expect_eq(crc, 0x9938e3e9);
}

Test(interleaver, ccsds_has_its_check_values) {
    static const uint32_t crcs[][2] = {
        {1784, 0xc3c473c9}, {3568, 0xc37a0117}, {7136, 0x4de2c0d7}, {8920, 0x726b2525}};
    for (size_t i = 0; i < COUNT_OF(crcs); i++) {
        ASSERT_OK(softbit_interleaver_ccsds(p, crcs[i][0]));
        cr_expect_eq(checksum(0, crcs[i][0]), crcs[i][1]);
    }
}

Test(interleaver, a_seed_gives_one_permutation_for_ever) {
    ASSERT_OK(softbit_interleaver_random(p, 1000, 1));
    ASSERT_OK(softbit_interleaver_invert(inverse, p, 1000));
    cr_expect_eq(checksum(0, 1000), 0xa9f09ffd);
    ASSERT_OK(softbit_interleaver_s_random(p, 1000, 22, 1));
    cr_expect_eq(checksum(0, 1000), 0x9111ffca);
}

Test(interleaver, random_ones_are_equally_likely) {
    enum { DRAWS = 24000 };
    unsigned seen[256] = {0};
    for (uint64_t seed = 0; seed < DRAWS; seed++) {
        ASSERT_OK(softbit_interleaver_random(p, 4, seed));
        seen[p[0] << 6 | p[1] << 4 | p[2] << 2 | p[3]]++;
    }
    for (size_t i = 0; i < COUNT_OF(seen); i++)
        cr_expect(seen[i] == 0 || fabs(seen[i] - DRAWS / 24.) < 4 * sqrt(DRAWS / 24.));
}

Test(interleaver, s_random_reaches_the_largest_spread_that_it_takes) {
    for (size_t count = 9; count <= LONGEST; count += count < 300 ? 1 : 2155) {
        const size_t spread = (size_t)sqrt((double)count / 2);
        ASSERT_OK(softbit_interleaver_s_random(p, count, spread, count));
        ASSERT_OK(softbit_interleaver_invert(inverse, p, count));
        size_t too_close = 0;
        for (size_t i = 0; i < count; i++)
            for (size_t j = i + 1; j <= i + spread && j < count; j++)
                too_close += (size_t)abs((int)p[i] - (int)p[j]) <= spread;
        cr_assert_eq(too_close, 0);
        ASSERT_STATUS(softbit_interleaver_s_random(p, count, spread + 1, 1), SOFTBIT_ERR_SPREAD);
    }
}

Test(interleaver, moves_bits_and_llrs) {
    const uint32_t order[] = {8, 0, 1, 2, 3, 4, 5, 6, 7};
    uint8_t bits[2];
    ASSERT_OK(softbit_interleave_bits(bits, (uint8_t[]){0x41, 0xFF}, order, 9));
    cr_expect(bits[0] == 0xA0 && bits[1] == 0x80);
    softbit_llr llr[3];
    ASSERT_OK(softbit_interleave_llr(llr, (softbit_llr[]){5, -6, 7}, (uint32_t[]){2, 0, 1}, 3));
    cr_expect(llr[0] == 7 && llr[1] == 5 && llr[2] == -6);
    ASSERT_STATUS(softbit_interleave_llr(llr, llr + 1, order, 1), SOFTBIT_ERR_PERMUTATION);
    ASSERT_STATUS(softbit_interleave_bits(bits, bits + 1, order, 8), SOFTBIT_ERR_PERMUTATION);
}

Test(interleaver, refuses_by_name) {
    ASSERT_STATUS(softbit_interleaver_umts(p, 39), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_interleaver_umts(p, 5115), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_interleaver_ccsds(p, 5352), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_interleaver_lte(p, 41), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_interleaver_random(p, SIZE_MAX, 1), SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_interleaver_random(NULL, 5, 1), SOFTBIT_ERR_NULL);
    ASSERT_STATUS(softbit_interleaver_s_random(p, 2, 1, 1), SOFTBIT_ERR_SPREAD);
    ASSERT_STATUS(softbit_interleaver_invert(p, (uint32_t[]){0, 1, 1}, 3), SOFTBIT_ERR_PERMUTATION);
    ASSERT_STATUS(softbit_interleaver_invert(p, (uint32_t[]){0, 1, 3}, 3), SOFTBIT_ERR_PERMUTATION);
}
