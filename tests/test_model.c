/* The model of a user's hardware. tests/cli/test_hardware.py has a decoder written from the docs.
 */
#include <math.h>
#include <string.h>

#include "links/stimuli/ldpc_codes.h"
#include "links/stimuli/turbo_codes.h"
#include "support.h"

#define FILE_OF(...) "{\"format\": \"softbit-arithmetic\", \"version\": 1, " #__VA_ARGS__ "}"

static softbit_ref_hardware *hardware_of(const char *text) {
    softbit_ref_hardware *hardware;
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    cr_assert_eq(softbit_ref_hardware_create(&hardware, message, text), SOFTBIT_OK, "%s", message);
    return hardware;
}

static softbit_ref_model *turbo_model(const char *text, const softbit_turbo_code *code) {
    softbit_ref_hardware *hardware = hardware_of(text);
    softbit_ref_model *model;
    char message[SOFTBIT_REF_MESSAGE_BYTES];
    cr_assert_eq(softbit_ref_model_create_turbo(&model, message, hardware, code), SOFTBIT_OK, "%s",
                 message);
    softbit_ref_hardware_destroy(hardware);
    return model;
}

static softbit_turbo_code standard_code(softbit_turbo_standard standard, uint32_t k) {
    return (softbit_turbo_code){.size = sizeof(softbit_turbo_code), .standard = standard, .k = k};
}

/* ---- The presets ---- */

enum { BLOCKS = 11 }; /* more than one batch */

typedef struct {
    pool buffers;
    size_t k, length, soft_count;
    softbit_llr *llr, *soft;
    uint8_t *bits;
    softbit_turbo_result results[BLOCKS];
} trial;

/* Noisy, clean, punctured, faded and extreme blocks, at several scales. */
static void draw_llrs(rng *random, softbit_llr *llr, const uint8_t *codeword, size_t length,
                      size_t block) {
    rng_bpsk_llrs(random, llr, codeword, length, -5 + (double)(block % 4) * 2);
    for (size_t i = 0; i < length; i++) {
        const int faded = block % 5 == 3 && i / 50 % 2 ? llr[i] / 8 : llr[i];
        llr[i] = (softbit_llr)(block % 5 == 2 && i % 2 ? 0 : faded * (block % 3 ? 1 : 37));
    }
    if (block == BLOCKS - 1)
        rng_extremes(random, llr, length);
}

static void make_room(trial *t) {
    t->llr = POOL_BUFFER(&t->buffers, softbit_llr, BLOCKS * t->length);
    t->soft = POOL_BUFFER(&t->buffers, softbit_llr, BLOCKS * t->soft_count);
    t->bits = POOL_BUFFER(&t->buffers, uint8_t, BLOCKS * bytes_for_bits(t->k));
}

static void start_trial(trial *t, rng *random, const softbit_turbo_code *code) {
    t->k = t->soft_count = code->k;
    ASSERT_OK(softbit_turbo_code_length(&t->length, code));
    make_room(t);
    uint8_t *codeword = POOL_BUFFER(&t->buffers, uint8_t, bytes_for_bits(t->length));
    for (size_t block = 0; block < BLOCKS; block++) {
        rng_bytes(random, t->bits, bytes_for_bits(t->k));
        ASSERT_OK(softbit_ref_turbo_encode(codeword, t->bits, code));
        draw_llrs(random, t->llr + block * t->length, codeword, t->length, block);
    }
}

/* The trial holds the kernel's outputs. */
static void expect_the_same(trial *t, softbit_ref_model *model, const char *preset,
                            softbit_stop stop) {
    double *nats = POOL_BUFFER(&t->buffers, double, BLOCKS * t->length);
    double *soft = POOL_BUFFER(&t->buffers, double, BLOCKS * t->soft_count);
    uint8_t *bits = POOL_BUFFER(&t->buffers, uint8_t, BLOCKS * bytes_for_bits(t->k));
    softbit_turbo_result results[BLOCKS];
    ASSERT_OK(softbit_ref_llr_to_nats(nats, t->llr, BLOCKS * t->length));
    const softbit_ref_model_options options = {sizeof options, .iterations = 6, .stop = stop};
    ASSERT_OK(softbit_ref_model_decode(model, bits, soft, results, nats, BLOCKS, &options));
    size_t i = 0;
    while (i < BLOCKS * t->soft_count && soft[i] * SOFTBIT_LLR_PER_NAT == t->soft[i])
        i++;
    cr_assert_eq(i, BLOCKS * t->soft_count, "%s, K = %zu: block %zu differs at bit %zu", preset,
                 t->k, i / t->soft_count, i % t->soft_count);
    cr_assert_arr_eq(bits, t->bits, BLOCKS * bytes_for_bits(t->k));
    for (size_t block = 0; block < BLOCKS; block++) {
        cr_assert_eq(results[block].iterations, t->results[block].iterations);
        cr_assert_eq(results[block].half_iterations, t->results[block].half_iterations);
        cr_assert_eq(results[block].weakest_llr, t->results[block].weakest_llr);
        cr_assert_eq(results[block].stopped, t->results[block].stopped);
    }
    softbit_ref_model_destroy(model);
    pool_release(&t->buffers);
}

static void expect_turbo_preset(trial *t, const char *preset, const softbit_turbo_code *code,
                                softbit_stop stop) {
    char text[200];
    snprintf(text, sizeof text, FILE_OF("turbo" : {"preset" : "%s"}), preset);
    expect_the_same(t, turbo_model(text, code), preset, stop);
}

static void try_lte_preset(rng *random, const char *preset, uint32_t k) {
    const softbit_turbo_code code = standard_code(SOFTBIT_TURBO_LTE, k);
    const softbit_lte_turbo_decoder_config config = {sizeof config, .max_k = k,
                                                     .metric_bits = strstr(preset, "-8") ? 8 : 16};
    const softbit_turbo_options options = {
        .size = sizeof options,
        .algorithm = strstr(preset, "logmap") ? SOFTBIT_LOGMAP : SOFTBIT_SCALED,
        .iterations = 6,
        .stop = k % 16 ? SOFTBIT_STOP_AGREEMENT : SOFTBIT_STOP_NEVER};
    trial t = {0};
    start_trial(&t, random, &code);
    if (strstr(preset, "batch")) {
        softbit_lte_turbo_batch *batch;
        ASSERT_OK(softbit_lte_turbo_batch_create(&batch, &config));
        ASSERT_OK(softbit_lte_turbo_batch_decode(batch, t.bits, t.soft, t.results, t.llr, k, BLOCKS,
                                                 &options));
        softbit_lte_turbo_batch_destroy(batch);
    } else {
        softbit_lte_turbo_decoder *decoder;
        ASSERT_OK(softbit_lte_turbo_decoder_create(&decoder, &config));
        for (size_t i = 0; i < BLOCKS; i++)
            ASSERT_OK(softbit_lte_turbo_decode(decoder, t.bits + i * k / 8, t.soft + i * k,
                                               &t.results[i], t.llr + i * t.length, k, &options));
        softbit_lte_turbo_decoder_destroy(decoder);
    }
    expect_turbo_preset(&t, preset, &code, options.stop);
}

Test(model, the_lte_presets_equal_the_kernels) {
    static const char *const presets[] = {"lte-8",     "lte",         "lte-logmap",
                                          "lte-batch", "lte-batch-8", "lte-batch-logmap"};
    static const uint32_t sizes[] = {40, 104, 512, 1008, 2048, 6144};
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(presets); i++)
        for (size_t j = 0; j < COUNT_OF(sizes); j++)
            if (i > 0 || sizes[j] >= 2048)
                try_lte_preset(&random, presets[i], sizes[j]);
}

static void try_general_preset(rng *random, const softbit_turbo_code *code, uint32_t metric_bits) {
    const softbit_turbo_decoder_config config = {sizeof config, .metric_bits = metric_bits};
    const softbit_turbo_options options = {sizeof options, .iterations = 6};
    softbit_turbo_decoder *decoder;
    trial t = {0};
    start_trial(&t, random, code);
    ASSERT_OK(softbit_turbo_decoder_create(&decoder, code, &config));
    for (size_t i = 0; i < BLOCKS; i++)
        ASSERT_OK(softbit_turbo_decode(decoder, t.bits + i * bytes_for_bits(t.k), t.soft + i * t.k,
                                       &t.results[i], t.llr + i * t.length, &options));
    softbit_turbo_decoder_destroy(decoder);
    expect_turbo_preset(&t, metric_bits == 8 ? "turbo-8" : "turbo", code, options.stop);
}

Test(model, the_general_presets_equal_the_kernels) {
    rng random = {2};
    for (uint32_t bits = 8; bits <= 16; bits += 8) {
        for (int standard = SOFTBIT_TURBO_UMTS; standard <= SOFTBIT_TURBO_CCSDS_1_6; standard++) {
            const softbit_turbo_code code = standard_code((softbit_turbo_standard)standard, 1784);
            try_general_preset(&random, &code, bits);
        }
        for (uint32_t memory = 1; memory <= (bits == 8 ? 5 : 8); memory++) {
            pool buffers = {0};
            const softbit_turbo_constituent first = random_constituent(&random, memory);
            const softbit_turbo_constituent second = random_constituent(&random, 1 + memory / 2);
            const softbit_turbo_code code = random_turbo_code(
                &random, &buffers, bits == 8 ? 6200 : 500 - 50 * memory, first, second);
            try_general_preset(&random, &code, bits);
            pool_release(&buffers);
        }
    }
}

static softbit_ref_model *ldpc_model(const char *text, const softbit_ldpc_code *code) {
    softbit_ref_hardware *hardware = hardware_of(text);
    softbit_ref_model *model;
    ASSERT_OK(softbit_ref_model_create_ldpc(&model, NULL, hardware, code));
    softbit_ref_hardware_destroy(hardware);
    return model;
}

static void draw_ldpc_blocks(trial *t, rng *random, const softbit_ldpc_code *code) {
    ASSERT_OK(softbit_ldpc_code_sizes(&t->k, &t->length, &t->soft_count, code));
    make_room(t);
    uint8_t *codeword = POOL_BUFFER(&t->buffers, uint8_t, bytes_for_bits(t->length));
    for (size_t block = 0; block < BLOCKS; block++) {
        softbit_llr *llr = t->llr + block * t->length;
        rng_bytes(random, t->bits, bytes_for_bits(t->k));
        ASSERT_OK(softbit_ref_ldpc_encode(codeword, t->bits, code));
        draw_llrs(random, llr, codeword, t->length, block);
        memset(llr + t->k - (t->soft_count - t->length), 0, code->fillers * sizeof *llr);
    }
}

static void try_ldpc_preset(rng *random, const softbit_ldpc_code *code,
                            softbit_algorithm algorithm) {
    static const char *const presets[] = {"ldpc", "ldpc-maxlog", "ldpc-logmap"};
    const softbit_ldpc_options options = {sizeof options, algorithm, 6, SOFTBIT_STOP_PARITY};
    softbit_ldpc_decoder *decoder;
    softbit_ldpc_result results[BLOCKS];
    trial t = {0};
    draw_ldpc_blocks(&t, random, code);
    ASSERT_OK(softbit_ldpc_decoder_create(&decoder, code, NULL));
    ASSERT_OK(softbit_ldpc_decode(decoder, t.bits, t.soft, results, t.llr, code, BLOCKS, &options));
    softbit_ldpc_decoder_destroy(decoder);
    for (size_t i = 0; i < BLOCKS; i++)
        t.results[i] = (softbit_turbo_result){.iterations = results[i].iterations,
                                              .half_iterations = 2 * results[i].iterations,
                                              .weakest_llr = results[i].weakest_llr,
                                              .stopped = results[i].stopped};
    char text[200];
    snprintf(text, sizeof text, FILE_OF("ldpc" : {"preset" : "%s"}), presets[algorithm]);
    softbit_ref_model *model = ldpc_model(text, code);

    double *nats = POOL_BUFFER(&t.buffers, double, t.length);
    softbit_ref_model_stage stage;
    ASSERT_OK(softbit_ref_llr_to_nats(nats, t.llr, t.length));
    ASSERT_OK(softbit_ref_model_begin(model, nats));
    for (uint32_t i = 0; i < results[0].iterations; i++)
        ASSERT_OK(softbit_ref_model_step(model));
    ASSERT_OK(softbit_ref_model_read(model, &stage, "bits"));
    for (size_t i = 0; i < t.k; i++)
        cr_assert_eq(stage.words[i], (int)get_bit(t.bits, i));
    expect_the_same(&t, model, presets[algorithm], options.stop);
}

Test(model, the_ldpc_presets_equal_the_kernels) {
    rng random = {4};
    for (uint32_t graph = 0; graph <= 2; graph++)
        for (int algorithm = 0; algorithm <= SOFTBIT_LOGMAP; algorithm++) {
            pool buffers = {0};
            const softbit_ldpc_code code = graph ? random_nr_code(&random, graph, 10)
                                                 : random_ldpc_table(&random, &buffers, 21);
            try_ldpc_preset(&random, &code, (softbit_algorithm)algorithm);
            pool_release(&buffers);
        }
}

/* A block stops at the first iteration whose decisions are a codeword. */
Test(model, ldpc_blocks_stop_on_their_own_parity) {
    enum { MOST = 12 };
    const softbit_ldpc_code code = {.size = sizeof code, .graph = 2, .lifting = 8, .rows = 20};
    softbit_ref_model *model = ldpc_model(FILE_OF("ldpc"
                                                  : {
                                                      "step" : 0.25,
                                                      "channel_bits" : 6,
                                                      "posterior_bits" : 9,
                                                      "message_bits" : 6,
                                                      "offset" : 1,
                                                      "sign" : "positive-is-one"
                                                  }),
                                          &code);
    rng random = {5};
    trial t = {0};
    draw_ldpc_blocks(&t, &random, &code);
    double *nats = POOL_BUFFER(&t.buffers, double, BLOCKS *t.length);
    uint8_t *codeword = POOL_BUFFER(&t.buffers, uint8_t, bytes_for_bits(t.length));
    uint8_t *bits = POOL_BUFFER(&t.buffers, uint8_t, bytes_for_bits(t.k));
    const softbit_ref_model_options options = {sizeof options, MOST, SOFTBIT_STOP_PARITY};
    ASSERT_OK(softbit_ref_llr_to_nats(nats, t.llr, BLOCKS * t.length));
    ASSERT_OK(softbit_ref_model_decode(model, t.bits, NULL, t.results, nats, BLOCKS, &options));
    size_t stopped = 0;
    for (size_t block = 0; block < BLOCKS; block++) {
        ASSERT_OK(softbit_ref_model_begin(model, nats + block * t.length));
        uint32_t iterations = 0;
        bool holds = false;
        for (softbit_ref_model_stage stage; !holds && iterations < MOST; iterations++) {
            ASSERT_OK(softbit_ref_model_step(model));
            ASSERT_OK(softbit_ref_model_read(model, &stage, "posterior"));
            holds = true;
            for (size_t i = 0; i < t.k; i++) {
                set_bit(bits, i, stage.words[i] > 0);
                holds = holds && stage.words[i] != 0;
            }
            ASSERT_OK(softbit_ref_ldpc_encode(codeword, bits, &code));
            for (size_t i = 0; i < t.length; i++)
                holds =
                    holds && (stage.words[t.soft_count - t.length + i] > 0) == get_bit(codeword, i);
        }
        cr_assert(t.results[block].iterations == iterations && t.results[block].stopped == holds);
        cr_assert_arr_eq(t.bits + block * t.k / 8, bits, t.k / 8);
        stopped += holds;
    }
    cr_assert(stopped > 0 && stopped < BLOCKS);
    softbit_ref_model_destroy(model);
    pool_release(&t.buffers);
}

/* ---- The calls ---- */

static const char small[] = FILE_OF("turbo"
                                    : {
                                        "step" : 0.3,
                                        "channel_bits" : 6,
                                        "extrinsic_bits" : 7,
                                        "metric_bits" : 11,
                                        "scales" : [0.75],
                                        "rounding" : "floor",
                                        "channel_rounding" : "floor",
                                        "block_end" : "equal"
                                    });

static size_t copy_stage(int16_t *to, softbit_ref_model *model, const char *name) {
    softbit_ref_model_stage stage;
    ASSERT_OK(softbit_ref_model_read(model, &stage, name));
    memcpy(to, stage.words, stage.count * sizeof *to);
    return stage.count;
}

Test(model, a_constituent_alone_is_the_first_half_iteration) {
    enum { K = 40, LENGTH = 3 * K + 12 };
    const softbit_turbo_code code = standard_code(SOFTBIT_TURBO_LTE, K);
    softbit_ref_model *model = turbo_model(small, &code), *alone = turbo_model(small, &code);
    rng random = {3};
    int16_t words[LENGTH], want[8 * K], got[8 * K];
    double nats[LENGTH];
    for (size_t i = 0; i < LENGTH; i++) {
        words[i] = (int16_t)((int)rng_below(&random, 63) - 31);
        nats[i] = words[i] * 0.3;
    }
    ASSERT_OK(softbit_ref_model_begin(model, nats));
    cr_assert_eq(copy_stage(got, model, "channel"), LENGTH);
    cr_assert_arr_eq(got, words, sizeof words);
    ASSERT_OK(softbit_ref_model_step(model));
    ASSERT_OK(softbit_ref_model_constituent(alone, words, NULL, words + K + 4, NULL));
    static const char *const stages[] = {"alpha", "beta", "posterior", "extrinsic"};
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        const size_t count = copy_stage(want, model, stages[i]);
        cr_assert_eq(count, i < 2 ? 8 * K : K);
        copy_stage(got, alone, stages[i]);
        cr_assert_arr_eq(got, want, count * sizeof *got, "%s", stages[i]);
    }
    ASSERT_OK(softbit_ref_model_constituent(alone, words, words + 1, words + K + 4, NULL));
    copy_stage(got, alone, "siso_input");
    for (size_t i = 0; i < K; i++)
        cr_assert_eq(got[i], words[i] + words[i + 1]);
    words[5] = 32;
    ASSERT_STATUS(softbit_ref_model_constituent(alone, words, NULL, words + K + 4, NULL),
                  SOFTBIT_ERR_RANGE);
    softbit_ref_model_destroy(model);
    softbit_ref_model_destroy(alone);
}

/* A variance for each symbol takes it past its table. */
Test(model, a_demappers_table_has_its_exact_words) {
    enum { COUNT = 200 };
    softbit_ref_hardware *hardware = hardware_of(FILE_OF("demapper"
                                                         : {
                                                             "step" : 0.2,
                                                             "llr_bits" : 8,
                                                             "symbol_step" : 0.02,
                                                             "symbol_bits" : 7,
                                                             "symbol_min" : -64,
                                                             "algorithm" : "logmap"
                                                         }));
    rng random = {6};
    for (int bits = 2; bits <= SOFTBIT_MAX_BITS_PER_SYMBOL; bits += 2) {
        const softbit_constellation square = {.modulation = (softbit_modulation)bits};
        softbit_ref_model *model;
        ASSERT_OK(softbit_ref_model_create_demapper(&model, NULL, hardware, &square));
        for (int snr = 3; snr < 100; snr *= 10) {
            softbit_cf64 symbols[COUNT];
            double variances[COUNT], tabled[COUNT * SOFTBIT_MAX_BITS_PER_SYMBOL],
                exact[COUNT_OF(tabled)];
            for (size_t i = 0; i < COUNT; i++) {
                symbols[i] = (softbit_cf64){rng_gaussian(&random), rng_gaussian(&random)};
                variances[i] = 1.0 / snr;
            }
            const softbit_ref_demap_options each = {sizeof each, .variances = variances};
            ASSERT_OK(softbit_ref_model_demap(model, tabled, symbols, COUNT, 1.0 / snr, NULL));
            ASSERT_OK(softbit_ref_model_demap(model, exact, symbols, COUNT, 0, &each));
            cr_assert_arr_eq(tabled, exact, COUNT * (size_t)bits * sizeof *exact);
        }
        ASSERT_STATUS(softbit_ref_model_step(model), SOFTBIT_ERR_ARITHMETIC_CODE);
        softbit_ref_model_destroy(model);
    }
    softbit_ref_hardware_destroy(hardware);
}

Test(model, misuse_is_refused) {
    const softbit_turbo_code code = standard_code(SOFTBIT_TURBO_LTE, 40);
    softbit_ref_model *model = turbo_model(small, &code);
    softbit_ref_model_stage stage;
    double nats[132] = {0};
    uint8_t bits[5];
    ASSERT_STATUS(softbit_ref_model_step(model), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_STATUS(softbit_ref_model_read(model, &stage, "channel"), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_OK(softbit_ref_model_begin(model, nats));
    ASSERT_STATUS(softbit_ref_model_read(model, &stage, "alpha"), SOFTBIT_ERR_STAGE);
    ASSERT_OK(softbit_ref_model_step(model));
    ASSERT_STATUS(softbit_ref_model_read(model, &stage, "gamma"), SOFTBIT_ERR_STAGE);
    const softbit_ref_model_options parity = {sizeof parity, .stop = SOFTBIT_STOP_PARITY};
    ASSERT_STATUS(softbit_ref_model_decode(model, bits, NULL, NULL, nats, 1, &parity),
                  SOFTBIT_ERR_RANGE);
    nats[131] = NAN;
    ASSERT_STATUS(softbit_ref_model_decode(model, bits, NULL, NULL, nats, 1, NULL),
                  SOFTBIT_ERR_NAN);
    softbit_ref_model_destroy(model);
}

Test(model, a_file_that_is_cut_anywhere_is_refused_with_a_message) {
    for (size_t length = 0; length < strlen(small); length++) {
        char *text = calloc(length + 1, 1), message[SOFTBIT_REF_MESSAGE_BYTES];
        memcpy(text, small, length);
        softbit_ref_hardware *hardware;
        ASSERT_STATUS(softbit_ref_hardware_create(&hardware, message, text),
                      SOFTBIT_ERR_ARITHMETIC_FILE);
        cr_assert(!hardware && message[0]);
        free(text);
    }
}
