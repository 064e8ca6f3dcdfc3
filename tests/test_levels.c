/* At any mix of signal levels, a decoder fails no more frames than the ideal one does with 0.1 dB
 * less; 0.4 dB for a turbo decoder with 8-bit metrics, and 0.05 dB for Viterbi. SOFTBIT_LEVEL_MIXES
 * sets the number of mixes for each decoder. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "links/stimuli/levels.h"
#include "support.h"

enum { MOST_K = 2048, MOST_BITS = 11000, FRAMES = 40 };
static const double allowed_db = 0.1, allowed_at_8_bits_db = 0.4, allowed_for_viterbi_db = 0.05;

/* ---- The decoders ---- */

typedef enum { LTE_SINGLE, LTE_BATCH, GENERAL, CONVOLUTIONAL, CONTROL, LDPC } decoder_kind;

typedef struct {
    decoder_kind kind;
    size_t k, mixes;
    softbit_turbo_code turbo;
    softbit_conv_code conv;
    softbit_conv_options conv_options;
    bool by_viterbi;
    softbit_ldpc_code ldpc;
    uint32_t metric_bits;
    softbit_nr_control control;
    softbit_polar_options polar_options;

    size_t length;
    softbit_lte_turbo_decoder *single;
    softbit_lte_turbo_batch *batch;
    softbit_turbo_decoder *general;
    softbit_ref_turbo_decoder *ideal;
    softbit_conv_decoder *trellis;
    softbit_viterbi *viterbi;
    softbit_polar_decoder *polar;
    softbit_ldpc_decoder *layered;
} codec;

static void open_codec(codec *c) {
    if (c->kind == LDPC) {
        c->ldpc.size = sizeof c->ldpc;
        ASSERT_OK(softbit_ldpc_code_sizes(NULL, &c->length, NULL, &c->ldpc));
        ASSERT_OK(softbit_ldpc_decoder_create(&c->layered, &c->ldpc, NULL));
        return;
    }
    if (c->kind == CONTROL) {
        c->control.size = sizeof c->control;
        c->control.payload_bits = (uint32_t)c->k;
        c->polar_options.size = sizeof c->polar_options;
        c->length = c->control.sent_bits;
        const softbit_polar_decoder_config config = {.size = sizeof config,
                                                     .max_list = c->polar_options.list};
        ASSERT_OK(softbit_polar_decoder_create(&c->polar, &config));
        return;
    }
    if (c->kind == CONVOLUTIONAL) {
        c->conv.size = sizeof c->conv;
        c->conv_options.size = sizeof c->conv_options;
        ASSERT_OK(softbit_conv_code_length(&c->length, &c->conv, c->k, c->conv_options.ends));
        ASSERT_OK(softbit_conv_decoder_create(&c->trellis, &c->conv, NULL));
        ASSERT_OK(softbit_viterbi_create(&c->viterbi, &c->conv, NULL));
        return;
    }
    c->turbo.size = sizeof c->turbo;
    c->turbo.k = (uint32_t)c->k;
    ASSERT_OK(softbit_turbo_code_length(&c->length, &c->turbo));
    const softbit_lte_turbo_decoder_config lte = {.size = sizeof lte,
                                                  .metric_bits = c->metric_bits};
    ASSERT_OK(softbit_lte_turbo_decoder_create(&c->single, &lte));
    ASSERT_OK(softbit_lte_turbo_batch_create(&c->batch, &lte));
    const softbit_turbo_decoder_config general = {.size = sizeof general,
                                                  .metric_bits = c->metric_bits};
    ASSERT_OK(softbit_turbo_decoder_create(&c->general, &c->turbo, &general));
    ASSERT_OK(softbit_ref_turbo_decoder_create(&c->ideal, &c->turbo));
}

static void close_codec(codec *c) {
    softbit_lte_turbo_decoder_destroy(c->single);
    softbit_lte_turbo_batch_destroy(c->batch);
    softbit_turbo_decoder_destroy(c->general);
    softbit_ref_turbo_decoder_destroy(c->ideal);
    softbit_conv_decoder_destroy(c->trellis);
    softbit_viterbi_destroy(c->viterbi);
    softbit_polar_decoder_destroy(c->polar);
    softbit_ldpc_decoder_destroy(c->layered);
}

static const softbit_turbo_options six_iterations = {.size = sizeof six_iterations,
                                                     .iterations = 6};
static const softbit_ldpc_options until_parity = {.size = sizeof until_parity,
                                                  .stop = SOFTBIT_STOP_PARITY};

static softbit_status decode(const codec *c, uint8_t *bits, const softbit_llr *llr) {
    const softbit_turbo_options *options = &six_iterations;
    const softbit_viterbi_options hard = {.size = sizeof hard, .ends = c->conv_options.ends};
    switch (c->kind) {
    case LTE_SINGLE:
        return softbit_lte_turbo_decode(c->single, bits, NULL, NULL, llr, c->k, options);
    case LTE_BATCH:
        return softbit_lte_turbo_batch_decode(c->batch, bits, NULL, NULL, llr, c->k, 1, options);
    case GENERAL:
        return softbit_turbo_decode(c->general, bits, NULL, NULL, llr, options);
    case LDPC:
        return softbit_ldpc_decode(c->layered, bits, NULL, NULL, llr, &c->ldpc, 1, &until_parity);
    case CONTROL:
        return softbit_nr_control_decode(c->polar, bits, &(softbit_polar_result){0}, llr, 1,
                                         &c->control, &c->polar_options);
    default:
        return c->by_viterbi
                   ? softbit_viterbi_decode(c->viterbi, bits, NULL, llr, c->k, &hard)
                   : softbit_conv_decode(c->trellis, bits, NULL, llr, c->k, 1, &c->conv_options);
    }
}

/* Min-sum's offsets depend on the scale. The ideal LDPC decoder is told it. */
static softbit_status decode_ideally(const codec *c, uint8_t *bits, const double *nats) {
    const softbit_ref_ldpc_arithmetic true_scale = {.size = sizeof true_scale, .step = 0.25};
    switch (c->kind) {
    case CONVOLUTIONAL:
        return softbit_ref_conv_decode(bits, NULL, nats, &c->conv, c->k, &c->conv_options);
    case CONTROL:
        return softbit_ref_nr_control_decode(bits, &(softbit_polar_result){0}, nats, &c->control,
                                             &c->polar_options, SOFTBIT_REF_POLAR_IDEAL);
    case LDPC:
        return softbit_ref_ldpc_decode(bits, NULL, NULL, nats, &c->ldpc, &until_parity,
                                       &true_scale);
    default:
        return softbit_ref_turbo_decode(c->ideal, bits, NULL, NULL, nats, &six_iterations, NULL);
    }
}

static softbit_status encode(const codec *c, uint8_t *codeword, const uint8_t *bits) {
    switch (c->kind) {
    case CONVOLUTIONAL:
        return softbit_conv_encode(codeword, bits, &c->conv, c->k, c->conv_options.ends);
    case CONTROL:
        return softbit_nr_control_encode(best_backend(), codeword, bits, &c->control);
    case LDPC:
        return softbit_ref_ldpc_encode(codeword, bits, &c->ldpc);
    default:
        return softbit_ref_turbo_encode(codeword, bits, &c->turbo);
    }
}

/* ---- One frame ---- */

typedef struct {
    level_mix mix;
    bool as_floats;
    float gain, known, erased; /* how the LLRs are written */
} condition;

static condition random_condition(rng *random, const codec *c) {
    static const float known[] = {1e30F, FLT_MAX, INFINITY}, erased[] = {0, 2.2e-16F, 1e-40F};
    condition drawn = {.mix = random_level_mix(random, 1 - 1.6 * (double)c->k / (double)c->length)};
    drawn.as_floats = rng_below(random, 2);
    const double decades = drawn.as_floats ? 12 * rng_uniform(random) - 6 : 2 * rng_uniform(random);
    drawn.gain = (float)pow(10, decades);
    drawn.known = known[rng_below(random, COUNT_OF(known))];
    drawn.erased = erased[rng_below(random, COUNT_OF(erased))];
    return drawn;
}

typedef struct {
    uint8_t bits[MOST_K / 8], codeword[MOST_BITS / 8];
    float levels[MOST_BITS], noise[MOST_BITS];
} frame;

static void draw_frame(rng *random, frame *f, const codec *c, const level_mix *mix) {
    rng_bytes(random, f->bits, c->k / 8);
    ASSERT_OK(encode(c, f->codeword, f->bits));
    draw_levels(random, f->levels, c->length, mix);
    for (size_t i = 0; i < c->length; i++)
        f->noise[i] = (float)rng_gaussian(random);
}

static bool fixed_point_fails(const codec *c, const frame *f, const condition *how, double db) {
    static float values[MOST_BITS];
    static softbit_llr llr[MOST_BITS];
    uint8_t bits[MOST_K / 8];
    nats_at_levels(values, f->codeword, f->levels, f->noise, c->length, db);
    for (size_t i = 0; i < c->length; i++)
        values[i] = isinf(values[i]) ? copysignf(how->known, values[i])
                    : values[i] == 0 ? how->erased
                                     : values[i] * how->gain;
    ASSERT_OK(how->as_floats
                  ? softbit_llr_from_float_block(best_backend(), llr, NULL, values, c->length, c->k)
                  : softbit_llr_from_float(best_backend(), llr, values, c->length));
    ASSERT_OK(decode(c, bits, llr));
    return memcmp(bits, f->bits, c->k / 8) != 0;
}

static bool ideal_fails(const codec *c, const frame *f, double db) {
    static float values[MOST_BITS];
    static double nats[MOST_BITS];
    uint8_t bits[MOST_K / 8];
    nats_at_levels(values, f->codeword, f->levels, f->noise, c->length, db);
    for (size_t i = 0; i < c->length; i++)
        nats[i] = isinf(values[i]) ? copysign(1e9, values[i]) : values[i];
    ASSERT_OK(decode_ideally(c, bits, nats));
    return memcmp(bits, f->bits, c->k / 8) != 0;
}

/* ---- One condition ---- */

typedef struct {
    int frames, fixed, ideal; /* frames, and those that each decoder failed */
    int disputed;             /* those that just one failed */
    double db;
} failures;

/* How many more frames fixed point failed, in standard deviations of that difference. */
static double excess(failures count) {
    return (count.fixed - count.ideal) / sqrt(count.disputed + 1);
}

/* The SNR rises after each frame that fixed point fails, and falls after the others. So it finds
 * the waterfall; or, if there is a floor, it climbs to where only the ideal decoder is right. One
 * frame in eight is sent well above it. */
static failures count_failures(rng *random, const codec *c, const condition *how, int frames) {
    enum { SEARCH = 30, HIGHEST_DB = 55 };
    static frame f;
    failures count = {.frames = frames, .db = 20};
    for (int i = -SEARCH; i < frames; i++) {
        const bool above = i >= 0 && i % 8 == 0;
        const double db = count.db + (above ? 20 * rng_uniform(random) : 0);
        draw_frame(random, &f, c, &how->mix);
        const bool fixed = fixed_point_fails(c, &f, how, db);
        const double step = i < 0 ? 0.1 * pow(1.17, -i) : above ? 0 : 0.1;
        count.db = fmin(count.db + (fixed ? step : -step), HIGHEST_DB);
        if (i < 0)
            continue;
        const bool ideal = ideal_fails(c, &f,
                                       db - (c->by_viterbi         ? allowed_for_viterbi_db
                                             : c->metric_bits == 8 ? allowed_at_8_bits_db
                                                                   : allowed_db));
        count.fixed += fixed;
        count.ideal += ideal;
        count.disputed += fixed != ideal;
    }
    return count;
}

/* A condition that looks bad on a few frames is judged on many new ones. */
static void assert_little_loss(codec c) {
    const char *asked = getenv("SOFTBIT_LEVEL_MIXES");
    const size_t mixes = asked ? strtoul(asked, NULL, 10) : c.mixes;
    open_codec(&c);
    char worst[300] = "";
    double worst_excess = -INFINITY;
    for (size_t seed = 0; seed < mixes; seed++) {
        rng random = {seed << 32 | c.length};
        const condition how = random_condition(&random, &c);
        failures count = count_failures(&random, &c, &how, FRAMES);
        if (excess(count) > 1)
            count = count_failures(&random, &c, &how, 10 * FRAMES);

        char mix[160], text[sizeof worst];
        describe_level_mix(mix, sizeof mix, &how.mix);
        snprintf(text, sizeof text, "%d against %d of %d at %.1f dB; mix %zu, %s times %.2g: %s",
                 count.fixed, count.ideal, count.frames, count.db, seed,
                 how.as_floats ? "floats" : "int16", how.gain, mix);
        cr_expect_lt(excess(count), 3, "%s", text);
        if (excess(count) > worst_excess) {
            worst_excess = excess(count);
            memcpy(worst, text, sizeof worst);
        }
    }
    if (asked)
        fprintf(stderr, "%s, worst: %s\n", criterion_current_test->name, worst);
    close_codec(&c);
}

Test(levels, lte_folded) {
    assert_little_loss((codec){LTE_SINGLE, 512, 40, .turbo.standard = SOFTBIT_TURBO_LTE});
}

Test(levels, lte_windowed) {
    assert_little_loss((codec){LTE_SINGLE, 2048, 10, .turbo.standard = SOFTBIT_TURBO_LTE});
}

Test(levels, lte_batch) {
    assert_little_loss((codec){LTE_BATCH, 200, 40, .turbo.standard = SOFTBIT_TURBO_LTE});
}

Test(levels, lte_windowed_8_bits) {
    assert_little_loss(
        (codec){LTE_SINGLE, 2048, 10, .turbo.standard = SOFTBIT_TURBO_LTE, .metric_bits = 8});
}

Test(levels, lte_batch_8_bits) {
    assert_little_loss(
        (codec){LTE_BATCH, 1024, 10, .turbo.standard = SOFTBIT_TURBO_LTE, .metric_bits = 8});
}

Test(levels, umts_8_bits) {
    assert_little_loss(
        (codec){GENERAL, 1024, 10, .turbo.standard = SOFTBIT_TURBO_UMTS, .metric_bits = 8});
}

Test(levels, umts) {
    assert_little_loss((codec){GENERAL, 640, 20, .turbo.standard = SOFTBIT_TURBO_UMTS});
}

Test(levels, ccsds_rate_one_sixth) {
    assert_little_loss((codec){GENERAL, 1784, 19, .turbo.standard = SOFTBIT_TURBO_CCSDS_1_6});
}

Test(levels, ldpc_rate_one_third) {
    assert_little_loss((codec){LDPC, 1056, 7, .ldpc = {0, 1, 48, 46}, .metric_bits = 8});
}

Test(levels, ldpc_rate_one_fifth) {
    assert_little_loss((codec){LDPC, 640, 7, .ldpc = {0, 2, 64, 42}, .metric_bits = 8});
}

Test(levels, ldpc_high_rate) {
    assert_little_loss((codec){LDPC, 1936, 7, .ldpc = {0, 1, 88, 5}, .metric_bits = 8});
}

Test(levels, convolutional) {
    assert_little_loss((codec){CONVOLUTIONAL, 256, 44, .conv = {0, 7, 0, {0171, 0133}}});
}

Test(levels, convolutional_tail_biting) {
    assert_little_loss((codec){CONVOLUTIONAL, 40, 10, .conv = {0, 7, 0, {0133, 0171, 0165}},
                               .conv_options.ends = SOFTBIT_TAIL_BITING});
}

static codec viterbi_codec(size_t k, size_t mixes, softbit_conv_code code, softbit_ends ends) {
    return (codec){CONVOLUTIONAL,     k, mixes, .conv = code, .conv_options.ends = ends,
                   .by_viterbi = true};
}

Test(levels, viterbi) {
    assert_little_loss(
        viterbi_codec(256, 20, (softbit_conv_code){0, 7, 0, {0171, 0133}}, SOFTBIT_TERMINATED));
}

Test(levels, viterbi_tail_biting) {
    assert_little_loss(viterbi_codec(40, 6, (softbit_conv_code){0, 7, 0, {0133, 0171, 0165}},
                                     SOFTBIT_TAIL_BITING));
}

Test(levels, viterbi_rate_one_sixth) {
    const softbit_conv_code code = {0, 5, 0, {037, 035, 027, 033, 025, 035}};
    assert_little_loss(viterbi_codec(128, 20, code, SOFTBIT_TERMINATED));
}

static codec control_codec(softbit_nr_control_channel channel, size_t k, uint32_t sent_bits,
                           uint32_t list) {
    return (codec){CONTROL, k, 20, .control = {.channel = channel, .sent_bits = sent_bits},
                   .polar_options.list = list};
}

Test(levels, polar_punctured) { assert_little_loss(control_codec(SOFTBIT_NR_DCI, 40, 432, 8)); }

Test(levels, polar_repeated) { assert_little_loss(control_codec(SOFTBIT_NR_DCI, 40, 1728, 8)); }

Test(levels, polar_shortened) { assert_little_loss(control_codec(SOFTBIT_NR_UCI, 96, 200, 32)); }

Test(levels, polar_parity_checks) { assert_little_loss(control_codec(SOFTBIT_NR_UCI, 16, 64, 8)); }

Test(levels, polar_one_path) { assert_little_loss(control_codec(SOFTBIT_NR_UCI, 320, 1024, 1)); }

/* ---- Single faults ---- */

Test(levels, loud_repeats_are_summed_without_saturating) {
    enum { K = 40, ONCE = 3 * K, LENGTH = 88 * ONCE, BLOCKS = 200 };
    static uint32_t order[LENGTH], interleaver[K];
    for (uint32_t i = 0; i < LENGTH; i++)
        order[i] = SOFTBIT_TURBO_BIT(i / 3 % K, i % 3 == 2, i % 3 > 0);
    for (uint32_t i = 0; i < K; i++)
        interleaver[i] = (3 * i + 10 * i * i) % K;
    const softbit_turbo_constituent open_ended = {013, {015}, SOFTBIT_TAIL_NONE};
    codec c = {GENERAL, K,
               .turbo = {.order_length = LENGTH,
                         .constituents = {open_ended, open_ended},
                         .interleaver = interleaver,
                         .order = order}};
    const condition loud = {.mix = {.run = 1, .shares = {1}}, .gain = 4000};
    open_codec(&c);
    rng random = {1};
    static frame f;
    int fixed = 0, ideal = 0;
    for (int block = 0; block < BLOCKS; block++) {
        draw_frame(&random, &f, &c, &loud.mix);
        fixed += fixed_point_fails(&c, &f, &loud, -23);
        ideal += ideal_fails(&c, &f, -23 - allowed_db);
    }
    close_codec(&c);
    cr_assert(ideal > 0 && fixed <= ideal + 3, "%d against %d", fixed, ideal);
}

Test(levels, short_tail_biting_blocks_lose_nothing_at_their_ends) {
    enum { BLOCKS = 1000 };
    static const struct {
        size_t k;
        softbit_conv_code code;
        softbit_algorithm algorithm;
        double db;
    } cases[] = {{16, {0, 7, 0, {0133, 0171, 0165}}, SOFTBIT_MAXLOG, -4},
                 {8, {0, 5, 0, {023, 035}}, SOFTBIT_MAXLOG, -1},
                 {8, {0, 5, 0, {023, 035}}, SOFTBIT_LOGMAP, -1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        codec c = {CONVOLUTIONAL, cases[i].k, .conv = cases[i].code,
                   .conv_options = {.algorithm = cases[i].algorithm, .ends = SOFTBIT_TAIL_BITING}};
        const condition plain = {.mix = {.run = 1, .shares = {1}}, .gain = 1};
        open_codec(&c);
        rng random = {1};
        static frame f;
        int fixed = 0, ideal = 0;
        for (int block = 0; block < BLOCKS; block++) {
            draw_frame(&random, &f, &c, &plain.mix);
            fixed += fixed_point_fails(&c, &f, &plain, cases[i].db);
            ideal += ideal_fails(&c, &f, cases[i].db - allowed_db);
        }
        close_codec(&c);
        cr_expect(ideal > 50 && fixed <= ideal, "case %zu: %d against %d", i, fixed, ideal);
    }
}

static int exponent_of(softbit_llr *llr, const float *values, size_t count) {
    int exponent;
    ASSERT_OK(
        softbit_llr_from_float_block(best_backend(), llr, &exponent, values, count, count / 3));
    return exponent;
}

static void draw_true_llrs(rng *random, float *nats, size_t count, double esn0_db) {
    const double mean = 4 * pow(10, esn0_db / 10);
    for (size_t i = 0; i < count; i++)
        nats[i] = (float)((i % 2 ? mean : -mean) + sqrt(2 * mean) * rng_gaussian(random));
}

Test(levels, true_llrs_keep_their_unit) {
    enum { COUNT = 3000 };
    float nats[COUNT];
    softbit_llr llr[COUNT], plain[COUNT];
    rng random = {1};
    for (int db = -10; db <= 20; db++) {
        draw_true_llrs(&random, nats, COUNT, db);
        cr_assert_eq(exponent_of(llr, nats, COUNT), 0, "at %d dB", db);
        ASSERT_OK(softbit_llr_from_float(best_backend(), plain, nats, COUNT));
        cr_assert_arr_eq(llr, plain, sizeof llr);
    }
}

Test(levels, known_bits_and_placeholders_do_not_move_the_gain) {
    enum { COUNT = 700 };
    static const float marks[] = {1e30F, -FLT_MAX, INFINITY, 2.2e-16F, 1e-40F};
    float values[COUNT];
    softbit_llr llr[COUNT];
    rng random = {1};
    for (int octaves = -30; octaves <= 30; octaves += 20)
        for (size_t signal = 100; signal < COUNT; signal += 250)
            for (size_t mark = 0; mark < COUNT_OF(marks); mark++) {
                draw_true_llrs(&random, values, signal, 0);
                for (size_t i = 0; i < COUNT; i++)
                    values[i] = i < signal ? ldexpf(values[i], octaves) : 0;
                const int unmarked = exponent_of(llr, values, COUNT);
                cr_assert_leq(abs(unmarked + octaves - 3), 1);
                for (size_t i = signal; i < COUNT; i++)
                    values[i] = marks[mark];
                cr_assert_eq(exponent_of(llr, values, COUNT), unmarked);
            }
}
