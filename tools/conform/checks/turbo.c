#include <math.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/turbo.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/turbo.h"
#include "links/stimuli/turbo_codes.h"

typedef enum { MAXLOG, LOGMAP, MAXLOG_8_BITS } decoding;

/* A kernel and its reference, on the same block. */
typedef struct {
    check_run *run;
    size_t k, length;
    softbit_turbo_encoder *encoder;
    softbit_turbo_decoder *kernel;
    softbit_ref_turbo_decoder *reference;
    softbit_llr *llr, *got[2]; /* [length], and at least [k] */
    double *nats, *want[2];
} twins;

static bool make_twins(twins *t, check_run *run, const softbit_turbo_code *code,
                       uint32_t metric_bits) {
    *t = (twins){.run = run, .k = code->k};
    const softbit_turbo_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .metric_bits = metric_bits};
    if (!CHECK_OK(run, softbit_turbo_code_length(&t->length, code)))
        return false;
    t->llr = CHECK_BUFFER(run, softbit_llr, t->length);
    t->nats = CHECK_BUFFER(run, double, t->length);
    for (int i = 0; i < 2; i++) {
        t->got[i] = CHECK_BUFFER(run, softbit_llr, i ? t->length : t->k);
        t->want[i] = CHECK_BUFFER(run, double, i ? t->length : t->k);
    }
    return CHECK_OBJECT(run, softbit_turbo_encoder, &t->encoder, code) &&
           CHECK_OBJECT(run, softbit_turbo_decoder, &t->kernel, code, &config) &&
           CHECK_OK(run, softbit_ref_turbo_decoder_create(&t->reference, code));
}

/* Makes the values that the decoder samples small, so that all others reach the limit. */
static void drive_to_the_limits(softbit_llr *llr, size_t count) {
    const size_t stride = max_size(count / 24, 32);
    for (size_t i = 0; i < count; i++)
        if (i % stride < 32 && i % 8 != 0)
            llr[i] /= 1024;
}

void turbo_draw_llrs(rng *random, softbit_llr *llr, const uint8_t *codeword, size_t count, size_t k,
                     input_kind kind) {
    static const softbit_llr constants[] = {INT16_MIN, -INT16_MAX, -1, 0, 1, INT16_MAX};
    const double gain = pow(2, 14 * rng_uniform(random) - 4);
    const uint32_t one_in = 1U << (1 + rng_below(random, 4));
    const softbit_llr constant = constants[rng_below(random, COUNT_OF(constants))];

    rng_bpsk_llrs(random, llr, codeword, count, kind == NO_NOISE ? 20 : kind == PUNCTURED ? 3 : -2);
    if (kind == EXTREMES)
        rng_extremes(random, llr, count);
    for (size_t i = 0; i < count; i++)
        if (kind == RESCALED)
            llr[i] = (softbit_llr)fmax(INT16_MIN, fmin(INT16_MAX, llr[i] * gain));
        else if (kind == PUNCTURED && i >= k && rng_below(random, one_in) > 0)
            llr[i] = 0;
        else if (kind == NO_NOISE || kind == ANY_SIGNS)
            llr[i] = (kind == NO_NOISE ? llr[i] < 0 : rng_below(random, 2)) ? INT16_MIN : 32766;
        else if (kind == CONSTANT)
            llr[i] = constant;
    if ((kind == NO_NOISE || kind == ANY_SIGNS) && rng_below(random, 4) > 0)
        drive_to_the_limits(llr, count);
}

static void draw(twins *t, const softbit_turbo_code *code, input_kind kind) {
    check_run *run = t->run;
    rng *random = &run->random;
    const size_t bytes = bytes_for_bits(t->length);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(t->k));
    uint8_t *codeword = CHECK_BUFFER(run, uint8_t, bytes);
    uint8_t *want = CHECK_BUFFER(run, uint8_t, bytes);
    rng_bytes(random, bits, bytes_for_bits(t->k));
    CHECK_OK(run, softbit_turbo_encode(t->encoder, codeword, bits));
    CHECK_OK(run, softbit_ref_turbo_encode(want, bits, code));
    CHECK(run, memcmp(codeword, want, bytes) == 0);
    check_output(run, codeword, bytes);

    turbo_draw_llrs(random, t->llr, codeword, t->length, t->k, kind);
    CHECK_OK(run, softbit_ref_llr_to_nats(t->nats, t->llr, t->length));
}

static void compare_block(twins *t) {
    check_run *run = t->run;
    const size_t bytes = bytes_for_bits(t->k);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes),
            *want_bits = CHECK_BUFFER(run, uint8_t, bytes);
    softbit_turbo_result got = {0}, want = {0};
    CHECK_OK(run, softbit_turbo_read(t->kernel, bits, t->got[0], &got));
    CHECK_OK(run, softbit_ref_turbo_read(t->reference, want_bits, t->want[0], &want));
    check_llrs(run, t->got[0], t->want[0], t->k);
    CHECK(run, memcmp(bits, want_bits, bytes) == 0);
    CHECK(run, got.half_iterations == want.half_iterations && got.stopped == want.stopped);
    CHECK(run, got.weakest_llr == want.weakest_llr);
}

static void compare_codeword(twins *t) {
    check_run *run = t->run;
    softbit_llr *extrinsic = CHECK_BUFFER(run, softbit_llr, t->length);
    double *want_extrinsic = CHECK_BUFFER(run, double, t->length);
    CHECK_OK(run, softbit_turbo_read_codeword(t->kernel, t->got[1], extrinsic));
    CHECK_OK(run, softbit_ref_turbo_read_codeword(t->reference, t->want[1], want_extrinsic));
    check_llrs(run, t->got[1], t->want[1], t->length);
    check_llrs(run, extrinsic, want_extrinsic, t->length);
}

/* What a receiver does between half-iterations. */
static void compare_steps(twins *t, const softbit_turbo_code *code) {
    check_run *run = t->run;
    const unsigned which = rng_below(&run->random, 2);
    CHECK_OK(run, softbit_turbo_read_extrinsic(t->kernel, t->got[0], which));
    CHECK_OK(run, softbit_ref_turbo_read_extrinsic(t->reference, t->want[0], which));
    check_llrs(run, t->got[0], t->want[0], t->k);

    rng_extremes(&run->random, t->got[0], t->k);
    CHECK_OK(run, softbit_ref_llr_to_nats(t->want[0], t->got[0], t->k));
    CHECK_OK(run, softbit_turbo_write_extrinsic(t->kernel, t->got[0], which));
    CHECK_OK(run, softbit_ref_turbo_write_extrinsic(t->reference, t->want[0], which));
    draw(t, code, (input_kind)rng_below(&run->random, INPUT_KINDS));
    CHECK_OK(run, softbit_turbo_update(t->kernel, t->llr));
    CHECK_OK(run, softbit_ref_turbo_update(t->reference, t->nats));
    CHECK_OK(run, softbit_turbo_step(t->kernel, 1 - which));
    CHECK_OK(run, softbit_ref_turbo_step(t->reference, 1 - which));
    compare_block(t);
}

static void one_case(check_run *run, const softbit_turbo_code *code, uint32_t iterations,
                     decoding way) {
    rng *random = &run->random;
    const uint32_t metric_bits = way == MAXLOG_8_BITS ? 8 : 16;
    twins t;
    if (make_twins(&t, run, code, metric_bits)) {
        softbit_turbo_options options = {.size = sizeof options, .iterations = iterations};
        options.algorithm = way == LOGMAP          ? SOFTBIT_LOGMAP
                            : rng_below(random, 3) ? SOFTBIT_SCALED
                                                   : SOFTBIT_MAXLOG;
        options.stop = rng_below(random, 2) ? SOFTBIT_STOP_NEVER : SOFTBIT_STOP_AGREEMENT;
        draw(&t, code, (input_kind)rng_below(random, INPUT_KINDS));

        softbit_ref_turbo_arithmetic arithmetic;
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(t.k));
        CHECK_OK(run, softbit_turbo_decode(t.kernel, bits, NULL, NULL, t.llr, &options));
        CHECK_OK(run, softbit_ref_turbo_arithmetic_for(t.reference, &arithmetic, t.nats, &options,
                                                       metric_bits));
        CHECK_OK(run, softbit_ref_turbo_decode(t.reference, bits, NULL, NULL, t.nats, &options,
                                               &arithmetic));
        compare_block(&t);
        compare_codeword(&t);
        compare_steps(&t, code);
    }
    softbit_ref_turbo_decoder_destroy(t.reference);
    check_end_case(run);
}

static void standard_case(check_run *run, softbit_turbo_standard standard, uint32_t k,
                          decoding way) {
    const softbit_turbo_code code = {.size = sizeof code, .standard = standard, .k = k};
    one_case(run, &code, 2, way);
}

static void standards_conform(check_run *run) {
    for (uint32_t most = 16; most < SOFTBIT_UMTS_MAX_K; most *= 2)
        standard_case(run, SOFTBIT_TURBO_UMTS, SOFTBIT_UMTS_MIN_K + rng_below(&run->random, most),
                      MAXLOG);
    standard_case(run, SOFTBIT_TURBO_UMTS, SOFTBIT_UMTS_MAX_K, MAXLOG);
    standard_case(run, SOFTBIT_TURBO_LTE, 408, MAXLOG);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_2, 3568, MAXLOG);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_3, 8920, MAXLOG);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_4, 1784, MAXLOG);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_6, 1784, MAXLOG);
}

static void custom_case(check_run *run, uint32_t k, softbit_turbo_constituent first,
                        softbit_turbo_constituent second, decoding way) {
    const softbit_turbo_code code =
        random_turbo_code(&run->random, &run->buffers, k, first, second);
    one_case(run, &code, way == MAXLOG ? 4 : 2, way);
}

/* Those that have kernels of their own. */
static const softbit_turbo_constituent usual[] = {{07, {05}, 0},        {013, {015}, 0},
                                                  {023, {033}, 0},      {023, {025, 037}, 0},
                                                  {023, {033, 037}, 0}, {023, {033, 025, 037}, 0}};

static void usual_constituents(check_run *run, int rounds, decoding way) {
    for (int round = 0; round < rounds; round++)
        for (size_t i = 0; i < COUNT_OF(usual); i++) {
            const uint32_t k = 1 + rng_below(&run->random, 700U >> 2 * (round % 3));
            custom_case(run, k, usual[i], usual[rng_below(&run->random, COUNT_OF(usual))], way);
        }
}

static void any_constituents(check_run *run, uint32_t work, decoding way) {
    rng *random = &run->random;
    for (uint32_t memory = 1; memory <= SOFTBIT_TURBO_MAX_MEMORY; memory++) {
        softbit_turbo_constituent both[2];
        const uint32_t larger = rng_below(random, 2);
        both[larger] = random_constituent(random, memory);
        both[1 - larger] = random_constituent(random, 1 + rng_below(random, min_size(memory, 4)));
        custom_case(run, 1 + rng_below(random, work >> memory), both[0], both[1], way);
    }
}

static void usual_codes_conform(check_run *run) { usual_constituents(run, 6, MAXLOG); }

static void any_code_conforms(check_run *run) { any_constituents(run, 1U << 14, MAXLOG); }

static void logmap_conforms(check_run *run) {
    usual_constituents(run, 2, LOGMAP);
    any_constituents(run, 1U << 10, LOGMAP);
}

/* The sizes have one span, two and more, and the shortest windows that get 8 bits. */
static void standards_conform_at_8_bits(check_run *run) {
    static const uint32_t umts_sizes[] = {960, 961, 1500, 3072, 3073, SOFTBIT_UMTS_MAX_K};
    for (size_t i = 0; i < COUNT_OF(umts_sizes); i++)
        standard_case(run, SOFTBIT_TURBO_UMTS, umts_sizes[i], MAXLOG_8_BITS);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_2, 1784, MAXLOG_8_BITS);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_3, 8920, MAXLOG_8_BITS);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_4, 1784, MAXLOG_8_BITS);
    standard_case(run, SOFTBIT_TURBO_CCSDS_1_6, 3568, MAXLOG_8_BITS);
}

/* Loud sums pass 16 bits. */
static void repeats_conform_at_8_bits(check_run *run) {
    enum { K = 1000, BITS = 3 * K, LENGTH = 3 * BITS };
    for (int round = 0; round < 12; round++) {
        uint32_t *order = CHECK_BUFFER(run, uint32_t, LENGTH);
        for (uint32_t i = 0; i < LENGTH; i++)
            order[i] = SOFTBIT_TURBO_BIT(i % BITS / 3, i % 3 == 2, i % 3 > 0);
        const softbit_turbo_code code = {.size = sizeof code,
                                         .standard = SOFTBIT_TURBO_UMTS,
                                         .k = K,
                                         .order_length = LENGTH,
                                         .order = order};
        one_case(run, &code, 1, MAXLOG_8_BITS);
    }
}

static void custom_codes_conform_at_8_bits(check_run *run) {
    rng *random = &run->random;
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        const uint32_t k = 1600 + rng_below(random, 1600);
        custom_case(run, k, usual[i], usual[rng_below(random, COUNT_OF(usual))], MAXLOG_8_BITS);
    }
    for (uint32_t memory = 1; memory <= 6; memory++) {
        const softbit_turbo_constituent first = random_constituent(random, memory);
        const softbit_turbo_constituent second = random_constituent(random, 1 + memory % 3);
        const uint32_t k = memory <= 2 ? 12500 : 1400;
        custom_case(run, k + rng_below(random, 1400), first, second, MAXLOG_8_BITS);
    }
}

const check turbo_checks[] = {
    {"turbo-standards", 0, standards_conform},
    {"turbo-usual-codes", 0, usual_codes_conform},
    {"turbo-any-code", 0, any_code_conforms},
    {"turbo-logmap", 0, logmap_conforms},
    {"turbo-8bit-standards", 0, standards_conform_at_8_bits},
    {"turbo-8bit-repeats", 0, repeats_conform_at_8_bits},
    {"turbo-8bit-custom", 0, custom_codes_conform_at_8_bits},
    {0},
};
