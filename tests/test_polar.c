#include <math.h>
#include <string.h>

#include "links/stimuli/polar_codes.h"
#include "support.h"

enum { MOST_N = SOFTBIT_POLAR_MAX_LENGTH };

static softbit_polar_code best_code(uint8_t *frozen, uint32_t length, size_t k, uint32_t crc_bits) {
    ASSERT_OK(softbit_polar_frozen_set(frozen, length, k));
    return (softbit_polar_code){sizeof(softbit_polar_code), length, frozen, crc_bits, 0};
}

static softbit_polar_decoder *any_decoder(const softbit_backend *backend) {
    const softbit_polar_decoder_config config = {.size = sizeof config,
                                                 .isa = softbit_backend_isa(backend),
                                                 .max_list = SOFTBIT_POLAR_MAX_LIST};
    softbit_polar_decoder *decoder;
    ASSERT_OK(softbit_polar_decoder_create(&decoder, &config));
    return decoder;
}

Test(polar, the_encoder_follows_the_definition) {
    rng random = {1};
    for (uint32_t length = 8; length <= MOST_N; length *= 2) {
        uint8_t frozen[MOST_N / 8], payload[MOST_N / 8], codeword[MOST_N / 8], u[MOST_N];
        softbit_polar_code code = random_polar_code(&random, frozen, length);
        code.crc_bits = 0;
        rng_bytes(&random, payload, sizeof payload);
        for (size_t i = 0, next = 0; i < length; i++)
            u[i] = get_bit(frozen, i) ? 0 : (uint8_t)get_bit(payload, next++);
        ASSERT_OK(softbit_polar_encode(best_backend(), codeword, payload, &code));
        for (size_t j = 0; j < length; j++) {
            unsigned sum = 0;
            for (size_t i = j; i < length; i++)
                sum ^= (i & j) == j && u[i];
            cr_assert_eq(get_bit(codeword, j), sum, "bit %zu of %u", j, length);
        }
    }
}

/* ---- Against exhaustive search ---- */

/* The payload, of up to 8 bits, whose codeword correlates best; or -1 if two do. */
static int likeliest_payload(const softbit_llr *llr, const softbit_polar_code *code, size_t bits) {
    int32_t best = INT32_MIN;
    int found = -1;
    for (unsigned number = 0; number >> bits == 0; number++) {
        const uint8_t payload = (uint8_t)(number << (8 - bits));
        uint8_t codeword[MOST_N / 8];
        ASSERT_OK(softbit_polar_encode(best_backend(), codeword, &payload, code));
        int32_t correlation = 0;
        for (size_t i = 0; i < code->length; i++)
            correlation += get_bit(codeword, i) ? -llr[i] : llr[i];
        found = correlation > best ? payload : correlation == best ? -1 : found;
        best = correlation > best ? correlation : best;
    }
    return found;
}

static softbit_polar_code scattered_code(rng *random, uint8_t *frozen, uint32_t length, size_t k,
                                         uint32_t crc_bits) {
    memset(frozen, 0xFF, length / 8);
    while (k > 0) {
        const size_t at = rng_below(random, length);
        k -= get_bit(frozen, at);
        set_bit(frozen, at, 0);
    }
    return (softbit_polar_code){sizeof(softbit_polar_code), length, frozen, crc_bits, 0};
}

Test(polar, with_a_full_list_the_reference_is_an_exhaustive_search) {
    rng random = {2};
    size_t compared = 0;
    for (uint32_t turn = 0; turn < 400; turn++) {
        const uint32_t length = 8U << turn % 4, crc_bits = length > 8 && turn % 5 == 0 ? 6 : 0;
        const size_t bits = 1 + rng_below(&random, crc_bits ? 4 : 8), k = bits + crc_bits;
        uint8_t frozen[8], payload;
        const softbit_polar_code code = turn % 3
                                            ? scattered_code(&random, frozen, length, k, crc_bits)
                                            : best_code(frozen, length, k, crc_bits);
        softbit_llr llr[64];
        double nats[64];
        for (size_t i = 0; i < length; i++)
            llr[i] = rng_noisy(&random, 0, 1000);
        softbit_ref_llr_to_nats(nats, llr, length);
        const softbit_polar_options options = {.size = sizeof options, .list = 1U << k};
        ASSERT_OK(softbit_ref_polar_decode(&payload, NULL, nats, &code, &options,
                                           SOFTBIT_REF_POLAR_IDEAL));
        const int wanted = likeliest_payload(llr, &code, bits);
        cr_assert(wanted < 0 || payload == wanted, "turn %u", turn);
        compared += wanted >= 0;
    }
    cr_assert_gt(compared, 390);
}

/* The LLRs are multiples of 8 at a level that the gain leaves exact. */
Test(polar, with_a_full_list_the_kernels_are_an_exhaustive_search) {
    FOR_EACH_BACKEND (backend) {
        softbit_polar_decoder *decoder = any_decoder(backend);
        rng random = {3};
        size_t compared = 0;
        for (uint32_t turn = 0; turn < 400; turn++) {
            const uint32_t length = 8U << turn % 4, bits = 1 + turn % 5;
            uint8_t frozen[8], payload;
            const softbit_polar_code code = scattered_code(&random, frozen, length, bits, 0);
            softbit_llr llr[64];
            for (size_t i = 0; i < length; i++)
                llr[i] = (softbit_llr)(8 * ((int)rng_below(&random, 15) - 7));
            const softbit_polar_options options = {.size = sizeof options, .list = 1U << bits};
            ASSERT_OK(softbit_polar_decode(decoder, &payload, NULL, llr, 1, &code, &options));
            const int wanted = likeliest_payload(llr, &code, bits);
            cr_assert(wanted < 0 || payload == wanted, "turn %u", turn);
            compared += wanted >= 0;
        }
        cr_assert_gt(compared, 300);
        softbit_polar_decoder_destroy(decoder);
    }
}

/* ---- Limits ---- */

Test(polar, clean_blocks_decode_at_both_ends_of_the_range) {
    static const softbit_llr levels[][2] = {{1, -1}, {INT16_MAX, INT16_MIN}, {32766, -32766}};
    static const size_t ks[] = {12, 512, MOST_N};
    FOR_EACH_BACKEND (backend) {
        softbit_polar_decoder *decoder = any_decoder(backend);
        rng random = {4};
        for (uint32_t turn = 0; turn < 54; turn++) {
            uint8_t frozen[MOST_N / 8], payload[MOST_N / 8], got[MOST_N / 8], codeword[MOST_N / 8];
            const size_t k = ks[turn / 3 % 3];
            const softbit_polar_code code = best_code(frozen, MOST_N, k, 11);
            rng_bytes(&random, payload, sizeof payload);
            ASSERT_OK(softbit_polar_encode(backend, codeword, payload, &code));
            softbit_llr llr[MOST_N];
            for (size_t i = 0; i < MOST_N; i++)
                llr[i] = levels[turn % 3][get_bit(codeword, i)];
            const softbit_polar_options options = {sizeof options, 1U << turn / 9, true};
            softbit_polar_result result;
            ASSERT_OK(softbit_polar_decode(decoder, got, &result, llr, 1, &code, &options));
            cr_assert(result.passed, "turn %u", turn);
            cr_assert_float_eq(result.detection, MOST_N, 0.01);
            for (size_t i = 0; i < k - 11; i++)
                cr_assert_eq(get_bit(got, i), get_bit(payload, i), "turn %u", turn);
        }
        softbit_polar_decoder_destroy(decoder);
    }
}

Test(polar, zeros_pass_only_if_they_were_heard) {
    enum { N = 128 };
    softbit_polar_decoder *decoder = any_decoder(best_backend());
    uint8_t frozen[N / 8], payload[N / 8];
    const softbit_polar_code code = best_code(frozen, N, 48, 11);
    for (uint32_t list = 1; list <= SOFTBIT_POLAR_MAX_LIST; list *= 2)
        for (size_t heard = 0; heard <= N; heard += N / 2) {
            softbit_llr llr[N] = {0};
            for (size_t i = 0; i < heard; i++)
                llr[i] = 20;
            const softbit_polar_options options = {.size = sizeof options, .list = list};
            softbit_polar_result result;
            ASSERT_OK(softbit_polar_decode(decoder, payload, &result, llr, 1, &code, &options));
            cr_assert_eq(result.passed, heard == N, "%zu heard, list %u", heard, list);
        }
    softbit_polar_decoder_destroy(decoder);
}

Test(polar, one_block_of_512_with_a_list_of_8_fits_48_kib) {
    cr_assert_leq(SOFTBIT_POLAR_DECODER_BYTES(512, 8, true), 48 * 1024 + SOFTBIT_RED_ZONE_BYTES);
    FOR_EACH_BACKEND (backend)
        for (uint32_t length = 8; length <= MOST_N; length *= 2)
            for (uint32_t turn = 0; turn < 2 * SOFTBIT_POLAR_MAX_LIST; turn++) {
                const softbit_polar_decoder_config config = {
                    sizeof config, softbit_backend_isa(backend), length, 1 + turn / 2, turn % 2};
                size_t bytes;
                ASSERT_OK(softbit_polar_decoder_size(&bytes, &config));
                cr_assert_leq(bytes, SOFTBIT_POLAR_DECODER_BYTES(length, 1 + turn / 2, turn % 2),
                              "N = %u, turn %u", length, turn);
            }
}

Test(polar, wrong_arguments_are_refused_by_name) {
    uint8_t frozen[MOST_N / 8], payload[MOST_N / 8];
    const softbit_llr llr[MOST_N] = {0};
    size_t bytes;
    ASSERT_STATUS(softbit_polar_frozen_set(frozen, 96, 8), SOFTBIT_ERR_POLAR_LENGTH);
    ASSERT_STATUS(softbit_polar_frozen_set(frozen, 2048, 8), SOFTBIT_ERR_POLAR_LENGTH);
    ASSERT_STATUS(softbit_polar_frozen_set(frozen, 64, 65), SOFTBIT_ERR_POLAR_PAYLOAD);
    softbit_polar_decoder_config config = {.size = sizeof config, .max_length = 64, .max_list = 33};
    ASSERT_STATUS(softbit_polar_decoder_size(&bytes, &config), SOFTBIT_ERR_LIST_SIZE);
    config.max_list = 4;
    softbit_polar_decoder *decoder;
    ASSERT_OK(softbit_polar_decoder_create(&decoder, &config));

    static const struct {
        uint32_t length, k, crc_bits, list;
        softbit_status status;
    } calls[] = {{64, 32, 0, 0, SOFTBIT_OK},
                 {128, 32, 0, 0, SOFTBIT_ERR_TOO_LARGE},
                 {64, 32, 0, 5, SOFTBIT_ERR_TOO_LARGE},
                 {64, 32, 0, 33, SOFTBIT_ERR_LIST_SIZE},
                 {64, 32, 8, 0, SOFTBIT_ERR_RANGE},
                 {64, 24, 24, 0, SOFTBIT_ERR_POLAR_PAYLOAD}};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        const softbit_polar_code code =
            best_code(frozen, calls[i].length, calls[i].k, calls[i].crc_bits);
        const softbit_polar_options options = {.size = sizeof options, .list = calls[i].list};
        ASSERT_STATUS(softbit_polar_decode(decoder, payload, NULL, llr, 1, &code, &options),
                      calls[i].status);
    }
    ASSERT_STATUS(softbit_polar_decode(decoder, payload, NULL, llr, 1, NULL, NULL),
                  SOFTBIT_ERR_NULL);
    softbit_polar_decoder_destroy(decoder);
}
