#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "links/stimuli/trellises.h"
#include "support.h"

static const softbit_conv_code ccsds = {sizeof ccsds, 7, 0, {0171, 0133}};
static const softbit_conv_code lte = {sizeof lte, 7, 0, {0133, 0171, 0165}};
static const softbit_viterbi_options tail_biting = {.size = sizeof tail_biting,
                                                    .ends = SOFTBIT_TAIL_BITING};

/* ---- The reference ---- */

/* Tries every block from every start that the ends allow, by walking the trellis's branches. */
static unsigned likeliest_block(const softbit_conv_code *code, const double *llr, size_t k,
                                softbit_ends ends) {
    softbit_trellis trellis;
    softbit_branch branches[SOFTBIT_CONV_BRANCHES(9)];
    ASSERT_OK(softbit_conv_trellis(&trellis, branches, code));
    const size_t steps = k + (ends == SOFTBIT_TERMINATED ? code->constraint_length - 1 : 0);
    const bool any_start = ends == SOFTBIT_TAIL_BITING || ends == SOFTBIT_UNKNOWN_START;
    const bool closed = ends == SOFTBIT_TAIL_BITING || ends == SOFTBIT_TERMINATED;
    double best = -INFINITY;
    unsigned best_bits = 0;
    for (unsigned start = 0; start < (any_start ? trellis.states : 1); start++)
        for (unsigned path = 0; path < 1U << k; path++) {
            unsigned state = start, bits = 0;
            double score = 0;
            for (size_t t = 0; t < steps; t++) {
                const softbit_branch branch = branches[2 * state + (path >> t & 1)];
                for (size_t i = 0; i < trellis.code_bits; i++)
                    score += (branch.code >> i & 1 ? -1 : 1) * llr[t * trellis.code_bits + i];
                bits |= (unsigned)(t < k && branch.input) << t;
                state = branch.to;
            }
            if (score > best && (!closed || state == start)) {
                best = score;
                best_bits = bits;
            }
        }
    return best_bits;
}

Test(viterbi, the_reference_equals_exhaustive_search) {
    static const softbit_conv_code recursive = {sizeof recursive, 4, 013, {013, 015}};
    static const softbit_conv_code small = {sizeof small, 3, 0, {7, 5 | SOFTBIT_CONV_INVERTED}};
    const softbit_conv_code *codes[] = {&ccsds, &lte, &recursive, &small, &recursive};
    rng random = {1};
    for (size_t turn = 0; turn < 200; turn++) {
        const softbit_conv_code *code = codes[turn % COUNT_OF(codes)];
        const softbit_viterbi_options options = {.size = sizeof options, .ends = turn % 4};
        const size_t k = 8 + turn % 3;
        double llr[48];
        for (size_t i = 0; i < COUNT_OF(llr); i++)
            llr[i] = rng_gaussian(&random);
        uint8_t bits[2];
        ASSERT_OK(softbit_ref_viterbi_decode(bits, NULL, llr, code, k, &options));
        const unsigned expected = likeliest_block(code, llr, k, options.ends);
        for (size_t t = 0; t < k; t++)
            cr_assert_eq(get_bit(bits, t), expected >> t & 1, "turn %zu, bit %zu", turn, t);
    }
}

/* ---- Blocks ---- */

Test(viterbi, every_shape_equals_the_model) {
    enum { MOST_K = 150 };
    rng random = {1};
    for (uint32_t turn = 0; turn < 420; turn++) {
        const softbit_conv_code code = random_viterbi_code(&random, 3 + turn % 7);
        const softbit_viterbi_options options = {.size = sizeof options, .ends = turn % 4};
        const size_t k = 1 + rng_below(&random, turn % 3 ? 90 : MOST_K);
        uint8_t bits[MOST_K / 8 + 1], want[sizeof bits], codeword[MOST_K + 8];
        softbit_llr llr[8 * sizeof codeword];
        double nats[COUNT_OF(llr)];
        rng_bytes(&random, bits, sizeof bits);
        if (softbit_conv_encode(codeword, bits, &code, k, options.ends) != SOFTBIT_OK)
            continue;
        size_t length;
        ASSERT_OK(softbit_conv_code_length(&length, &code, k, options.ends));
        rng_bpsk_llrs(&random, llr, codeword, length, 2 - 10 * log10((double)length / (double)k));
        ASSERT_OK(softbit_ref_llr_to_nats(nats, llr, length));
        softbit_viterbi_result result, expected;
        ASSERT_OK(softbit_ref_viterbi_decode_bit_true(want, &expected, nats, &code, k, &options));
        FOR_EACH_BACKEND (backend) {
            const softbit_viterbi_config config = {sizeof config, softbit_backend_isa(backend),
                                                   (uint32_t)k};
            softbit_viterbi *decoder;
            ASSERT_OK(softbit_viterbi_create(&decoder, &code, &config));
            ASSERT_OK(softbit_viterbi_decode(decoder, bits, &result, llr, k, &options));
            softbit_viterbi_destroy(decoder);
            cr_assert_arr_eq(bits, want, bytes_for_bits(k), "turn %u", turn);
            cr_assert_arr_eq(&result, &expected, sizeof result, "turn %u", turn);
        }
    }
}

Test(viterbi, a_blind_search_finds_the_candidate_with_its_rnti) {
    enum { CANDIDATES = 6, FOUND = 4, SILENT = 1, RNTI = 0x4D2 };
    static const uint32_t k[CANDIDATES] = {43, 47, 43, 59, 47, 37};
    softbit_llr llr[3 * 300], *next = llr;
    rng random = {1};
    uint32_t flipped = 0;
    for (size_t i = 0; i < CANDIDATES; next += 3 * (size_t)k[i++]) {
        uint8_t bits[8], codeword[24];
        uint32_t crc;
        rng_bytes(&random, bits, sizeof bits);
        ASSERT_OK(softbit_crc(best_backend(), &crc, bits, k[i] - 16, SOFTBIT_CRC16));
        for (size_t bit = 0; i == FOUND && bit < 16; bit++)
            set_bit(bits, k[i] - 1 - bit, (crc ^ RNTI) >> bit & 1);
        ASSERT_OK(softbit_conv_encode(codeword, bits, &lte, k[i], SOFTBIT_TAIL_BITING));
        for (size_t bit = 0; bit < 3 * (size_t)k[i]; bit++) {
            const bool wrong = bit % 17 == 5;
            next[bit] = (softbit_llr)(i == SILENT ? 0 : get_bit(codeword, bit) != wrong ? -9 : 9);
            flipped += i == FOUND && wrong;
        }
    }
    const softbit_viterbi_options options = {sizeof options, SOFTBIT_TAIL_BITING, 1, SOFTBIT_CRC16};
    softbit_viterbi *decoder;
    softbit_viterbi_result results[CANDIDATES];
    uint8_t bits[8 * CANDIDATES];
    ASSERT_OK(softbit_viterbi_create(&decoder, &lte, NULL));
    ASSERT_OK(softbit_viterbi_decode_batch(decoder, bits, results, llr, k, CANDIDATES, &options));
    softbit_viterbi_destroy(decoder);
    for (size_t i = 0; i < CANDIDATES; i++)
        cr_assert_eq(results[i].crc_remainder == RNTI, i == FOUND);
    cr_assert_eq(results[FOUND].errors, flipped);
    cr_assert_eq(results[FOUND].received, 3 * k[FOUND]);
    cr_assert_eq(results[SILENT].crc_remainder, SOFTBIT_VITERBI_NO_CRC);
}

Test(viterbi, refusals_name_their_cause) {
    static const softbit_conv_code catastrophic = {sizeof catastrophic, 3, 0, {6, 5}};
    static const softbit_conv_code too_short = {sizeof too_short, 2, 0, {3, 1}};
    static const softbit_conv_code too_long = {sizeof too_long, 10, 0, {01167, 01545}};
    size_t bytes;
    ASSERT_STATUS(softbit_viterbi_size(&bytes, &catastrophic, NULL), SOFTBIT_ERR_CATASTROPHIC);
    ASSERT_STATUS(softbit_viterbi_size(&bytes, &too_short, NULL), SOFTBIT_ERR_VITERBI_LENGTH);
    ASSERT_STATUS(softbit_viterbi_size(&bytes, &too_long, NULL), SOFTBIT_ERR_VITERBI_LENGTH);

    const softbit_viterbi_config config = {.size = sizeof config, .max_k = 40};
    softbit_viterbi *decoder;
    softbit_conv_decoder *soft_decoder;
    const softbit_llr llr[123] = {0};
    const double nats[120] = {0};
    uint8_t bits[6];
    ASSERT_OK(softbit_viterbi_create(&decoder, &lte, &config));
    ASSERT_STATUS(softbit_viterbi_decode(decoder, bits, NULL, llr, 41, &tail_biting),
                  SOFTBIT_ERR_TOO_LARGE);
    softbit_viterbi_destroy(decoder);

    const softbit_conv_options unknown = {.size = sizeof unknown, .ends = SOFTBIT_UNKNOWN_START};
    ASSERT_OK(softbit_conv_decoder_create(&soft_decoder, &lte, NULL));
    ASSERT_STATUS(softbit_conv_decode(soft_decoder, bits, NULL, llr, 40, 1, &unknown),
                  SOFTBIT_ERR_ENDS);
    ASSERT_STATUS(softbit_ref_conv_decode(bits, NULL, nats, &lte, 40, &unknown), SOFTBIT_ERR_ENDS);
    softbit_conv_decoder_destroy(soft_decoder);
}

Test(viterbi, the_macros_cover_every_size) {
    for (uint32_t length = 3; length <= 9; length++)
        for (uint32_t n = 1; n <= 8; n++) {
            softbit_conv_code code = {.size = sizeof code, .constraint_length = length};
            for (uint32_t i = 0; i < n; i++)
                code.generators[i] = 1U << (length - 1) | (i > 0);
            size_t bytes;
            for (uint32_t k = 1; k < 100000; k += 1 + k / 16) {
                const softbit_viterbi_config config = {.size = sizeof config, .max_k = k};
                ASSERT_OK(softbit_viterbi_size(&bytes, &code, &config));
                cr_assert_leq(bytes, SOFTBIT_VITERBI_BYTES(length, n, k), "%u %u %u", length, n, k);
            }
            softbit_viterbi_stream_config deepest = {sizeof deepest, 0, 32, {UINT32_MAX, 1}};
            for (int punctured = 0; n > 1 && punctured < 2; punctured++) {
                ASSERT_OK(softbit_viterbi_stream_size(&bytes, &code, punctured ? &deepest : NULL));
                cr_assert_leq(bytes, SOFTBIT_VITERBI_STREAM_BYTES(length, n), "%u %u", length, n);
            }
        }
}
