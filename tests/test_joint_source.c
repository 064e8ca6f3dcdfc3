#include <math.h>
#include <softbit/ref/joint_source.h>
#include <string.h>

#include "../ref/receivers/joint_source/pass.h"
#include "links/stimuli/source_codes.h"
#include "support.h"

/* ---- The joint trellis against a sum over all bit sequences ---- */

enum { STEPS = 9 };

/* The probability that a stream of words starts with these bits, from the table alone. */
static double chance_of(const softbit_source_code *code, const uint8_t *bits) {
    double reached[STEPS] = {1}, total = 0;
    for (size_t start = 0; start < STEPS; start++)
        for (const softbit_source_word *word = code->words; word < code->words + code->word_count;
             word++) {
            bool fits = true;
            for (size_t i = 0; i < word->length && start + i < STEPS; i++)
                fits = fits && bits[start + i] == (word->bits >> (word->length - 1 - i) & 1);
            double *sum = start + word->length < STEPS ? &reached[start + word->length] : &total;
            *sum += fits * reached[start] * word->probability;
        }
    return total;
}

typedef struct {
    double input[STEPS], parity[STEPS], tail[6];
} received;

/* Runs the encoder of TS 36.212 figure 5.1.3-2. */
static double likelihood_of(const received *llr, const uint8_t *bits) {
    int d1 = 0, d2 = 0, d3 = 0;
    double cost = 0;
    for (size_t t = 0; t < STEPS + 3; t++) {
        const int input = t < STEPS ? bits[t] : d2 ^ d3, fed = input ^ d2 ^ d3,
                  parity = fed ^ d1 ^ d3;
        cost += t < STEPS
                    ? input * llr->input[t] + parity * llr->parity[t]
                    : input * llr->tail[2 * (t - STEPS)] + parity * llr->tail[2 * (t - STEPS) + 1];
        d3 = d2, d2 = d1, d1 = fed;
    }
    return exp(-cost);
}

static void compare_with_enumeration(rng *random, softbit_source_code code,
                                     softbit_algorithm algorithm) {
    received llr;
    for (size_t i = 0; i < STEPS; i++) {
        llr.input[i] = 2 * rng_gaussian(random);
        llr.parity[i] = 2 * rng_gaussian(random);
        llr.tail[i % 6] = 2 * rng_gaussian(random);
    }
    double given[STEPS][2] = {{0}}, extrinsic[STEPS];
    for (unsigned value = 0; value < 1U << STEPS; value++) {
        uint8_t bits[STEPS];
        for (size_t i = 0; i < STEPS; i++)
            bits[i] = value >> i & 1;
        const double weight = chance_of(&code, bits) * likelihood_of(&llr, bits);
        for (size_t i = 0; i < STEPS; i++) {
            double *sum = &given[i][bits[i]];
            *sum = algorithm == SOFTBIT_LOGMAP ? *sum + weight : fmax(*sum, weight);
        }
    }

    const softbit_joint_source_config config = {.size = sizeof config, .k = 40, .source = code};
    softbit_ref_joint_source_receiver *receiver;
    ASSERT_OK(softbit_ref_joint_source_receiver_create(&receiver, &config));
    ASSERT_OK(softbit_ref_joint_source_pass(receiver, extrinsic, llr.input, llr.parity, llr.tail,
                                            STEPS, algorithm));
    softbit_ref_joint_source_receiver_destroy(receiver);
    for (size_t i = 0; i < STEPS; i++) {
        const double want = log(given[i][0] / given[i][1]) - llr.input[i];
        cr_assert(extrinsic[i] == want || fabs(extrinsic[i] - want) < 1e-9, "%g for %g",
                  extrinsic[i], want);
    }
}

/* Floats that sum to 1 exactly. */
static void round_probabilities(softbit_source_word *words, size_t count) {
    words[0].probability = 1;
    for (size_t i = 1; i < count; i++) {
        words[i].probability = fmaxf(floorf(words[i].probability * 0x1p23F), 1) / 0x1p23F;
        words[0].probability -= words[i].probability;
    }
}

Test(joint_source, the_reference_sums_over_all_sequences_of_words) {
    rng random = {1};
    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    for (size_t nodes = 0; nodes <= 20; nodes++) {
        memcpy(words, reversible_code.words, reversible_code.word_count * sizeof *words);
        const softbit_source_code code =
            nodes ? random_source_code(&random, words, nodes)
                  : (softbit_source_code){words, reversible_code.word_count};
        round_probabilities(words, code.word_count);
        compare_with_enumeration(&random, code, SOFTBIT_LOGMAP);
        compare_with_enumeration(&random, code, SOFTBIT_MAXLOG);
    }
}

/* ---- Words and symbols ---- */

Test(joint_source, words_are_cut_off_and_read_back) {
    const uint8_t symbols[] = {4, 0, 3, 2, 1, 4}, strayed[] = {0xB4}; /* 1011 is no word; 01 00 */
    uint8_t bits[3], parsed[20];
    size_t count;
    ASSERT_OK(softbit_source_encode(bits, &count, symbols, &reversible_code, 6, 18));
    cr_assert_eq(count, 18);
    cr_assert_arr_eq(bits, ((uint8_t[]){0x91, 0x5B, 0x00}), 3); /* 10010 00 1010 11 01 100 */
    ASSERT_OK(softbit_source_decode(parsed, &count, bits, &reversible_code, 5, 13));
    cr_assert_eq(count, 4);
    cr_assert_arr_eq(parsed, symbols + 1, 4);
    ASSERT_OK(softbit_source_decode(parsed, &count, strayed, &reversible_code, 0, 8));
    cr_assert(count == 3 && parsed[0] == SOFTBIT_SOURCE_NO_SYMBOL && parsed[1] == 1 &&
              parsed[2] == 0);
    ASSERT_STATUS(softbit_source_encode(bits, &count, (uint8_t[]){5}, &reversible_code, 1, 18),
                  SOFTBIT_ERR_RANGE);
}

Test(joint_source, levenshtein_distances) {
    const struct {
        const char *a, *b;
        size_t distance;
    } cases[] = {{"kitten", "sitting", 3},
                 {"", "abc", 3},
                 {"abcd", "", 4},
                 {"abcdef", "bcdefa", 2},
                 {"same", "same", 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t distance;
        ASSERT_OK(softbit_ref_levenshtein(&distance, (const uint8_t *)cases[i].a,
                                          (const uint8_t *)cases[i].b, strlen(cases[i].a),
                                          strlen(cases[i].b)));
        cr_assert_eq(distance, cases[i].distance, "%s", cases[i].a);
    }
}

Test(joint_source, each_fault_is_refused_by_name) {
    const struct {
        softbit_source_word words[2];
        softbit_status status;
    } cases[] = {
        {{{0x1, 1, 0.5F}, {0x2, 2, 0.5F}}, SOFTBIT_ERR_NOT_PREFIX_FREE},
        {{{0x2, 2, 0.5F}, {0x1, 1, 0.5F}}, SOFTBIT_ERR_NOT_PREFIX_FREE},
        {{{0x2, 2, 0.5F}, {0x2, 2, 0.5F}}, SOFTBIT_ERR_NOT_PREFIX_FREE},
        {{{0, 1, 0.5F}, {1, 1, 0.499F}}, SOFTBIT_ERR_PROBABILITIES},
        {{{0, 1, 1.5F}, {1, 1, -0.5F}}, SOFTBIT_ERR_PROBABILITIES},
        {{{0, 1, 1}, {1, 1, NAN}}, SOFTBIT_ERR_PROBABILITIES},
        {{{0, 0, 0.5F}, {1, 1, 0.5F}}, SOFTBIT_ERR_SOURCE_CODE},
        {{{0, 1, 0.5F}, {3, 1, 0.5F}}, SOFTBIT_ERR_SOURCE_CODE},
        {{{0, 32, 0.5F}, {3, 2, 0.5F}}, SOFTBIT_ERR_SOURCE_CODE},
        {{{0, 32, 0.5F}, {1, 1, 0.5F}}, SOFTBIT_OK},
    };
    size_t bytes;
    softbit_joint_source_config config = {.size = sizeof config, .k = 40};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        config.source = (softbit_source_code){cases[i].words, 2};
        softbit_ref_joint_source_receiver *reference;
        ASSERT_STATUS(softbit_joint_source_receiver_size(&bytes, &config), cases[i].status);
        ASSERT_STATUS(softbit_ref_joint_source_receiver_create(&reference, &config),
                      cases[i].status);
        softbit_ref_joint_source_receiver_destroy(reference);
    }
    config.modulation = SOFTBIT_QAM256;
    ASSERT_STATUS(softbit_joint_source_receiver_size(&bytes, &config), SOFTBIT_ERR_MODULATION);
    config.k = 41;
    ASSERT_STATUS(softbit_joint_source_transmitter_size(&bytes, &config), SOFTBIT_ERR_BLOCK_SIZE);
}

/* ---- The mappings ---- */

enum { K = 1008, LENGTH = SOFTBIT_LTE_CODE_BITS(K) };

/* The labels of the samples that are sent, as LLRs. */
static void sent_labels(softbit_llr *llr, const uint8_t *bits, softbit_modulation modulation,
                        softbit_bit_mapping mapping) {
    const softbit_joint_source_config config = {
        .size = sizeof config, .k = K, .modulation = modulation, .mapping = mapping};
    const softbit_constellation constellation = {.modulation = modulation};
    softbit_joint_source_transmitter *transmitter;
    softbit_cf32 samples[LENGTH];
    ASSERT_OK(softbit_joint_source_transmitter_create(&transmitter, &config));
    ASSERT_OK(softbit_joint_source_transmit_cf32(transmitter, samples, bits));
    softbit_joint_source_transmitter_destroy(transmitter);
    ASSERT_OK(softbit_demap_cf32(best_backend(), llr, samples, LENGTH / modulation, &constellation,
                                 1e-4F, NULL));
}

Test(joint_source, the_standard_mapping_is_lte_rate_matching) {
    rng random = {2};
    uint8_t bits[K / 8], codeword[SOFTBIT_LTE_CODE_BYTES(K)], matched[sizeof codeword];
    softbit_llr llr[LENGTH];
    rng_bytes(&random, bits, sizeof bits);
    ASSERT_OK(softbit_ref_lte_turbo_encode(codeword, bits, K));
    ASSERT_OK(softbit_lte_rate_match(best_backend(), matched, codeword,
                                     &(softbit_lte_code_block){.k = K, .sent_bits = LENGTH}));
    sent_labels(llr, bits, SOFTBIT_QAM64, SOFTBIT_MAPPING_STANDARD);
    for (size_t i = 0; i < LENGTH; i++)
        cr_assert_eq(llr[i] < 0, get_bit(matched, i));
}

Test(joint_source, prioritised_systematic_bits_are_the_first_signs) {
    uint8_t ones[K / 8];
    softbit_llr llr[LENGTH];
    memset(ones, 0xFF, sizeof ones);
    for (size_t bits = SOFTBIT_QPSK; bits <= SOFTBIT_QAM64; bits += 2) {
        sent_labels(llr, ones, (softbit_modulation)bits, SOFTBIT_MAPPING_PRIORITISED);
        for (size_t symbol = 0; symbol < K / 2; symbol++)
            cr_assert(llr[bits * symbol] < 0 && llr[bits * symbol + 1] < 0);
    }
}

/* ---- The receiver ---- */

Test(joint_source, a_clean_block_stops_at_once_and_silence_never_does) {
    const softbit_joint_source_config config = {
        .size = sizeof config, .k = K, .source = reversible_code};
    rng random = {3};
    uint8_t bits[K / 8], decided[K / 8];
    softbit_llr llr[LENGTH];
    ASSERT_OK(random_words(&random, bits, K, &reversible_code));
    sent_labels(llr, bits, SOFTBIT_QAM16, SOFTBIT_MAPPING_STANDARD);
    softbit_joint_source_receiver *receiver;
    softbit_turbo_result result;
    ASSERT_OK(softbit_joint_source_receiver_create(&receiver, &config));
    for (softbit_algorithm algorithm = SOFTBIT_SCALED; algorithm <= SOFTBIT_LOGMAP; algorithm++) {
        const softbit_joint_source_options options = {sizeof options, algorithm, 0};
        ASSERT_OK(softbit_joint_source_decode(receiver, decided, NULL, &result, llr, &options));
        cr_assert_arr_eq(decided, bits, sizeof bits);
        cr_assert_eq(result.half_iterations, algorithm == SOFTBIT_SCALED ? 1 : 24);
    }
    memset(llr, 0, sizeof llr);
    ASSERT_OK(softbit_joint_source_decode(receiver, decided, NULL, &result, llr, NULL));
    cr_assert(!result.stopped);
    softbit_joint_source_receiver_destroy(receiver);
}

Test(joint_source, the_macros_bound_the_sizes) {
    rng random = {4};
    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    for (uint32_t k = SOFTBIT_LTE_MIN_K; k > 0; k = (uint32_t)softbit_lte_k_at_least(k + k / 8))
        FOR_EACH_BACKEND (backend) {
            const size_t nodes = rng_below(&random, SOFTBIT_SOURCE_MAX_NODES + 1);
            softbit_joint_source_config config = {
                .size = sizeof config, .isa = softbit_backend_isa(backend), .k = k};
            if (nodes > 0)
                config.source = random_source_code(&random, words, nodes);
            size_t bytes;
            ASSERT_OK(softbit_joint_source_receiver_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_JOINT_SOURCE_RECEIVER_BYTES(k, nodes));
            ASSERT_OK(softbit_joint_source_transmitter_size(&bytes, &config));
            cr_assert_leq(bytes, SOFTBIT_JOINT_SOURCE_TRANSMITTER_BYTES(k));
        }
}
