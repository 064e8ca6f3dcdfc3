#include <math.h>
#include <string.h>

#include "links/stimuli/trellises.h"
#include "support.h"

static const softbit_conv_code lte = {sizeof lte, 7, 0, {0133, 0171, 0165}};
static const softbit_conv_code rsc = {sizeof rsc, 5, 023, {023, 033}};

Test(convolutional, the_lte_code_has_its_check_values) {
    static const uint8_t bits[] = {0x01, 0x23, 0x45, 0x67, 0x89};
    static const uint64_t streams[] = {0x0d426bac38, 0xc5dad334c0, 0x75ec8fce49};
    uint8_t codewords[2][15];
    ASSERT_OK(softbit_conv_encode(codewords[0], bits, &lte, 40, SOFTBIT_TAIL_BITING));
    ASSERT_OK(softbit_ref_conv_encode(codewords[1], bits, &lte, 40, SOFTBIT_TAIL_BITING));
    for (size_t i = 0; i < 120; i++) {
        cr_assert_eq(get_bit(codewords[0], i), streams[i % 3] >> (39 - i / 3) & 1);
        cr_assert_eq(get_bit(codewords[1], i), get_bit(codewords[0], i));
    }
}

static void assert_round_trip(const softbit_conv_code *code, size_t k, softbit_ends ends,
                              softbit_llr amplitude, rng *random) {
    enum { MOST_K = 300 };
    uint8_t bits[MOST_K / 8 + 1], decided[sizeof bits], codeword[3 * sizeof bits + 3];
    softbit_llr llr[8 * sizeof codeword];
    size_t length;
    rng_bytes(random, bits, sizeof bits);
    ASSERT_OK(softbit_conv_code_length(&length, code, k, ends));
    ASSERT_OK(softbit_conv_encode(codeword, bits, code, k, ends));
    for (size_t i = 0; i < length; i++)
        llr[i] = (softbit_llr)(get_bit(codeword, i) ? -amplitude : amplitude);
    softbit_conv_decoder *decoder;
    ASSERT_OK(softbit_conv_decoder_create(&decoder, code, NULL));
    const softbit_conv_options options = {sizeof options, .ends = ends};
    ASSERT_OK(softbit_conv_decode(decoder, decided, NULL, llr, k, 1, &options));
    softbit_conv_decoder_destroy(decoder);
    for (size_t i = 0; i < k; i++)
        cr_assert_eq(get_bit(decided, i), get_bit(bits, i), "k = %zu, amplitude %d", k, amplitude);
}

Test(convolutional, clean_blocks_decode_at_any_amplitude_with_any_ends) {
    const softbit_conv_code codes[] = {
        {sizeof lte, 3, 0, {05, 07}}, rsc, lte, {sizeof lte, 9, 0, {0561, 0753}}};
    static const softbit_llr amplitudes[] = {1, 127, 5000, INT16_MAX - 1, INT16_MAX};
    rng random = {1};
    for (size_t c = 0; c < COUNT_OF(codes); c++)
        for (size_t a = 0; a < COUNT_OF(amplitudes); a++)
            for (int ends = 0; ends < 3; ends++)
                assert_round_trip(&codes[c], 17 + 30 * rng_below(&random, 10), (softbit_ends)ends,
                                  amplitudes[a], &random);
}

Test(convolutional, a_bad_code_or_size_is_refused_by_name) {
    static const struct {
        softbit_conv_code code;
        softbit_status status;
    } cases[] = {
        {{sizeof lte, 1, 0, {1}}, SOFTBIT_ERR_CONSTRAINT_LENGTH},
        {{sizeof lte, 10, 0, {1}}, SOFTBIT_ERR_CONSTRAINT_LENGTH},
        {{sizeof lte, 3, 0, {0}}, SOFTBIT_ERR_GENERATOR},
        {{sizeof lte, 3, 0, {5, 0, 7}}, SOFTBIT_ERR_GENERATOR},
        {{sizeof lte, 3, 0, {5, 017}}, SOFTBIT_ERR_GENERATOR},
        {{sizeof lte, 3, 3, {5, 7}}, SOFTBIT_ERR_FEEDBACK},
    };
    size_t size;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ASSERT_STATUS(softbit_conv_decoder_size(&size, &cases[i].code, NULL), cases[i].status);
    ASSERT_STATUS(softbit_conv_code_length(&size, &lte, 0, SOFTBIT_TERMINATED),
                  SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_conv_code_length(&size, &lte, SOFTBIT_CONV_MAX_K + 1, SOFTBIT_TERMINATED),
                  SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_conv_code_length(&size, &lte, 8, (softbit_ends)4), SOFTBIT_ERR_ENDS);
    uint8_t bits[4] = {0}, codeword[8];
    ASSERT_STATUS(softbit_conv_encode(codeword, bits, &rsc, 30, SOFTBIT_TAIL_BITING),
                  SOFTBIT_ERR_NO_TAIL_BITING); /* twice the feedback's period */
}

Test(convolutional, memory_stays_within_its_macro) {
    static const uint32_t sizes[] = {1, 40, 380, 505, 512, 1000000};
    rng random = {2};
    for (uint32_t turn = 0; turn < 200; turn++) {
        const softbit_conv_code code = random_conv_code(&random, 2 + turn % 8);
        size_t n, bytes;
        ASSERT_OK(softbit_conv_code_length(&n, &code, 1, SOFTBIT_TRUNCATED));
        FOR_EACH_BACKEND (backend)
            for (size_t i = 0; i < COUNT_OF(sizes); i++) {
                const softbit_conv_decoder_config config = {
                    sizeof config, softbit_backend_isa(backend), .max_k = sizes[i]};
                ASSERT_OK(softbit_conv_decoder_size(&bytes, &code, &config));
                cr_assert_leq(bytes,
                              SOFTBIT_CONV_DECODER_BYTES(code.constraint_length, n, sizes[i]));
            }
    }
}

/* ---- Error rates ---- */

typedef struct {
    double kernel, reference; /* wrong bits */
} error_counts;

static double count_errors(const uint8_t *a, const uint8_t *b, size_t k) {
    size_t errors = 0;
    for (size_t i = 0; i < k / 8; i++)
        errors += (size_t)__builtin_popcount(a[i] ^ b[i]);
    return (double)errors;
}

/* Terminated blocks, in Log-MAP. The reference, if wanted, gets the LLRs before they are rounded.
 */
static error_counts simulate(const softbit_conv_code *code, size_t k, size_t blocks, double ebn0_db,
                             bool with_reference) {
    const softbit_conv_options options = {sizeof options, .algorithm = SOFTBIT_LOGMAP};
    size_t length;
    ASSERT_OK(softbit_conv_code_length(&length, code, k, SOFTBIT_TERMINATED));
    const double mean = 4 * pow(10, ebn0_db / 10) * (double)k / (double)length;
    pool buffers = {0};
    uint8_t *bits = pool_take(&buffers, k / 8, 0), *decided = pool_take(&buffers, k / 8, 0);
    uint8_t *codeword = pool_take(&buffers, bytes_for_bits(length), 0);
    softbit_llr *llr = pool_take(&buffers, length * sizeof *llr, 0);
    double *nats = pool_take(&buffers, length * sizeof *nats, 0);
    softbit_conv_decoder *decoder;
    ASSERT_OK(softbit_conv_decoder_create(&decoder, code, NULL));
    rng random = {3};
    error_counts errors = {0};
    for (size_t block = 0; block < blocks; block++) {
        rng_bytes(&random, bits, k / 8);
        ASSERT_OK(softbit_conv_encode(codeword, bits, code, k, SOFTBIT_TERMINATED));
        for (size_t i = 0; i < length; i++) {
            nats[i] =
                (get_bit(codeword, i) ? -mean : mean) + sqrt(2 * mean) * rng_gaussian(&random);
            llr[i] = (softbit_llr)lrint(nats[i] * SOFTBIT_LLR_PER_NAT);
        }
        ASSERT_OK(softbit_conv_decode(decoder, decided, NULL, llr, k, 1, &options));
        errors.kernel += count_errors(decided, bits, k);
        if (with_reference) {
            ASSERT_OK(softbit_ref_conv_decode(decided, NULL, nats, code, k, &options));
            errors.reference += count_errors(decided, bits, k);
        }
    }
    softbit_conv_decoder_destroy(decoder);
    cr_assert(pool_release(&buffers));
    return errors;
}

/* The error rate falls by 26% in the next quarter of a dB, so 0.03 dB is 3.6%. */
Test(convolutional, log_map_is_within_three_hundredths_of_a_db_of_the_ideal_decoder) {
    const error_counts errors = simulate(&rsc, 1024, 150, 1, true);
    cr_assert_gt(errors.reference, 5000);
    cr_assert_lt(errors.kernel, 1.036 * errors.reference);
}

Test(convolutional, the_published_curve_is_met_or_beaten) {
    FILE *curves = open_shared("curves/aff3ct.csv");
    size_t points = 0;
    for (char line[200]; fgets(line, sizeof line, curves);) {
        char *field = strchr(line, ',');
        if (strncmp(line, "rsc-1024,", strlen("rsc-1024,")) != 0)
            continue;
        const double ebn0_db = strtod(field + 1, &field), frames = strtod(field + 1, &field);
        const double published = strtod(field + 1, NULL);
        if (fmod(ebn0_db, 1) != 0 || ebn0_db > 3)
            continue;
        /* Errors come in bursts, hence the 7. Both counts are random: allow three deviations. */
        const double errors = simulate(&rsc, 1024, (size_t)frames, ebn0_db, false).kernel;
        cr_assert_lt(errors, published + 3 * sqrt(2 * 7 * published), "%g dB: %g", ebn0_db, errors);
        cr_assert_gt(errors, 0.75 * published, "%g dB: too good to be that SNR", ebn0_db);
        points++;
    }
    fclose(curves);
    cr_assert_eq(points, 4);
}

/* At 4 dB the code leaves 2 wrong bits in 100,000. */
Test(convolutional, a_million_bits_decode_as_one_block) {
    const softbit_conv_code code = {sizeof code, 7, 0, {0171, 0133}};
    cr_assert_lt(simulate(&code, 1000000, 1, 4, false).kernel, 60);
}
