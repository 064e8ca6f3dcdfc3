#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "links/stimuli/turbo_codes.h"
#include "support.h"

#define TAKE(buffers, type, count) ((type *)pool_take(buffers, (count) * sizeof(type), 0))

static size_t length_of(const softbit_turbo_code *code) {
    size_t length;
    ASSERT_OK(softbit_turbo_code_length(&length, code));
    return length;
}

/* ---- The reference against a sum over all codewords ---- */

enum { SHORT_K = 7, SHORT_LENGTH = 128 };

typedef struct {
    softbit_turbo_code code;
    size_t length;
    uint32_t order[SHORT_LENGTH];
    bool seen[SHORT_LENGTH]; /* by the constituent decoder under test */
    double llr[SHORT_LENGTH], prior[SHORT_K];
    bool logmap;
} short_block;

static double either(const short_block *block, double a, double b) {
    const double larger = fmax(a, b);
    return block->logmap && isfinite(larger) ? larger + log1p(exp(-fabs(a - b))) : larger;
}

/* The block's bits, then the codeword's. */
static void enumerate(const short_block *block, double posterior[SHORT_K + SHORT_LENGTH]) {
    double given[SHORT_K + SHORT_LENGTH][2];
    for (size_t i = 0; i < COUNT_OF(given); i++)
        given[i][0] = given[i][1] = -INFINITY;
    for (unsigned value = 0; value < 1U << SHORT_K; value++) {
        const uint8_t bits = (uint8_t)(value << (8 - SHORT_K));
        uint8_t codeword[SHORT_LENGTH / 8];
        ASSERT_OK(softbit_ref_turbo_encode(codeword, &bits, &block->code));
        double metric = 0;
        for (size_t i = 0; i < SHORT_K; i++)
            metric -= get_bit(&bits, i) * block->prior[i];
        for (size_t i = 0; i < block->length; i++)
            metric -= get_bit(codeword, i) * block->seen[i] * block->llr[i];
        for (size_t i = 0; i < SHORT_K + block->length; i++) {
            double *sum =
                &given[i][i < SHORT_K ? get_bit(&bits, i) : get_bit(codeword, i - SHORT_K)];
            *sum = either(block, *sum, metric);
        }
    }
    for (size_t i = 0; i < SHORT_K + block->length; i++)
        posterior[i] = given[i][0] - given[i][1];
}

static void assert_close(double got, double want) {
    if (isinf(want))
        cr_assert_gt(got, 1e8);
    else
        cr_assert_float_eq(got, want, 1e-9);
}

static void compare_with_enumeration(short_block *block, unsigned which, size_t steps) {
    for (size_t i = 0; i < block->length; i++)
        block->seen[i] = block->order[i] / 4 % 2 == which ||
                         (block->order[i] % 4 == 0 && block->order[i] / 8 < steps);
    double want[SHORT_K + SHORT_LENGTH], soft[SHORT_K];
    double posterior[SHORT_LENGTH], extrinsic[SHORT_LENGTH];
    enumerate(block, want);

    const softbit_turbo_options options = {
        .size = sizeof options, .algorithm = block->logmap ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG};
    softbit_ref_turbo_decoder *decoder;
    ASSERT_OK(softbit_ref_turbo_decoder_create(&decoder, &block->code));
    ASSERT_OK(softbit_ref_turbo_begin(decoder, block->llr, &options, NULL));
    ASSERT_OK(softbit_ref_turbo_write_extrinsic(decoder, block->prior, 1 - which));
    ASSERT_OK(softbit_ref_turbo_read_codeword(decoder, posterior, extrinsic));
    ASSERT_OK(softbit_ref_turbo_step(decoder, which));
    ASSERT_OK(softbit_ref_turbo_read(decoder, NULL, soft, NULL));
    softbit_ref_turbo_decoder_destroy(decoder);

    for (size_t i = 0; i < SHORT_K; i++)
        assert_close(soft[i], want[i]);
    for (size_t i = 0; i < block->length; i++) {
        const bool of_the_block = block->order[i] % 4 == 0 && block->order[i] / 8 < steps;
        if (of_the_block ? which == 0 : block->seen[i]) {
            assert_close(posterior[i], want[SHORT_K + i]);
            assert_close(extrinsic[i], want[SHORT_K + i] - block->llr[i]);
        }
    }
}

Test(turbo_decoder, each_constituent_of_the_reference_sums_over_all_codewords) {
    rng random = {1};
    for (int round = 0; round < 60; round++) {
        pool buffers = {0};
        const uint32_t memory = 1 + rng_below(&random, 5);
        const softbit_turbo_constituent first = random_constituent(&random, memory);
        const softbit_turbo_constituent second = random_constituent(&random, 1 + round % 4);
        short_block block = {.code = random_turbo_code(&random, &buffers, SHORT_K, first, second),
                             .logmap = round % 3 > 0};
        block.length = length_of(&block.code);
        ASSERT_OK(softbit_turbo_code_order(block.order, &block.code));
        for (size_t i = 0; i < block.length; i++)
            block.llr[i] = 2 * rng_gaussian(&random);
        for (size_t i = 0; i < SHORT_K; i++)
            block.prior[i] = rng_gaussian(&random);
        /* The second decoder cannot know how an interleaved tail follows from the block. */
        const bool joined = block.code.constituents[0].tail == SOFTBIT_TAIL_INTERLEAVED;
        for (unsigned which = 0; which < (joined ? 1U : 2U); which++)
            compare_with_enumeration(&block, which, SHORT_K + (joined ? memory : 0));
        pool_release(&buffers);
    }
}

/* ---- The kernel ---- */

typedef struct {
    pool buffers;
    rng random;
    softbit_turbo_code code;
    size_t length, bytes;
    uint8_t *bits, *codeword, *decided;
    softbit_llr *llr, *soft;
    uint32_t metric_bits;
} transmission;

static transmission transmit(softbit_turbo_code code, double esn0_db) {
    transmission l = {.random = {7}, .code = code, .bytes = bytes_for_bits(code.k)};
    l.code.size = sizeof code;
    if (code.standard == SOFTBIT_TURBO_CUSTOM) {
        uint32_t *interleaver = TAKE(&l.buffers, uint32_t, code.k);
        ASSERT_OK(softbit_interleaver_random(interleaver, code.k, 1));
        l.code.interleaver = interleaver;
    }
    l.length = length_of(&l.code);
    l.bits = TAKE(&l.buffers, uint8_t, l.bytes);
    l.decided = TAKE(&l.buffers, uint8_t, l.bytes);
    l.codeword = TAKE(&l.buffers, uint8_t, bytes_for_bits(l.length));
    l.llr = TAKE(&l.buffers, softbit_llr, l.length);
    l.soft = TAKE(&l.buffers, softbit_llr, code.k);
    rng_bytes(&l.random, l.bits, l.bytes);
    l.bits[l.bytes - 1] &= (uint8_t)(0xFF << -code.k % 8);
    softbit_turbo_encoder *encoder;
    ASSERT_OK(softbit_turbo_encoder_create(&encoder, &l.code));
    ASSERT_OK(softbit_turbo_encode(encoder, l.codeword, l.bits));
    softbit_turbo_encoder_destroy(encoder);
    rng_bpsk_llrs(&l.random, l.llr, l.codeword, l.length, esn0_db);
    return l;
}

static softbit_turbo_decoder *decoder_in(transmission *l, softbit_isa isa, int fill) {
    const softbit_turbo_decoder_config config = {
        .size = sizeof config, .isa = isa, .metric_bits = l->metric_bits};
    softbit_turbo_decoder *decoder;
    size_t bytes;
    ASSERT_OK(softbit_turbo_decoder_size(&bytes, &l->code, &config));
    void *memory = memset(pool_take(&l->buffers, bytes, 1), fill, bytes);
    ASSERT_OK(softbit_turbo_decoder_init(&decoder, memory, bytes, &l->code, &config));
    return decoder;
}

static softbit_turbo_result decode(transmission *l, softbit_turbo_decoder *decoder,
                                   uint32_t iterations, softbit_stop stop) {
    const softbit_turbo_options options = {
        .size = sizeof options, .iterations = iterations, .stop = stop};
    softbit_turbo_result result;
    ASSERT_OK(softbit_turbo_decode(decoder, l->decided, l->soft, &result, l->llr, &options));
    return result;
}

static softbit_llr *copy_of(transmission *l, const softbit_llr *llr, size_t count) {
    return memcpy(TAKE(&l->buffers, softbit_llr, count), llr, count * sizeof *llr);
}

static const softbit_turbo_code umts = {.standard = SOFTBIT_TURBO_UMTS, .k = 1001};

static void assert_nothing_remains(uint32_t metric_bits) {
    transmission l = transmit(umts, -4);
    l.metric_bits = metric_bits;
    const softbit_llr *block = copy_of(&l, l.llr, l.length), *first = NULL;
    FOR_EACH_BACKEND (backend)
        for (int fill = 0; fill <= 0xA5; fill += 0xA5) {
            softbit_turbo_decoder *decoder = decoder_in(&l, softbit_backend_isa(backend), fill);
            for (int turn = 0; turn < 2; turn++) {
                memcpy(l.llr, block, l.length * sizeof *block);
                decode(&l, decoder, 2, SOFTBIT_STOP_NEVER);
                first = first ? first : copy_of(&l, l.soft, l.code.k);
                cr_assert_arr_eq(l.soft, first, l.code.k * sizeof *first);
                rng_extremes(&l.random, l.llr, l.length);
                decode(&l, decoder, 2, SOFTBIT_STOP_AGREEMENT);
            }
        }
    cr_assert(pool_release(&l.buffers));
}

Test(turbo_decoder, nothing_remains_of_its_memory_or_of_an_earlier_block) {
    assert_nothing_remains(16);
    assert_nothing_remains(8);
}

Test(turbo_decoder, a_clean_block_stops_early_and_silence_never_does) {
    transmission l = transmit(umts, 0);
    softbit_turbo_decoder *decoder = decoder_in(&l, SOFTBIT_ISA_AUTO, 0);
    softbit_turbo_result result = decode(&l, decoder, 16, SOFTBIT_STOP_AGREEMENT);
    cr_assert(result.stopped && result.iterations <= 3);
    cr_assert_arr_eq(l.decided, l.bits, l.bytes);

    for (softbit_llr level = 0; level <= 100; level += 100)
        for (softbit_stop stop = SOFTBIT_STOP_CRC24A; stop <= SOFTBIT_STOP_AGREEMENT; stop++) {
            for (size_t i = 0; i < l.length; i++)
                l.llr[i] = level;
            cr_assert_eq(decode(&l, decoder, 4, stop).stopped, level > 0);
        }
    cr_assert(pool_release(&l.buffers));
}

Test(turbo_decoder, the_weakest_llr_tells_a_codeword_whose_second_half_is_noise) {
    const softbit_turbo_code codes[] = {umts,
                                        {.standard = SOFTBIT_TURBO_LTE, .k = 1024},
                                        {.standard = SOFTBIT_TURBO_CCSDS_1_2, .k = 1784}};
    for (size_t c = 0; c < COUNT_OF(codes); c++) {
        transmission l = transmit(codes[c], 0);
        const int typical = 4 * SOFTBIT_LLR_PER_NAT;
        softbit_turbo_decoder *decoder = decoder_in(&l, SOFTBIT_ISA_AUTO, 0);
        cr_assert_gt(decode(&l, decoder, 8, SOFTBIT_STOP_NEVER).weakest_llr, 2 * typical);
        for (int round = 0; round < 20; round++) {
            for (size_t i = l.length / 2; i < l.length; i++)
                l.llr[i] = (softbit_llr)lrint(1.2 * typical * rng_gaussian(&l.random));
            cr_assert_lt(decode(&l, decoder, 8, SOFTBIT_STOP_NEVER).weakest_llr, typical / 4);
        }
        cr_assert(pool_release(&l.buffers));
    }
}

static void assert_reading_changes_nothing(uint32_t metric_bits) {
    transmission l =
        transmit((softbit_turbo_code){.standard = SOFTBIT_TURBO_CCSDS_1_4, .k = 1784}, -4.5);
    l.metric_bits = metric_bits;
    softbit_turbo_decoder *decoder = decoder_in(&l, SOFTBIT_ISA_AUTO, 0);
    decode(&l, decoder, 8, SOFTBIT_STOP_NEVER);
    const softbit_llr *whole = copy_of(&l, l.soft, l.code.k);
    softbit_llr *posterior = TAKE(&l.buffers, softbit_llr, l.length);
    ASSERT_OK(softbit_turbo_begin(decoder, l.llr, NULL));
    for (unsigned half = 0; half < 16; half++) {
        ASSERT_OK(softbit_turbo_step(decoder, half % 2));
        ASSERT_OK(softbit_turbo_read_extrinsic(decoder, l.soft, half % 2));
        ASSERT_OK(softbit_turbo_read_codeword(decoder, posterior, NULL));
        ASSERT_OK(softbit_turbo_read(decoder, NULL, l.soft, NULL));
        ASSERT_OK(softbit_turbo_update(decoder, l.llr));
    }
    cr_assert_arr_eq(l.soft, whole, l.code.k * sizeof *whole);
    for (size_t i = 0; i < l.length; i++)
        cr_assert_eq(posterior[i] < 0, get_bit(l.codeword, i), "bit %zu", i);
    cr_assert(pool_release(&l.buffers));
}

Test(turbo_decoder, reading_between_steps_changes_nothing_and_finds_the_codeword) {
    assert_reading_changes_nothing(16);
    assert_reading_changes_nothing(8);
}

Test(turbo_decoder, eight_bits_decode_at_any_scale_and_a_short_block_keeps_sixteen) {
    for (uint32_t k = 960; k <= 961; k++)
        for (softbit_llr gain = 1; gain < 200; gain *= 5) {
            transmission l =
                transmit((softbit_turbo_code){.standard = SOFTBIT_TURBO_UMTS, .k = k}, -3.3);
            for (size_t i = 0; i < l.length; i++)
                l.llr[i] = (softbit_llr)(l.llr[i] * gain);
            decode(&l, decoder_in(&l, SOFTBIT_ISA_AUTO, 0), 8, SOFTBIT_STOP_NEVER);
            const softbit_llr *wide = copy_of(&l, l.soft, k);
            l.metric_bits = 8;
            decode(&l, decoder_in(&l, SOFTBIT_ISA_AUTO, 0), 8, SOFTBIT_STOP_NEVER);
            cr_assert_arr_eq(l.decided, l.bits, l.bytes);
            cr_assert_eq(memcmp(l.soft, wide, k * sizeof *wide) == 0, k == 960);
            cr_assert(pool_release(&l.buffers));
        }
}

/* The interleaver's network has a shape for each count of 512 bits, up to 32768. */
Test(turbo_decoder, every_instruction_set_interleaves_alike_at_every_size) {
    for (uint32_t k = 500; k < 36000; k += k < 8192 ? 512 : 2048) {
        transmission l =
            transmit((softbit_turbo_code){.k = k, .constituents = {{07, {05}}, {07, {05}}}}, -4);
        softbit_llr *posterior = TAKE(&l.buffers, softbit_llr, l.length);
        const softbit_llr *first = NULL;
        FOR_EACH_BACKEND (backend) {
            softbit_turbo_decoder *decoder = decoder_in(&l, softbit_backend_isa(backend), 0);
            decode(&l, decoder, 1, SOFTBIT_STOP_NEVER);
            ASSERT_OK(softbit_turbo_read_codeword(decoder, posterior, NULL));
            first = first ? first : copy_of(&l, posterior, l.length);
            cr_assert(memcmp(posterior, first, l.length * sizeof *first) == 0, "k = %u",
                      (unsigned)k);
        }
        cr_assert(pool_release(&l.buffers));
    }
}

Test(turbo_decoder, a_million_bits_decode_in_memory_that_grows_linearly) {
    transmission l = transmit(
        (softbit_turbo_code){.k = 1000000, .constituents = {{013, {015}}, {013, {015}}}}, -2);
    cr_assert(decode(&l, decoder_in(&l, SOFTBIT_ISA_AUTO, 0), 8, SOFTBIT_STOP_AGREEMENT).stopped);
    cr_assert(memcmp(l.decided, l.bits, l.bytes) == 0);

    size_t whole, tenth;
    ASSERT_OK(softbit_turbo_decoder_size(&whole, &l.code, NULL));
    l.code.k /= 10;
    ASSERT_OK(softbit_turbo_decoder_size(&tenth, &l.code, NULL));
    cr_assert_float_eq((double)whole / (double)tenth, 10, 0.2);
    cr_assert(pool_release(&l.buffers));
}

static void assert_within_bounds(const softbit_turbo_code *code, uint32_t memory) {
    size_t parities = 0, bytes;
    for (size_t i = 0; i < 2 * (size_t)SOFTBIT_TURBO_MAX_PARITIES; i++)
        parities += code->constituents[i % 2].parity[i / 2] != 0;
    const size_t length = length_of(code);
    ASSERT_OK(softbit_turbo_encoder_size(&bytes, code));
    cr_assert_leq(bytes, SOFTBIT_TURBO_ENCODER_BYTES(code->k, length, parities));
    FOR_EACH_BACKEND (backend)
        for (uint32_t metric_bits = 8; metric_bits <= 16; metric_bits += 8) {
            const softbit_turbo_decoder_config config = {.size = sizeof config,
                                                         .isa = softbit_backend_isa(backend),
                                                         .metric_bits = metric_bits};
            ASSERT_OK(softbit_turbo_decoder_size(&bytes, code, &config));
            cr_assert_leq(bytes, SOFTBIT_TURBO_DECODER_BYTES(code->k, length, parities, memory),
                          "k = %u, memory = %u", (unsigned)code->k, (unsigned)memory);
        }
}

Test(turbo_decoder, the_macros_bound_the_sizes) {
    rng random = {2};
    for (uint32_t k = 1; k < 70000; k += 1 + k / 20)
        for (uint32_t memory = 1 + k % 3; memory <= SOFTBIT_TURBO_MAX_MEMORY; memory += 3) {
            pool buffers = {0};
            const softbit_turbo_constituent first = random_constituent(&random, memory);
            const softbit_turbo_constituent second = random_constituent(&random, memory);
            const softbit_turbo_code code = random_turbo_code(&random, &buffers, k, first, second);
            assert_within_bounds(&code, memory);
            pool_release(&buffers);
        }
}

Test(turbo_decoder, each_fault_is_refused_by_name) {
    uint32_t interleaver[4] = {0, 1, 1, 3};
    softbit_turbo_code code = {.size = sizeof code,
                               .k = 4,
                               .constituents = {{07, {05}}, {07, {05}}},
                               .interleaver = interleaver};
    softbit_turbo_decoder *decoder;
    softbit_ref_turbo_decoder *reference;
    for (uint32_t wrong = 1; wrong <= 4; wrong += 3) {
        interleaver[2] = wrong;
        ASSERT_STATUS(softbit_turbo_decoder_create(&decoder, &code, NULL), SOFTBIT_ERR_PERMUTATION);
        ASSERT_STATUS(softbit_ref_turbo_decoder_create(&reference, &code), SOFTBIT_ERR_PERMUTATION);
        cr_assert(!decoder && !reference);
    }
    interleaver[2] = 2;
    code.k = SOFTBIT_TURBO_MAX_K + 1;
    ASSERT_STATUS(softbit_turbo_decoder_create(&decoder, &code, NULL), SOFTBIT_ERR_TOO_LARGE);
    code.k = 4;
    uint8_t bits[1];
    ASSERT_STATUS(softbit_turbo_decoder_init(&decoder, bits, 1, &code, NULL), SOFTBIT_ERR_MEMORY);

    softbit_llr llr[20] = {0};
    double nats[20] = {[19] = NAN};
    const softbit_turbo_options endless = {.size = sizeof endless, .iterations = 1001};
    ASSERT_OK(softbit_turbo_decoder_create(&decoder, &code, NULL));
    ASSERT_OK(softbit_ref_turbo_decoder_create(&reference, &code));
    ASSERT_STATUS(softbit_turbo_begin(decoder, llr, &endless), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_ref_turbo_begin(reference, nats, NULL, NULL), SOFTBIT_ERR_NAN);
    ASSERT_STATUS(softbit_turbo_step(decoder, 0), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_STATUS(softbit_turbo_update(decoder, llr), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_STATUS(softbit_turbo_read_codeword(decoder, llr, NULL), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_STATUS(softbit_ref_turbo_step(reference, 0), SOFTBIT_ERR_NO_BLOCK);
    ASSERT_OK(softbit_turbo_begin(decoder, llr, NULL));
    ASSERT_STATUS(softbit_turbo_step(decoder, 2), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_turbo_decode(decoder, bits, NULL, NULL, NULL, NULL), SOFTBIT_ERR_NULL);
    softbit_turbo_decoder_destroy(decoder);

    softbit_turbo_decoder_config config = {.size = sizeof config, .metric_bits = 12};
    const softbit_turbo_options logmap = {.size = sizeof logmap, .algorithm = SOFTBIT_LOGMAP};
    ASSERT_STATUS(softbit_turbo_decoder_create(&decoder, &code, &config), SOFTBIT_ERR_RANGE);
    config.metric_bits = 8;
    ASSERT_OK(softbit_turbo_decoder_create(&decoder, &code, &config));
    ASSERT_STATUS(softbit_turbo_begin(decoder, llr, &logmap), SOFTBIT_ERR_ALGORITHM);
    softbit_turbo_decoder_destroy(decoder);
    softbit_ref_turbo_decoder_destroy(reference);
}
