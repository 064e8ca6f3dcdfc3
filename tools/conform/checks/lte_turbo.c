#include <softbit/crc.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/lte_turbo.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/turbo.h"

static void encoder_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k; k = softbit_lte_k_at_least(k + 1)) {
        const size_t bytes = SOFTBIT_LTE_CODE_BYTES(k);
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes), *want = CHECK_BUFFER(run, uint8_t, bytes);
        rng_bytes(&run->random, bits, k / 8);
        rng_bytes(&run->random, got, bytes);
        CHECK_OK(run, softbit_lte_turbo_encode(run->backend, got, bits, k));
        CHECK_OK(run, softbit_ref_lte_turbo_encode(want, bits, k));
        CHECK(run, memcmp(got, want, bytes) == 0);
        check_end_case(run);
    }
}

/* A codeword whose block ends in its CRC24B, so that every stop rule can come to hold. */
static void draw_block(check_run *run, softbit_llr *llr, size_t k, input_kind kind) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
    uint8_t *code = CHECK_BUFFER(run, uint8_t, SOFTBIT_LTE_CODE_BYTES(k));
    uint32_t crc;
    rng_bytes(&run->random, bits, k / 8);
    CHECK_OK(run, softbit_crc(run->backend, &crc, bits, k - 24, SOFTBIT_CRC24B));
    for (size_t i = 0; i < 3; i++)
        bits[k / 8 - 1 - i] = (uint8_t)(crc >> 8 * i);
    CHECK_OK(run, softbit_lte_turbo_encode(run->backend, code, bits, k));
    turbo_draw_llrs(&run->random, llr, code, SOFTBIT_LTE_CODE_BITS(k), k, kind);
}

typedef struct {
    uint8_t *bits;
    softbit_llr *soft;
    softbit_turbo_result *results;
} outputs;

static outputs take_outputs(check_run *run, size_t k, size_t blocks) {
    outputs taken = {CHECK_BUFFER(run, uint8_t, blocks * k / 8), NULL, NULL};
    taken.soft = CHECK_BUFFER(run, softbit_llr, blocks * k);
    taken.results = CHECK_BUFFER(run, softbit_turbo_result, blocks);
    return taken;
}

static void compare(check_run *run, outputs got, const softbit_llr *llr, size_t k, size_t blocks,
                    const softbit_turbo_options *options, bool batch) {
    const size_t count = SOFTBIT_LTE_CODE_BITS(k);
    double *nats = CHECK_BUFFER(run, double, count), *soft = CHECK_BUFFER(run, double, k);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
    for (size_t block = 0; block < blocks; block++) {
        softbit_ref_turbo_arithmetic arithmetic;
        softbit_turbo_result want = {0}, result = got.results[block];
        CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr + block * count, count));
        CHECK_OK(run,
                 (batch ? softbit_ref_lte_turbo_batch_kernel_arithmetic
                        : softbit_ref_lte_turbo_kernel_arithmetic)(&arithmetic, nats, k, options));
        CHECK_OK(run,
                 softbit_ref_lte_turbo_decode(bits, soft, &want, nats, k, options, &arithmetic));

        check_llrs(run, got.soft + block * k, soft, k);
        CHECK(run, memcmp(got.bits + block * k / 8, bits, k / 8) == 0);
        CHECK(run,
              result.half_iterations == want.half_iterations && result.stopped == want.stopped);
        CHECK(run, result.weakest_llr == want.weakest_llr);
    }
}

static softbit_turbo_options draw_options(check_run *run, uint32_t iterations, bool logmap) {
    softbit_turbo_options options = {.size = sizeof options, .iterations = iterations};
    options.algorithm = logmap                       ? SOFTBIT_LOGMAP
                        : rng_below(&run->random, 3) ? SOFTBIT_SCALED
                                                     : SOFTBIT_MAXLOG;
    options.stop = (softbit_stop)rng_below(&run->random, SOFTBIT_STOP_AGREEMENT + 1);
    options.scale_q15 = rng_below(&run->random, 4) ? 0 : rng_below(&run->random, 1U << 15);
    return options;
}

static void one_block(check_run *run, size_t k, input_kind kind, uint32_t iterations, bool logmap) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, SOFTBIT_LTE_CODE_BITS(k));
    draw_block(run, llr, k, kind);
    const softbit_turbo_options options = draw_options(run, iterations, logmap);
    const outputs got = take_outputs(run, k, 1);

    const softbit_lte_turbo_decoder_config config = {sizeof config, run->isa, (uint32_t)k};
    softbit_lte_turbo_decoder *decoder;
    if (CHECK_OBJECT(run, softbit_lte_turbo_decoder, &decoder, &config) &&
        CHECK(run, run->object_bytes <= SOFTBIT_LTE_TURBO_DECODER_BYTES(k)) &&
        CHECK_OK(run, softbit_lte_turbo_decode(decoder, got.bits, got.soft, got.results, llr, k,
                                               &options)))
        compare(run, got, llr, k, 1, &options, false);
    check_end_case(run);
}

static void one_batch(check_run *run, size_t k, size_t blocks, uint32_t iterations, bool logmap) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * SOFTBIT_LTE_CODE_BITS(k));
    for (size_t block = 0; block < blocks; block++)
        draw_block(run, llr + block * SOFTBIT_LTE_CODE_BITS(k), k,
                   (input_kind)rng_below(&run->random, INPUT_KINDS));
    const softbit_turbo_options options = draw_options(run, iterations, logmap);
    const outputs got = take_outputs(run, k, blocks);

    const softbit_lte_turbo_decoder_config config = {sizeof config, run->isa, (uint32_t)k};
    softbit_lte_turbo_batch *batch;
    if (CHECK_OBJECT(run, softbit_lte_turbo_batch, &batch, &config) &&
        CHECK(run, run->object_bytes <= SOFTBIT_LTE_TURBO_BATCH_BYTES(k)) &&
        CHECK_OK(run, softbit_lte_turbo_batch_decode(batch, got.bits, got.soft, got.results, llr, k,
                                                     blocks, &options)))
        compare(run, got, llr, k, blocks, &options, true);
    check_end_case(run);
}

static void every_size_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k > 0; k = softbit_lte_k_at_least(k + 1))
        one_block(run, k, (input_kind)rng_below(&run->random, EXTREMES + 1), 2, false);
}

/* One size for each kind of window plan. */
static const size_t plan_sizes[] = {40, 56, 64, 144, 504, 512, 1008, 2112, 3136};

static void every_input(check_run *run, uint32_t iterations, bool logmap) {
    for (size_t i = 0; i < COUNT_OF(plan_sizes); i++)
        for (input_kind kind = 0; kind < INPUT_KINDS; kind++)
            one_block(run, plan_sizes[i], kind, iterations, logmap);
}

static void every_input_conforms(check_run *run) { every_input(run, 6, false); }

static void logmap_conforms(check_run *run) { every_input(run, 2, true); }

static void batches_conform(check_run *run) {
    static const size_t shapes[][2] = {{40, 1},   {40, 70},  {96, 33},  {104, 45}, {136, 20},
                                       {200, 20}, {288, 20}, {2016, 3}, {2048, 2}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        one_batch(run, shapes[i][0], shapes[i][1], 5, false);
        one_batch(run, shapes[i][0], shapes[i][1], 2, i % 2);
    }
}

const check lte_turbo_checks[] = {
    {"lte-turbo-decode", 0, every_size_conforms},
    {"lte-turbo-decode-extremes", 0, every_input_conforms},
    {"lte-turbo-decode-logmap", 0, logmap_conforms},
    {"lte-turbo-batch", 0, batches_conform},
    {"lte-turbo-encode", 0, encoder_conforms},
    {0},
};
