#include <softbit/crc.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/lte_turbo.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/turbo.h"

/* More kinds of input: one for each warm-up longer than the usual, and LLRs of a step or two. */
enum { WARM_UP_32 = INPUT_KINDS, WARM_UP_48, WARM_UP_96, TINY, LTE_INPUT_KINDS };

static void draw_llrs(rng *random, softbit_llr *llr, const uint8_t *code, size_t k, unsigned kind) {
    static const uint32_t percent_of_parities[] = {52, 23, 6};
    const size_t count = SOFTBIT_LTE_CODE_BITS(k);
    if (kind < INPUT_KINDS) {
        turbo_draw_llrs(random, llr, code, count, k, (input_kind)kind);
        return;
    }
    rng_bpsk_llrs(random, llr, code, count, kind == TINY ? -2 : 2);
    for (size_t i = 0; i < count; i++)
        if (kind == TINY)
            llr[i] /= 16;
        else if (i >= k && rng_below(random, 100) >= percent_of_parities[kind - WARM_UP_32])
            llr[i] = 0;
}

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
static void draw_block(check_run *run, softbit_llr *llr, size_t k, unsigned kind) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
    uint8_t *code = CHECK_BUFFER(run, uint8_t, SOFTBIT_LTE_CODE_BYTES(k));
    uint32_t crc;
    rng_bytes(&run->random, bits, k / 8);
    CHECK_OK(run, softbit_crc(run->backend, &crc, bits, k - 24, SOFTBIT_CRC24B));
    for (size_t i = 0; i < 3; i++)
        bits[k / 8 - 1 - i] = (uint8_t)(crc >> 8 * i);
    CHECK_OK(run, softbit_lte_turbo_encode(run->backend, code, bits, k));
    draw_llrs(&run->random, llr, code, k, kind);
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

typedef struct {
    uint32_t metric_bits;
    bool logmap, low_memory;
} flavour;

static const flavour wide = {16, false, false}, wide_logmap = {16, true, false},
                     narrow = {8, false, false}, low_memory = {16, false, true};

static void compare(check_run *run, outputs got, const softbit_llr *llr, size_t k, size_t blocks,
                    const softbit_turbo_options *options, uint32_t metric_bits, bool batch) {
    const size_t count = SOFTBIT_LTE_CODE_BITS(k);
    double *nats = CHECK_BUFFER(run, double, count), *soft = CHECK_BUFFER(run, double, k);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
    CHECK(run, are_signs_of(got.bits, got.soft, k, blocks));
    if (run->by_digest && k > 64) {
        check_output(run, got.soft, blocks * k * sizeof *got.soft);
        return;
    }
    for (size_t block = 0; block < blocks; block++) {
        softbit_ref_turbo_arithmetic arithmetic;
        softbit_turbo_result want = {0}, result = got.results[block];
        CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr + block * count, count));
        CHECK_OK(run, softbit_ref_lte_turbo_arithmetic_for(&arithmetic, nats, k, options,
                                                           metric_bits, batch));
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

static void one_block(check_run *run, size_t k, unsigned kind, uint32_t iterations, flavour how) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, SOFTBIT_LTE_CODE_BITS(k));
    draw_block(run, llr, k, kind);
    const softbit_turbo_options options = draw_options(run, iterations, how.logmap);
    const outputs got = take_outputs(run, k, 1);

    const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                     .isa = run->isa,
                                                     .max_k = (uint32_t)k,
                                                     .metric_bits = how.metric_bits,
                                                     .low_memory = how.low_memory};
    const size_t bound =
        how.low_memory ? SOFTBIT_LTE_TURBO_LOW_MEMORY_BYTES(k) : SOFTBIT_LTE_TURBO_DECODER_BYTES(k);
    softbit_lte_turbo_decoder *decoder;
    if (CHECK_OBJECT(run, softbit_lte_turbo_decoder, &decoder, &config) &&
        CHECK(run, run->object_bytes <= bound) &&
        CHECK_OK(run, softbit_lte_turbo_decode(decoder, got.bits, got.soft, got.results, llr, k,
                                               &options)))
        compare(run, got, llr, k, 1, &options, how.metric_bits, false);
    check_end_case(run);
}

static void one_batch(check_run *run, size_t k, size_t blocks, uint32_t iterations, flavour how) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * SOFTBIT_LTE_CODE_BITS(k));
    const uint32_t kinds = how.metric_bits == 8 ? LTE_INPUT_KINDS : INPUT_KINDS;
    for (size_t block = 0; block < blocks; block++)
        draw_block(run, llr + block * SOFTBIT_LTE_CODE_BITS(k), k, rng_below(&run->random, kinds));
    const softbit_turbo_options options = draw_options(run, iterations, how.logmap);
    const outputs got = take_outputs(run, k, blocks);

    const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                     .isa = run->isa,
                                                     .max_k = (uint32_t)k,
                                                     .metric_bits = how.metric_bits};
    softbit_lte_turbo_batch *batch;
    if (CHECK_OBJECT(run, softbit_lte_turbo_batch, &batch, &config) &&
        CHECK(run, run->object_bytes <= SOFTBIT_LTE_TURBO_BATCH_BYTES(k)) &&
        CHECK_OK(run, softbit_lte_turbo_batch_decode(batch, got.bits, got.soft, got.results, llr, k,
                                                     blocks, &options)))
        compare(run, got, llr, k, blocks, &options, how.metric_bits, true);
    check_end_case(run);
}

static void every_size_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k > 0; k = softbit_lte_k_at_least(k + 1))
        one_block(run, k, rng_below(&run->random, EXTREMES + 1), 2, wide);
}

/* One size for each kind of window plan. */
static const size_t plan_sizes[] = {40, 56, 64, 144, 504, 512, 1008, 2112, 3136};

static void every_input(check_run *run, uint32_t iterations, flavour how) {
    for (size_t i = 0; i < COUNT_OF(plan_sizes); i++)
        for (input_kind kind = 0; kind < INPUT_KINDS; kind++)
            one_block(run, plan_sizes[i], kind, iterations, how);
}

static void every_input_conforms(check_run *run) { every_input(run, 6, wide); }

static void logmap_conforms(check_run *run) { every_input(run, 2, wide_logmap); }

static void low_memory_conforms(check_run *run) {
    for (size_t i = 0; i < 3 * COUNT_OF(plan_sizes); i++)
        one_block(run, plan_sizes[i / 3], rng_below(&run->random, LTE_INPUT_KINDS), 3, low_memory);
}

static void batches_conform(check_run *run) {
    static const size_t shapes[][2] = {{40, 1},   {40, 70},  {96, 33},  {104, 45}, {136, 20},
                                       {200, 20}, {288, 20}, {2016, 3}, {2048, 2}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        one_batch(run, shapes[i][0], shapes[i][1], 5, wide);
        one_batch(run, shapes[i][0], shapes[i][1], 2, i % 2 ? wide_logmap : wide);
    }
}

/* ---- 8-bit metrics ---- */

/* Below K = 2048 the decoder must give what 16 bits do. */
static void every_narrow_size_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k > 0; k = softbit_lte_k_at_least(k + 1))
        one_block(run, k, rng_below(&run->random, EXTREMES + 1), 2, narrow);
}

/* Windows of 32, 33 and 48 rows have one span, and those of 49, 65 and 96 two. A warm-up crosses
 * up to three of them. */
static void every_narrow_input_conforms(check_run *run) {
    static const size_t sizes[] = {2048, 2112, 3072, 3136, 4160, 6144};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (unsigned kind = 0; kind < LTE_INPUT_KINDS; kind++)
            one_block(run, sizes[i], kind, 3, narrow);
}

static void every_narrow_batch_size_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k > 0; k = softbit_lte_k_at_least(k + 1))
        one_batch(run, k, k < 2048 ? 2 : 1, 2, narrow);
}

/* Up to K = 96 all blocks share groups, of at most 64 lanes; longer ones are sorted by warm-up. */
static void narrow_batches_conform(check_run *run) {
    static const size_t shapes[][2] = {{40, 1},   {40, 64},  {48, 131}, {96, 33},  {104, 150},
                                       {136, 40}, {200, 40}, {288, 40}, {2016, 6}, {2048, 2}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        one_batch(run, shapes[i][0], shapes[i][1], 5, narrow);
        one_batch(run, shapes[i][0], shapes[i][1], 2, narrow);
    }
}

const check lte_turbo_checks[] = {
    {"lte-turbo-decode", 0, every_size_conforms},
    {"lte-turbo-decode-extremes", 0, every_input_conforms},
    {"lte-turbo-decode-logmap", 0, logmap_conforms},
    {"lte-turbo-low-memory", 0, low_memory_conforms},
    {"lte-turbo-batch", 0, batches_conform},
    {"lte-turbo-8bit-decode", 0, every_narrow_size_conforms},
    {"lte-turbo-8bit-extremes", 0, every_narrow_input_conforms},
    {"lte-turbo-8bit-batch-sizes", 0, every_narrow_batch_size_conforms},
    {"lte-turbo-8bit-batch", 0, narrow_batches_conform},
    {"lte-turbo-encode", 0, encoder_conforms},
    {0},
};
