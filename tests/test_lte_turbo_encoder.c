#include <stdlib.h>
#include <string.h>

#include "support.h"

enum { LONGEST_CODE = SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K) };

Test(lte_sizes, are_those_of_the_standard) {
    FILE *table = open_shared("lte/qpp.csv");
    char line[64];
    cr_assert(fgets(line, sizeof line, table));
    size_t previous = 0, sizes = 0;
    for (char *field; (field = fgets(line, sizeof line, table)); sizes++) {
        const size_t k = strtoul(field, &field, 10);
        uint32_t f1, f2;
        ASSERT_OK(softbit_lte_qpp(&f1, &f2, k));
        cr_expect_eq(f1, strtoul(field + 1, &field, 10), "K = %zu", k);
        cr_expect_eq(f2, strtoul(field + 1, &field, 10), "K = %zu", k);
        for (size_t n = previous + 1; n < k; n++) {
            cr_assert(softbit_lte_k_at_least(n) == k && softbit_lte_k_at_most(n) == previous);
            ASSERT_STATUS(softbit_lte_qpp(&f1, &f2, n), SOFTBIT_ERR_BLOCK_SIZE);
        }
        cr_assert(softbit_lte_k_at_least(k) == k && softbit_lte_k_at_most(k) == k);
        previous = k;
    }
    cr_expect_eq(sizes, 188);
    cr_expect(softbit_lte_k_at_least(6145) == 0 && softbit_lte_k_at_most(SIZE_MAX) == 6144);
    fclose(table);
}

/* Appends the hexadecimal field after the next comma to `bits`, and returns the new length. */
static size_t read_field(uint8_t *bits, size_t length, char **line) {
    for (++*line; strchr(",\r\n", **line) == NULL; ++*line) {
        const unsigned long digit = strtoul((char[]){**line, 0}, NULL, 16);
        for (int place = 3; place >= 0; place--)
            set_bit(bits, length++, digit >> place & 1);
    }
    return length;
}

Test(lte_encoder, matches_published_codewords) {
    FILE *table = open_shared("lte/encoder.csv");
    static char line[8192];
    cr_assert(fgets(line, sizeof line, table));
    size_t blocks = 0;
    for (char *field; (field = fgets(line, sizeof line, table)); blocks++) {
        uint8_t bits[SOFTBIT_LTE_MAX_K / 8] = {0}, want[LONGEST_CODE] = {0}, got[LONGEST_CODE];
        const size_t k = strtoul(field, &field, 10);
        cr_assert_eq(read_field(bits, 0, &field), k);
        for (size_t stream = 0; stream < 3; stream++)
            read_field(want, stream * (k + 4), &field);
        ASSERT_OK(softbit_ref_lte_turbo_encode(got, bits, k));
        cr_expect_arr_eq(got, want, SOFTBIT_LTE_CODE_BYTES(k), "K = %zu", k);
        FOR_EACH_BACKEND (backend) {
            memset(got, 0xA5, sizeof got);
            ASSERT_OK(softbit_lte_turbo_encode(backend, got, bits, k));
            cr_expect_arr_eq(got, want, SOFTBIT_LTE_CODE_BYTES(k), "K = %zu", k);
        }
    }
    cr_expect_gt(blocks, 0);
    fclose(table);
}

Test(lte_encoder, spreads_the_tails_over_the_streams_as_the_standard_does) {
    enum { K = 48 };
    /* x0 z1 x0' z1', then z0 x2 z0' x2', then x1 z2 x1' z2': TS 36.212, 5.1.3.2.2 */
    static const uint8_t tails[3][4] = {{0, 1, 1, 0}, {1, 0, 0, 1}, {1, 0, 1, 1}};
    uint8_t bits[K / 8] = {0xFF}, want[SOFTBIT_LTE_CODE_BYTES(K)], got[sizeof want];
    ASSERT_OK(softbit_ref_lte_turbo_encode(want, bits, K));
    for (size_t stream = 0; stream < 3; stream++)
        for (size_t i = 0; i < 4; i++)
            cr_expect_eq(get_bit(want, stream * (K + 4) + K + i), tails[stream][i]);
    FOR_EACH_BACKEND (backend) {
        ASSERT_OK(softbit_lte_turbo_encode(backend, got, bits, K));
        cr_expect_arr_eq(got, want, sizeof want);
    }
}

Test(lte_encoder, reads_through_the_permutation_and_not_its_inverse) {
    enum { K = 40, SECOND_READ = 3 + 10, D2 = 2 * (K + 4) };
    uint8_t bits[K / 8] = {0}, code[SOFTBIT_LTE_CODE_BYTES(K)];
    set_bit(bits, SECOND_READ, 1);
    ASSERT_OK(softbit_lte_turbo_encode(best_backend(), code, bits, K));
    cr_expect_eq(code[D2 / 8], 0x79); /* a 0, then the impulse response 1111001 */
}

Test(lte_encoder, refuses_bad_arguments) {
    uint8_t bits[8] = {0}, code[32];
    ASSERT_STATUS(softbit_lte_turbo_encode(best_backend(), code, bits, 44), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_lte_turbo_encode(best_backend(), code, bits, 0), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_lte_turbo_encode(NULL, code, bits, 40), SOFTBIT_ERR_NULL);
    ASSERT_STATUS(softbit_ref_lte_turbo_encode(code, bits, 44), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_ref_lte_turbo_encode(code, NULL, 40), SOFTBIT_ERR_NULL);
}
