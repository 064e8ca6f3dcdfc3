#include <string.h>

#include "support.h"
#include "zlib_crc.h"

enum { LONGEST = 53544 };
static uint8_t bits[LONGEST / 8], codeword[LONGEST / 8];

static softbit_turbo_code standard(softbit_turbo_standard which, uint32_t k) {
    return (softbit_turbo_code){.size = sizeof(softbit_turbo_code), .standard = which, .k = k};
}

/* Encodes `bits` to `codeword` on both engines, and returns the length. */
static size_t encode(const softbit_turbo_code *code) {
    static uint8_t want[sizeof codeword];
    size_t length;
    softbit_turbo_encoder *encoder;
    ASSERT_OK(softbit_turbo_code_length(&length, code));
    ASSERT_OK(softbit_turbo_encoder_create(&encoder, code));
    ASSERT_OK(softbit_turbo_encode(encoder, codeword, bits));
    softbit_turbo_encoder_destroy(encoder);
    ASSERT_OK(softbit_ref_turbo_encode(want, bits, code));
    cr_assert_arr_eq(codeword, want, bytes_for_bits(length));
    return length;
}

Test(turbo_code, ccsds_has_its_check_values_and_lengths) {
    static const uint32_t sizes[] = {1784, 8920, 3568, 7136}, bits_per_step[] = {2, 3, 4, 6};
    static const uint32_t crcs[2][4] = {{0x0699b88e, 0x82a1198c, 0x786e8595, 0xac7ee0cb},
                                        {0xa3bcf31b, 0x67182bf9, 0xce1e1514, 0xad21b7a0}};
    for (size_t i = 0; i < sizeof bits; i++)
        bits[i] = (uint8_t)(i + 1);
    for (size_t size = 0; size < COUNT_OF(sizes); size++)
        for (uint32_t rate = 0; rate < 4; rate++) {
            const softbit_turbo_code code = standard(SOFTBIT_TURBO_CCSDS_1_2 + rate, sizes[size]);
            const size_t length = encode(&code);
            cr_expect_eq(length, (sizes[size] + 4) * bits_per_step[rate]);
            uint32_t crc = 0;
            for (size_t i = 0; i < length; i++)
                crc = zlib_crc_add(crc, (uint8_t)get_bit(codeword, i));
            cr_expect(size >= COUNT_OF(crcs) || crc == crcs[size][rate]);
        }
}

Test(turbo_code, the_lte_preset_is_the_lte_encoder) {
    rng_bytes(&(rng){1}, bits, sizeof bits);
    for (size_t k = SOFTBIT_LTE_MIN_K; k; k = softbit_lte_k_at_least(k + 1)) {
        uint8_t want[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
        const softbit_turbo_code code = standard(SOFTBIT_TURBO_LTE, (uint32_t)k);
        cr_assert_eq(encode(&code), SOFTBIT_LTE_CODE_BITS(k));
        ASSERT_OK(softbit_lte_turbo_encode(best_backend(), want, bits, k));
        cr_assert_arr_eq(codeword, want, SOFTBIT_LTE_CODE_BYTES(k));
    }
}

/* x z z' for each step, then x z three times, then x' z' three times. Both encoders are LTE's, so
 * the first one's bits are in LTE's codeword of the block, and the second one's in that of the
 * interleaved block. */
Test(turbo_code, umts_has_the_order_of_its_standard) {
    enum { K = 488 };
    uint32_t permutation[K];
    uint8_t interleaved[K / 8], lte[2][SOFTBIT_LTE_CODE_BYTES(K)];
    rng_bytes(&(rng){2}, bits, K / 8);
    ASSERT_OK(softbit_interleaver_umts(permutation, K));
    ASSERT_OK(softbit_interleave_bits(interleaved, bits, permutation, K));
    ASSERT_OK(softbit_ref_lte_turbo_encode(lte[0], bits, K));
    ASSERT_OK(softbit_ref_lte_turbo_encode(lte[1], interleaved, K));

    const softbit_turbo_code code = standard(SOFTBIT_TURBO_UMTS, K);
    cr_assert_eq(encode(&code), 3 * K + 12);
    for (size_t t = 0; t < K; t++) {
        cr_assert_eq(get_bit(codeword, 3 * t), get_bit(bits, t));
        for (size_t e = 0; e < 2; e++)
            cr_assert_eq(get_bit(codeword, 3 * t + 1 + e), get_bit(lte[e], K + 4 + t));
    }
    for (size_t n = 0; n < 12; n++)
        cr_assert_eq(get_bit(codeword, 3 * K + n),
                     get_bit(lte[n / 6], n % 3 * (K + 4) + K + n % 6 / 3));
}

static const uint32_t reversal[] = {3, 2, 1, 0};
static const softbit_turbo_code small = {.size = sizeof small,
                                         .k = 4,
                                         .constituents = {{07, {05}, 0}, {07, {05}, 0}},
                                         .interleaver = reversal};

/* The input 1 1 needs the tail 1 0, for w = 1 0 0 0 and the parity 1 0 1 0. Reversed it is
 * 0 1 1 1, with w = 0 1 0 0 and the parity 0 1 0 1. */
Test(turbo_code, an_interleaved_tail_and_puncturing) {
    softbit_turbo_code code = small;
    code.k = 2;
    code.constituents[0].tail = SOFTBIT_TAIL_INTERLEAVED;
    code.constituents[1].tail = SOFTBIT_TAIL_NONE;
    code.puncturing = "1,10,01";
    bits[0] = 0xFF;
    cr_expect_eq(encode(&code), 8);
    cr_expect_eq(codeword[0], 0xFD); /* 11 11 11 01 */
    uint32_t order[8];
    ASSERT_OK(softbit_turbo_code_order(order, &code));
    cr_expect(order[1] == SOFTBIT_TURBO_BIT(0, 0, 1) && order[7] == SOFTBIT_TURBO_BIT(3, 1, 1));
}

#define ASSERT_REFUSED(change, status)                                                             \
    do {                                                                                           \
        softbit_turbo_code code = small;                                                           \
        softbit_turbo_encoder *encoder;                                                            \
        change;                                                                                    \
        ASSERT_STATUS(softbit_turbo_encoder_create(&encoder, &code), status);                      \
        ASSERT_STATUS(softbit_ref_turbo_encode(codeword, bits, &code), status);                    \
    } while (0)

Test(turbo_code, each_fault_is_refused_by_name) {
    const uint32_t twice[] = {0, 1, 2, 2}, past_the_tail = SOFTBIT_TURBO_BIT(6, 0, 0);
    const uint32_t second_parity = SOFTBIT_TURBO_BIT(0, 1, 2);
    ASSERT_REFUSED(code.size = 0, SOFTBIT_ERR_CONFIG_SIZE);
    ASSERT_REFUSED(code.k = 0, SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_REFUSED(code.k = SOFTBIT_TURBO_MAX_K + 1, SOFTBIT_ERR_TOO_LARGE);
    ASSERT_REFUSED(code.interleaver = twice, SOFTBIT_ERR_PERMUTATION);
    ASSERT_REFUSED(code.interleaver = NULL, SOFTBIT_ERR_NULL);
    ASSERT_REFUSED(code.standard = SOFTBIT_TURBO_UMTS, SOFTBIT_ERR_STANDARD);
    ASSERT_REFUSED(code = standard(7, 40), SOFTBIT_ERR_STANDARD);
    ASSERT_REFUSED(code = standard(SOFTBIT_TURBO_UMTS, 39), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_REFUSED(code = standard(SOFTBIT_TURBO_LTE, 41), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_REFUSED(code = standard(SOFTBIT_TURBO_CCSDS_1_4, 1785), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_REFUSED(code.constituents[0].feedback = 04, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[0].feedback = 01001, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[1].feedback = UINT32_MAX, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[1].parity[0] = 015, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[1].parity[0] = 0, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[1].parity[2] = 03, SOFTBIT_ERR_CONSTITUENT);
    ASSERT_REFUSED(code.constituents[0].tail = 3, SOFTBIT_ERR_TAIL);
    ASSERT_REFUSED(code.constituents[1].tail = SOFTBIT_TAIL_INTERLEAVED, SOFTBIT_ERR_TAIL);
    ASSERT_REFUSED(code.order_length = 1, SOFTBIT_ERR_ORDER);
    ASSERT_REFUSED((code.order_length = 1, code.order = &past_the_tail), SOFTBIT_ERR_ORDER);
    ASSERT_REFUSED((code.order_length = 1, code.order = &second_parity), SOFTBIT_ERR_ORDER);
    static const char *const patterns[] = {"",       "1,1",    "1,1,1,1",        "1,,1",
                                           "1,1,1,", "1,2,01", "1,1,1,1,1,1,1,1"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        ASSERT_REFUSED(code.puncturing = patterns[i], SOFTBIT_ERR_PUNCTURING);
}
