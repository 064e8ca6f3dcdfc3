/* Sums of transmissions and of repeats, at any mix of levels, against the reference. */
#include <math.h>
#include <string.h>

#include "conform/check.h"
#include "support.h"

enum { TBS = 232, K = TBS + 24, MOST_SENT = 4, MOST_BITS = 512 * 3 * K, FRAMES = 24 };

#define ALLOWED_LOSS_DB 0.1

typedef enum { SYMBOLS, INTEGERS, FLOATS, FORMS, INTEGER_SYMBOLS } input_form;

/* The transmissions of a block, and how the decoder is told of them. */
typedef struct {
    size_t count;
    softbit_lte_transmission sent[MOST_SENT];
    double snr_db[MOST_SENT];
    input_form form;
    double gain; /* on the LLRs, or on the precision that is stated for the symbols */
} scenario;

static softbit_lte_encoder *encoder;
static softbit_lte_decoder *decoder;
static softbit_lte_harq *harq;
static softbit_ref_lte_harq *ref_harq;
static uint8_t payload[TBS / 8], decoded[TBS / 8], bits[MOST_BITS / 8];
static softbit_cf32 symbols[MOST_BITS / 2];
static softbit_cf64 exact[MOST_BITS / 2];
static softbit_ci16 fixed[MOST_BITS / 2];
static softbit_llr llr[MOST_BITS];
static float nats[MOST_BITS];

static void set_up(void) {
    const softbit_lte_config config = {.size = sizeof config, .max_tbs = TBS};
    ASSERT_OK(softbit_lte_encoder_create(&encoder, &config));
    ASSERT_OK(softbit_lte_decoder_create(&decoder, &config));
    ASSERT_OK(softbit_lte_harq_create(&harq, &config));
    ASSERT_OK(softbit_ref_lte_harq_create(&ref_harq));
}

static void tear_down(void) {
    softbit_lte_encoder_destroy(encoder);
    softbit_lte_decoder_destroy(decoder);
    softbit_lte_harq_destroy(harq);
    softbit_ref_lte_harq_destroy(ref_harq);
}

TestSuite(lte_levels, .init = set_up, .fini = tear_down);

static softbit_lte_transmission transmission(softbit_modulation modulation, size_t count,
                                             uint32_t rv) {
    return (softbit_lte_transmission){.size = sizeof(softbit_lte_transmission),
                                      .modulation = modulation,
                                      .tbs = TBS,
                                      .symbols = (uint32_t)divide_up(count, modulation),
                                      .rv = rv,
                                      .c_init = 7 + rv};
}

static void send(const softbit_lte_transmission *sent, double variance, rng *random) {
    ASSERT_OK(softbit_lte_encode_cf32(encoder, symbols, payload, sent));
    for (size_t i = 0; i < sent->symbols; i++) {
        symbols[i].re += (float)(sqrt(variance / 2) * rng_gaussian(random));
        symbols[i].im += (float)(sqrt(variance / 2) * rng_gaussian(random));
        exact[i] = (softbit_cf64){symbols[i].re, symbols[i].im};
    }
}

static softbit_status receive(const scenario *with, const softbit_lte_transmission *sent,
                              float variance, softbit_lte_result *result) {
    const softbit_constellation set = {.modulation = sent->modulation};
    uint8_t *to = result ? decoded : NULL;
    if (with->form == SYMBOLS)
        return softbit_lte_decode_cf32(decoder, harq, to, result, symbols,
                                       variance / (float)with->gain, sent, NULL);
    if (with->form == INTEGER_SYMBOLS) {
        for (size_t i = 0; i < sent->symbols; i++)
            fixed[i] = check_q12(exact[i]);
        return softbit_lte_decode_integer(
            decoder, harq, to, result, fixed,
            (uint32_t)fmin(0x1p24 * variance / with->gain, UINT32_MAX - 1), NULL, sent, NULL);
    }
    if (with->form == INTEGERS) {
        TRY(softbit_demap_cf32(best_backend(), llr, symbols, sent->symbols, &set,
                               variance / (float)with->gain, NULL));
        return softbit_lte_decode_llr(decoder, harq, to, result, llr, sent, NULL);
    }
    TRY(softbit_demap_cf32_to_float(best_backend(), nats, symbols, sent->symbols, &set, variance,
                                    NULL));
    for (size_t i = 0; i < (size_t)sent->symbols * sent->modulation; i++)
        nats[i] *= (float)with->gain;
    return softbit_lte_decode_float(decoder, harq, to, result, nats, sent, NULL);
}

/* The seed decides the payload and the shape of the noise, so both engines meet the same frames. */
static bool fails(const scenario *with, bool by_reference, double more_db, uint64_t seed) {
    rng random = {seed};
    rng_bytes(&random, payload, sizeof payload);
    ASSERT_OK(softbit_lte_harq_reset(harq));
    ASSERT_OK(softbit_ref_lte_harq_reset(ref_harq));
    softbit_lte_result result = {0};
    for (size_t i = 0; i < with->count; i++) {
        const double variance = pow(10, -(with->snr_db[i] + more_db) / 10);
        softbit_lte_result *wanted = i + 1 == with->count ? &result : NULL;
        send(&with->sent[i], variance, &random);
        ASSERT_OK(by_reference ? softbit_ref_lte_decode(ref_harq, wanted ? decoded : NULL, wanted,
                                                        exact, variance, &with->sent[i], NULL)
                               : receive(with, &with->sent[i], (float)variance, wanted));
    }
    return !result.crc_ok;
}

/* Of the frames that only one engine fails, the kernels' share must be within sampling error of a
 * half. Returns by how many frames they do worse. */
static int assert_little_loss(const scenario *with, uint64_t seed, int frames) {
    int only_kernels = 0, only_reference = 0;
    for (int frame = 0; frame < frames; frame++) {
        const uint64_t own = (seed << 20) + (uint64_t)frame;
        const bool kernels = fails(with, false, 0, own);
        const bool reference = fails(with, true, -ALLOWED_LOSS_DB, own);
        only_kernels += kernels && !reference;
        only_reference += reference && !kernels;
    }
    const int excess = only_kernels - only_reference;
    cr_assert_leq(excess, 2.5 * sqrt(only_kernels + only_reference), "seed %d: %d against %d",
                  (int)seed, only_kernels, only_reference);
    return excess;
}

/* Moves the first `count` SNRs together, to where decoding begins. False if that is out of range.
 */
static bool move_to_the_waterfall(scenario *with, size_t count, rng *random) {
    for (int turn = 0; turn < 15; turn++) {
        const double step = 16 * pow(0.7, turn);
        const double move = fails(with, false, 0, rng_below(random, INT32_MAX)) ? step : -step;
        for (size_t i = 0; i < count; i++)
            with->snr_db[i] += move;
    }
    for (size_t i = 0; i < count; i++)
        if (with->snr_db[i] < -10 || with->snr_db[i] > 50)
            return false;
    return true;
}

/* Some transmissions decide the outcome. Each other one is anywhere from -10 to 50 dB, but too
 * short to do so. */
static scenario draw_scenario(rng *random, input_form form) {
    static const double least_gains[] = {1e-1, 1, 1e-6, 0, 1e-1},
                        most_gains[] = {10, 10, 1e6, 0, 10};
    scenario drawn;
    size_t deciding;
    do {
        drawn = (scenario){.count = 2 + rng_below(random, MOST_SENT - 1), .form = form};
        drawn.gain =
            least_gains[form] * pow(most_gains[form] / least_gains[form], rng_uniform(random));
        deciding = 1 + rng_below(random, (uint32_t)drawn.count);
        for (size_t i = 0; i < drawn.count; i++) {
            const softbit_modulation modulation =
                (softbit_modulation)(2 + 2 * rng_below(random, 5));
            const size_t count = 20 + rng_below(random, i < deciding ? 3 * K : K / 2);
            drawn.sent[i] = transmission(modulation, count, i == 0 ? 0 : rng_below(random, 4));
            drawn.snr_db[i] =
                i < deciding ? 15 * rng_uniform(random) : -10 + 60 * rng_uniform(random);
        }
    } while (!move_to_the_waterfall(&drawn, deciding, random));

    const scenario unshuffled = drawn;
    const size_t turn = rng_below(random, (uint32_t)drawn.count);
    for (size_t i = 0; i < drawn.count; i++) {
        drawn.sent[i] = unshuffled.sent[(i + turn) % drawn.count];
        drawn.snr_db[i] = unshuffled.snr_db[(i + turn) % drawn.count];
    }
    return drawn;
}

static void assert_harq_loses_little(uint64_t scenarios, bool in_integers) {
    int total = 0, worst = -FRAMES;
    for (uint64_t seed = 1; seed <= scenarios; seed++) {
        rng random = {seed};
        const scenario drawn =
            draw_scenario(&random, in_integers ? INTEGER_SYMBOLS : (input_form)(seed % FORMS));
        const int excess = assert_little_loss(&drawn, seed, FRAMES);
        total += excess;
        worst = excess > worst ? excess : worst;
    }
    cr_log_info("failures over the reference's: %d in all, at worst %d of %d", total, worst,
                FRAMES);
    cr_assert_leq(total, 0);
}

Test(lte_levels, harq_loses_at_most_a_tenth_of_a_decibel) { assert_harq_loses_little(90, false); }

Test(lte_levels, so_it_does_in_integers_alone) { assert_harq_loses_little(30, true); }

Test(lte_levels, so_does_a_harq_buffer_of_8_bits) {
    const softbit_lte_config config = {.size = sizeof config, .max_tbs = TBS, .harq_bits = 8};
    softbit_lte_harq_destroy(harq);
    ASSERT_OK(softbit_lte_harq_create(&harq, &config));
    assert_harq_loses_little(45, false);
}

/* Each symbol has a variance of its own: in Rayleigh fading, and in some cases with a share of the
 * symbols 40 dB above the rest. Returns the frames that the kernels lose, less the reference's. */
static int excess_in_fading(const softbit_lte_transmission *sent, double snr_db, size_t strong_in_8,
                            int *failures) {
    static uint32_t variances_q24[MOST_BITS / 2];
    static double variances[MOST_BITS / 2], ideal[MOST_BITS];
    const softbit_constellation set = {.modulation = sent->modulation};
    const softbit_ref_demap_options each = {.size = sizeof each, .variances = variances};
    int excess = 0;
    for (uint64_t seed = 0; seed < 2 * 60; seed++) {
        const bool by_reference = seed % 2;
        rng random = {seed / 2};
        rng_bytes(&random, payload, sizeof payload);
        ASSERT_OK(softbit_ref_lte_encode(exact, payload, sent));
        for (size_t i = 0; i < sent->symbols; i++) {
            const double db = snr_db + 40 * (i % 8 < strong_in_8) - ALLOWED_LOSS_DB * by_reference;
            variances[i] = pow(10, -db / 10) / -log(1 - rng_uniform(&random));
            variances_q24[i] = (uint32_t)fmin(0x1p24 * variances[i], SOFTBIT_VARIANCE_INFINITE);
            exact[i].re += sqrt(variances[i] / 2) * rng_gaussian(&random);
            exact[i].im += sqrt(variances[i] / 2) * rng_gaussian(&random);
            fixed[i] = check_q12(exact[i]);
        }
        softbit_lte_result result;
        if (by_reference) {
            ASSERT_OK(softbit_ref_demap(ideal, exact, sent->symbols, &set, 0, &each));
            ASSERT_OK(softbit_ref_lte_decode_llr(NULL, decoded, &result, ideal, sent, NULL));
        } else {
            ASSERT_OK(softbit_lte_decode_integer(decoder, NULL, decoded, &result, fixed, 0,
                                                 variances_q24, sent, NULL));
        }
        excess += result.crc_ok ? 0 : by_reference ? -1 : 1;
        *failures += by_reference && !result.crc_ok;
    }
    return excess;
}

Test(lte_levels, a_variance_for_each_symbol_loses_at_most_a_tenth_of_a_decibel) {
    static const struct {
        softbit_modulation modulation;
        size_t bits, strong_in_8;
        double snr_db;
    } cases[] = {{SOFTBIT_QPSK, 3 * K, 0, 0.3},        {SOFTBIT_QPSK, 24 * K, 0, -9.7},
                 {SOFTBIT_QPSK, 3 * K, 2, -6},         {SOFTBIT_QAM16, 2 * K, 0, 8.5},
                 {SOFTBIT_QAM256, 5 * K / 4, 0, 25.5}, {SOFTBIT_QAM64, 6 * K / 5, 5, 12}};
    int total = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const softbit_lte_transmission sent = transmission(cases[i].modulation, cases[i].bits, 0);
        int failures = 0;
        const int excess =
            excess_in_fading(&sent, cases[i].snr_db, cases[i].strong_in_8, &failures);
        cr_log_info("case %zu: the reference loses %d, and the kernels %d more", i, failures,
                    excess);
        cr_expect(failures >= 5 && failures <= 55, "case %zu is not at its waterfall", i);
        cr_expect_leq(excess, 3, "case %zu", i);
        total += excess;
    }
    cr_assert_leq(total, 0);
}

Test(lte_levels, a_clean_retransmission_does_no_harm_in_either_order) {
    for (size_t number = 0; number < 2 * FORMS; number++) {
        const size_t weak = number % 2;
        scenario pair = {.count = 2, .form = (input_form)(number / 2), .gain = 1};
        pair.sent[weak] = transmission(SOFTBIT_QPSK, 3 * K, 0);
        pair.sent[!weak] = transmission(SOFTBIT_QPSK, 9 * K / 10, 2);
        pair.snr_db[weak] = 0;
        pair.snr_db[!weak] = 50;
        for (uint64_t seed = 0; seed < 10; seed++)
            cr_assert(!fails(&pair, false, 0, seed), "%zu", number);
    }
}

Test(lte_levels, clean_transmissions_at_several_levels_keep_their_weakest_bits) {
    const scenario clean = {
        4,
        {transmission(SOFTBIT_QAM64, 66, 1), transmission(SOFTBIT_QAM256, 128, 0),
         transmission(SOFTBIT_QAM64, 108, 1), transmission(SOFTBIT_QAM1024, 170, 0)},
        {39, 39.5, 46.5, 34},
        SYMBOLS,
        1};
    for (uint64_t seed = 0; seed < 20; seed++)
        cr_assert(!fails(&clean, false, 0, seed));
}

Test(lte_levels, a_useless_transmission_does_not_clip_a_useful_one) {
    for (input_form form = SYMBOLS; form < FORMS; form++) {
        const scenario pair = {
            2,
            {transmission(SOFTBIT_QAM64, 2 * K, 0), transmission(SOFTBIT_QPSK, K, 2)},
            {11.5, -35},
            form,
            1};
        assert_little_loss(&pair, 1, 40);
    }
}

Test(lte_levels, hundreds_of_weak_repeats_survive_demapping_to_floats) {
    const scenario weak = {1, {transmission(SOFTBIT_QPSK, MOST_BITS, 0)}, {-27.5}, FLOATS, 1};
    for (uint64_t seed = 0; seed < 4; seed++)
        cr_assert(!fails(&weak, false, 0, seed));
    nats[MOST_BITS / 3 + 100] = NAN;
    ASSERT_STATUS(softbit_lte_decode_float(decoder, harq, NULL, NULL, nats, weak.sent, NULL),
                  SOFTBIT_ERR_NAN);
}

/* LLRs of the packed bits, in noise of this deviation. */
static void draw_llrs(size_t count, double mean, double deviation, rng *random) {
    for (size_t i = 0; i < count; i++)
        llr[i] = (softbit_llr)lrint((get_bit(bits, i) ? -mean : mean) +
                                    deviation * rng_gaussian(random));
}

Test(lte_levels, strong_llrs_do_not_round_away_the_weak_ones_beside_them) {
    const softbit_lte_transmission sent = transmission(SOFTBIT_QPSK, 16 * (3 * K + 12), 0);
    rng random = {3};
    ASSERT_OK(softbit_lte_encode_bits(encoder, bits, payload, &sent));
    draw_llrs(2 * (size_t)sent.symbols, 1.2, 4, &random);
    for (size_t i = 0; i < 2 * (size_t)sent.symbols; i++)
        if (i % (3 * K + 12) % 5 == 0)
            llr[i] = get_bit(bits, i) ? -30000 : 30000;
    softbit_lte_result result;
    ASSERT_OK(softbit_lte_decode_llr(decoder, NULL, decoded, &result, llr, &sent, NULL));
    cr_assert(result.crc_ok);
}

/* The cosine of the angle between two vectors of sums: 1 if they differ only in scale. */
static double likeness(const softbit_llr *got, const double *want, size_t count) {
    double product = 0, got_energy = 0, want_energy = 0;
    for (size_t i = 0; i < count; i++) {
        product += got[i] * want[i];
        got_energy += (double)got[i] * got[i];
        want_energy += want[i] * want[i];
    }
    return product / sqrt(got_energy * want_energy);
}

Test(lte_levels, the_steps_leave_room_for_loud_repeats) {
    enum { SMALL_K = 40, LENGTH = SOFTBIT_LTE_CODE_BITS(SMALL_K), SENT = 128 * LENGTH };
    static double wide[SENT], want[LENGTH];
    softbit_llr got[LENGTH], soft_buffer[SOFTBIT_LTE_SOFT_BUFFER_LLRS(SMALL_K)] = {0};
    rng random = {4};
    draw_llrs(SENT, 360, 4096, &random);
    ASSERT_OK(softbit_ref_llr_to_nats(wide, llr, SENT));
    ASSERT_OK(softbit_lte_conv_rate_dematch(best_backend(), got, llr, SMALL_K, SENT));
    ASSERT_OK(softbit_ref_lte_conv_rate_dematch(want, wide, SMALL_K, SENT));
    cr_assert_gt(likeness(got, want, 3 * (size_t)SMALL_K), 0.9999);

    memset(want, 0, sizeof want);
    for (uint32_t rv = 0; rv < 3; rv++) {
        const softbit_lte_code_block block = {.k = SMALL_K, .sent_bits = SENT, .rv = rv};
        draw_llrs(SENT, 0, 4096 >> 2 * rv, &random);
        ASSERT_OK(softbit_ref_llr_to_nats(wide, llr, SENT));
        ASSERT_OK(softbit_lte_combine(best_backend(), soft_buffer, llr, &block));
        ASSERT_OK(softbit_lte_rate_dematch(best_backend(), got, soft_buffer, &block));
        ASSERT_OK(softbit_ref_lte_combine(want, wide, &block));
        cr_assert_gt(likeness(got, want, LENGTH), 0.999);
    }
}
