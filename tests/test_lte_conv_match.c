#include <string.h>

#include "support.h"

enum { K = 40, SENT = 144 };

/* The codeword of 0x0123456789, and what other implementations send of it. */
static const uint8_t streams[3][K / 8] = {
    {0x0d, 0x42, 0x6b, 0xac, 0x38}, {0xc5, 0xda, 0xd3, 0x34, 0xc0}, {0x75, 0xec, 0x8f, 0xce, 0x49}};
static const uint8_t sent[SENT / 8] = {0xa2, 0x82, 0x64, 0x3d, 0xb4, 0xba, 0xb8, 0x6b, 0xc1,
                                       0x14, 0xdf, 0x84, 0x7e, 0x76, 0x4c, 0xa2, 0x82, 0x64};

static unsigned code_bit(size_t i) { return get_bit(streams[i % 3], i / 3); }

Test(lte_conv_match, gives_the_check_values) {
    uint8_t code[3 * K / 8] = {0}, bits[SENT / 8];
    for (size_t i = 0; i < 8 * sizeof code; i++)
        set_bit(code, i, code_bit(i));
    for (size_t count = SENT / 2; count <= SENT; count *= 2) {
        ASSERT_OK(softbit_ref_lte_conv_rate_match(bits, code, K, count));
        cr_assert_arr_eq(bits, sent, count / 8);
        FOR_EACH_BACKEND (backend) {
            memset(bits, 0xFF, sizeof bits);
            ASSERT_OK(softbit_lte_conv_rate_match(backend, bits, code, K, count));
            cr_assert_arr_eq(bits, sent, count / 8);
        }
    }
}

Test(lte_conv_match, repeats_add_up) {
    softbit_llr llr[SENT], code[3 * K];
    for (size_t i = 0; i < SENT; i++)
        llr[i] = get_bit(sent, i) ? -1 : 1;
    FOR_EACH_BACKEND (backend) {
        ASSERT_OK(softbit_lte_conv_rate_dematch(backend, code, llr, K, SENT));
        int total = 0;
        for (size_t i = 0; i < COUNT_OF(code); i++) {
            const int agreeing = code_bit(i) ? -code[i] : code[i];
            cr_assert(agreeing == 1 || agreeing == 2);
            total += agreeing;
        }
        cr_assert_eq(total, SENT);
        ASSERT_STATUS(softbit_lte_conv_rate_dematch(backend, code, llr, 0, SENT),
                      SOFTBIT_ERR_RANGE);
    }
}
