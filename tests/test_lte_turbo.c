/* What the LTE turbo decoder promises, beyond equalling its reference. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

enum { MAX_K = SOFTBIT_LTE_MAX_K, MAX_LLRS = SOFTBIT_LTE_CODE_BITS(MAX_K) };

static uint8_t sent[MAX_K / 8], bits[MAX_K / 8];
static softbit_llr llr[MAX_LLRS], soft[MAX_K];

static void transmit(softbit_llr *to, size_t k, double ebn0_db, rng *random) {
    static uint8_t code[SOFTBIT_LTE_CODE_BYTES(MAX_K)];
    const size_t count = SOFTBIT_LTE_CODE_BITS(k);
    rng_bytes(random, sent, k / 8);
    ASSERT_OK(softbit_lte_turbo_encode(best_backend(), code, sent, k));
    rng_bpsk_llrs(random, to, code, count, ebn0_db + 10 * log10((double)k / (double)count));
}

static softbit_lte_turbo_decoder *decoder_on(const softbit_backend *backend, uint32_t metric_bits) {
    const softbit_lte_turbo_decoder_config config = {
        .size = sizeof config, .isa = softbit_backend_isa(backend), .metric_bits = metric_bits};
    softbit_lte_turbo_decoder *decoder;
    ASSERT_OK(softbit_lte_turbo_decoder_create(&decoder, &config));
    return decoder;
}

static bool decodes(softbit_lte_turbo_decoder *decoder, const softbit_llr *from, size_t k) {
    const softbit_turbo_options options = {.size = sizeof options, .iterations = 6};
    ASSERT_OK(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, from, k, &options));
    return memcmp(bits, sent, k / 8) == 0;
}

/* The general reference is checked against every codeword in test_turbo.c. */
Test(lte_decoder, the_reference_is_the_general_one) {
    enum { K = 104, COUNT = SOFTBIT_LTE_CODE_BITS(K) };
    const softbit_turbo_code code = {.size = sizeof code, .standard = SOFTBIT_TURBO_LTE, .k = K};
    softbit_ref_turbo_decoder *general;
    ASSERT_OK(softbit_ref_turbo_decoder_create(&general, &code));
    double nats[COUNT], got[K], want[K];
    transmit(llr, K, 0, &(rng){1});
    ASSERT_OK(softbit_ref_llr_to_nats(nats, llr, COUNT));
    for (softbit_algorithm algorithm = SOFTBIT_SCALED; algorithm <= SOFTBIT_LOGMAP; algorithm++) {
        const softbit_turbo_options options = {.size = sizeof options, .algorithm = algorithm};
        ASSERT_OK(softbit_ref_lte_turbo_decode(bits, got, NULL, nats, K, &options, NULL));
        ASSERT_OK(softbit_ref_turbo_decode(general, bits, want, NULL, nats, &options, NULL));
        for (size_t i = 0; i < K; i++)
            cr_assert_float_eq(got[i], want[i], 1e-9);
    }
    softbit_ref_turbo_decoder_destroy(general);
}

/* Near this point 0.05 dB multiplies the frame errors by 1.5. */
Test(lte_decoder, the_scale_of_the_llrs_does_not_matter) {
    enum { K = 512, COUNT = SOFTBIT_LTE_CODE_BITS(K) };
    softbit_lte_turbo_decoder *decoder = decoder_on(best_backend(), 16);
    static const double gains[] = {1, 0.5, 200};
    int errors[COUNT_OF(gains)] = {0};
    rng random = {2};
    for (int frame = 0; frame < 600; frame++) {
        transmit(llr, K, 0.7, &random);
        for (size_t g = 0; g < COUNT_OF(gains); g++) {
            softbit_llr scaled[COUNT];
            for (size_t i = 0; i < COUNT; i++)
                scaled[i] = (softbit_llr)lrint(fmax(INT16_MIN, fmin(INT16_MAX, llr[i] * gains[g])));
            errors[g] += !decodes(decoder, scaled, K);
        }
    }
    cr_assert(errors[0] > 30 && errors[0] < 120, "%d errors", errors[0]);
    cr_assert(errors[1] < 1.2 * errors[0] && errors[2] < 1.2 * errors[0], "%d, %d and %d errors",
              errors[0], errors[1], errors[2]);
    softbit_lte_turbo_decoder_destroy(decoder);
}

static void decode_full_scale_and_silence(uint32_t metric_bits) {
    FOR_EACH_BACKEND (backend) {
        softbit_lte_turbo_decoder *decoder = decoder_on(backend, metric_bits);
        for (size_t k = 40; k <= MAX_K; k = k < 1024 ? 1024 : k + 5120) {
            transmit(llr, k, 30, &(rng){3});
            for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS(k); i++)
                llr[i] = llr[i] < 0 ? INT16_MIN : INT16_MAX;
            cr_assert(decodes(decoder, llr, k));

            const softbit_turbo_options options = {.size = sizeof options,
                                                   .stop = SOFTBIT_STOP_CRC24A};
            for (int strong = 0; strong < 2; strong++) {
                softbit_turbo_result result;
                for (size_t i = 0; i < MAX_LLRS; i++)
                    llr[i] = strong ? INT16_MAX : 0;
                ASSERT_OK(softbit_lte_turbo_decode(decoder, bits, soft, &result, llr, k, &options));
                cr_assert_eq(result.stopped, strong);
                cr_assert_eq(result.iterations, strong ? 1U : 8U);
                for (size_t i = 0; i < k; i++)
                    cr_assert(strong ? soft[i] > 0 : soft[i] == 0);
            }
        }
        softbit_lte_turbo_decoder_destroy(decoder);
    }
}

Test(lte_decoder, full_scale_blocks_decode_and_silence_never_passes) {
    decode_full_scale_and_silence(16);
    decode_full_scale_and_silence(8);
}

/* Between the two decodings come other sizes, scales and algorithms, which take other kernels. */
static void decode_between_others(uint32_t metric_bits, softbit_algorithm other_algorithm) {
    static const size_t sizes[] = {40, 504, 1024, 2112, 6144};
    static uint8_t memory[SOFTBIT_LTE_TURBO_DECODER_BYTES(MAX_K)];
    static softbit_llr noise[MAX_LLRS], first[MAX_K];
    cr_assert_leq(sizeof memory, (128 << 10) + SOFTBIT_RED_ZONE_BYTES);
    rng random = {4};
    FOR_EACH_BACKEND (backend)
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                             .isa = softbit_backend_isa(backend),
                                                             .metric_bits = metric_bits};
            softbit_turbo_options options = {.size = sizeof options, .iterations = 2};
            softbit_lte_turbo_decoder *decoder;
            transmit(llr, sizes[i], 0, &random);
            memset(memory, 0, sizeof memory);
            ASSERT_OK(softbit_lte_turbo_decoder_init(&decoder, memory, sizeof memory, &config));
            ASSERT_OK(
                softbit_lte_turbo_decode(decoder, bits, first, NULL, llr, sizes[i], &options));

            memset(memory, 0xA5, sizeof memory);
            ASSERT_OK(softbit_lte_turbo_decoder_init(&decoder, memory, sizeof memory, &config));
            for (size_t other = 0; other < 2 * COUNT_OF(sizes); other++) {
                ASSERT_OK(
                    softbit_lte_turbo_decode(decoder, bits, soft, NULL, llr, sizes[i], &options));
                cr_assert_arr_eq(soft, first, sizes[i] * sizeof *soft);
                rng_extremes(&random, noise, SOFTBIT_LTE_CODE_BITS(sizes[other / 2]));
                options.algorithm = other % 2 ? SOFTBIT_SCALED : other_algorithm;
                ASSERT_OK(softbit_lte_turbo_decode(decoder, bits, soft, NULL, noise,
                                                   sizes[other / 2], &options));
                options.algorithm = SOFTBIT_SCALED;
            }
        }
}

Test(lte_decoder, nothing_remains_of_its_memory_or_of_earlier_blocks) {
    decode_between_others(16, SOFTBIT_LOGMAP);
    decode_between_others(8, SOFTBIT_MAXLOG);
}

static void decode_together_and_alone(uint32_t metric_bits) {
    enum { K = 120, BLOCKS = 45, COUNT = SOFTBIT_LTE_CODE_BITS(K) };
    rng random = {5};
    for (size_t block = 0; block < BLOCKS; block++)
        transmit(llr + block * COUNT, K, (double)(block % 5), &random);
    for (size_t block = 0; block < BLOCKS; block += 3) /* punctured, for another warm-up */
        memset(llr + block * COUNT + K, 0, K * sizeof *llr);

    FOR_EACH_BACKEND (backend) {
        const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                         .isa = softbit_backend_isa(backend),
                                                         .max_k = K,
                                                         .metric_bits = metric_bits};
        const softbit_turbo_options options = {.size = sizeof options,
                                               .stop = SOFTBIT_STOP_AGREEMENT};
        softbit_lte_turbo_batch *batch;
        softbit_turbo_result results[BLOCKS], alone;
        softbit_llr soft_alone[K];
        ASSERT_OK(softbit_lte_turbo_batch_create(&batch, &config));
        ASSERT_OK(
            softbit_lte_turbo_batch_decode(batch, bits, soft, results, llr, K, BLOCKS, &options));
        cr_assert_arr_eq(bits + (BLOCKS - 1) * K / 8, sent, K / 8);
        for (size_t block = 0; block < BLOCKS; block++) {
            ASSERT_OK(softbit_lte_turbo_batch_decode(batch, bits, soft_alone, &alone,
                                                     llr + block * COUNT, K, 1, &options));
            cr_assert_arr_eq(soft_alone, soft + block * K, sizeof soft_alone);
            cr_assert_eq(alone.half_iterations, results[block].half_iterations);
        }
        ASSERT_OK(softbit_lte_turbo_batch_decode(batch, NULL, NULL, NULL, NULL, K, 0, NULL));
        ASSERT_STATUS(softbit_lte_turbo_batch_decode(batch, bits, NULL, NULL, llr, K + 8, 1, NULL),
                      SOFTBIT_ERR_TOO_LARGE);
        softbit_lte_turbo_batch_destroy(batch);
    }
}

Test(lte_decoder, a_block_of_a_batch_does_not_depend_on_the_others) {
    decode_together_and_alone(16);
    decode_together_and_alone(8);
}

Test(lte_decoder, the_macros_bound_the_sizes) {
    FOR_EACH_BACKEND (backend)
        for (uint32_t metric_bits = 8; metric_bits <= 16; metric_bits += 8)
            for (uint32_t k = SOFTBIT_LTE_MIN_K; k <= MAX_K; k += 8) {
                const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                                 .isa =
                                                                     softbit_backend_isa(backend),
                                                                 .max_k = k,
                                                                 .metric_bits = metric_bits};
                size_t bytes;
                ASSERT_OK(softbit_lte_turbo_decoder_size(&bytes, &config));
                cr_assert_leq(bytes, SOFTBIT_LTE_TURBO_DECODER_BYTES(k));
                cr_assert(metric_bits == 16 || bytes <= 80 << 10, "%zu bytes", bytes);
                ASSERT_OK(softbit_lte_turbo_batch_size(&bytes, &config));
                cr_assert_leq(bytes, SOFTBIT_LTE_TURBO_BATCH_BYTES(k));
            }
}

Test(lte_decoder, each_fault_is_refused_by_name) {
    softbit_lte_turbo_decoder_config config = {.size = sizeof config, .max_k = 39};
    softbit_lte_turbo_decoder *decoder;
    ASSERT_STATUS(softbit_lte_turbo_decoder_create(&decoder, &config), SOFTBIT_ERR_BLOCK_SIZE);
    config.max_k = 512;
    ASSERT_STATUS(softbit_lte_turbo_decoder_init(&decoder, bits, sizeof bits, &config),
                  SOFTBIT_ERR_MEMORY);
    ASSERT_OK(softbit_lte_turbo_decoder_create(&decoder, &config));
    ASSERT_STATUS(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, llr, 44, NULL),
                  SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, llr, 528, NULL),
                  SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, NULL, 40, NULL),
                  SOFTBIT_ERR_NULL);
    const softbit_turbo_options options = {.size = sizeof options, .iterations = 1001};
    ASSERT_STATUS(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, llr, 40, &options),
                  SOFTBIT_ERR_RANGE);
    softbit_lte_turbo_decoder_destroy(decoder);
}

Test(lte_decoder, other_widths_and_log_map_at_8_bits_are_refused) {
    softbit_lte_turbo_decoder_config config = {.size = sizeof config, .metric_bits = 12};
    softbit_lte_turbo_decoder *decoder;
    softbit_lte_turbo_batch *batch;
    ASSERT_STATUS(softbit_lte_turbo_decoder_create(&decoder, &config), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_lte_turbo_batch_create(&batch, &config), SOFTBIT_ERR_RANGE);
    config.metric_bits = 8;
    ASSERT_OK(softbit_lte_turbo_decoder_create(&decoder, &config));
    ASSERT_OK(softbit_lte_turbo_batch_create(&batch, &config));
    const softbit_turbo_options logmap = {.size = sizeof logmap, .algorithm = SOFTBIT_LOGMAP};
    ASSERT_STATUS(softbit_lte_turbo_decode(decoder, bits, NULL, NULL, llr, 40, &logmap),
                  SOFTBIT_ERR_ALGORITHM);
    ASSERT_STATUS(softbit_lte_turbo_batch_decode(batch, bits, NULL, NULL, llr, 40, 1, &logmap),
                  SOFTBIT_ERR_ALGORITHM);
    softbit_lte_turbo_decoder_destroy(decoder);
    softbit_lte_turbo_batch_destroy(batch);

    const double nats[SOFTBIT_LTE_CODE_BITS(40)] = {0};
    softbit_ref_turbo_arithmetic arithmetic;
    ASSERT_STATUS(softbit_ref_lte_turbo_arithmetic_for(&arithmetic, nats, 40, NULL, 12, true),
                  SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_ref_lte_turbo_arithmetic_for(&arithmetic, nats, 40, &logmap, 8, true),
                  SOFTBIT_ERR_ALGORITHM);
    ASSERT_OK(softbit_ref_lte_turbo_arithmetic_for(&arithmetic, nats, 40, NULL, 8, true));
    arithmetic.step = 0;
    ASSERT_STATUS(softbit_ref_lte_turbo_decode(bits, NULL, NULL, nats, 40, NULL, &arithmetic),
                  SOFTBIT_ERR_RANGE);
}
