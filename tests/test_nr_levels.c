/* The chain on fades, and on transmissions at any mix of levels, against the reference. */
#include <math.h>
#include <string.h>

#include "support.h"

enum { MOST_TBS = 2408, MOST_SENT = 4, MOST_SYMBOLS = 1 << 15, FRAMES = 16 };

typedef enum { SYMBOLS, INTEGERS, FLOATS, FORMS } input_form;

/* The transmissions of a block, and how the decoder is told of them. */
typedef struct {
    size_t count;
    softbit_nr_transmission sent[MOST_SENT];
    double snr_db[MOST_SENT];
    size_t fade; /* symbols that share a Rayleigh gain; or 0. Only LLRs can tell of it */
    input_form form;
    double gain; /* on the LLRs, or on the precision that is stated for the symbols */
} scenario;

typedef enum { KERNELS, REFERENCE, SUM_PRODUCT } receiver;

static softbit_nr_encoder *encoder;
static softbit_nr_decoder *decoder;
static softbit_nr_harq *harq;
static softbit_ref_nr_harq *ref_harq;
static uint8_t payload[MOST_TBS / 8], decoded[MOST_TBS / 8];
static softbit_cf32 symbols[MOST_SYMBOLS];
static float variances[MOST_SYMBOLS], nats[2 * MOST_SYMBOLS];
static double exact[2 * MOST_SYMBOLS];
static softbit_llr llr[2 * MOST_SYMBOLS];

static void set_up(void) {
    const softbit_nr_config config = {.size = sizeof config, .max_tbs = MOST_TBS};
    ASSERT_OK(softbit_nr_encoder_create(&encoder, &config));
    ASSERT_OK(softbit_nr_decoder_create(&decoder, &config));
    ASSERT_OK(softbit_nr_harq_create(&harq, &config));
    ASSERT_OK(softbit_ref_nr_harq_create(&ref_harq));
}

static void tear_down(void) {
    softbit_nr_encoder_destroy(encoder);
    softbit_nr_decoder_destroy(decoder);
    softbit_nr_harq_destroy(harq);
    softbit_ref_nr_harq_destroy(ref_harq);
}

TestSuite(nr_levels, .init = set_up, .fini = tear_down);

static softbit_nr_transmission transmission(uint32_t tbs, float code_rate,
                                            softbit_modulation modulation, size_t bits,
                                            uint32_t rv) {
    return (softbit_nr_transmission){.size = sizeof(softbit_nr_transmission),
                                     .modulation = modulation,
                                     .tbs = tbs,
                                     .symbols = (uint32_t)divide_up(bits, modulation),
                                     .code_rate = code_rate,
                                     .rv = rv,
                                     .c_init = 7 + rv};
}

/* Leaves the equalised symbols, and their true LLRs. */
static void send(const scenario *with, const softbit_nr_transmission *sent, double variance,
                 rng *random) {
    ASSERT_OK(softbit_nr_encode_cf32(encoder, symbols, payload, sent));
    double power = 1;
    for (size_t i = 0; i < sent->symbols; i++) {
        if (with->fade > 0 && i % with->fade == 0)
            power = -log(rng_uniform(random));
        variances[i] = (float)(variance / power);
        symbols[i].re += (float)(sqrt(variance / power / 2) * rng_gaussian(random));
        symbols[i].im += (float)(sqrt(variance / power / 2) * rng_gaussian(random));
    }
    ASSERT_OK(softbit_demap_cf32_to_float(
        best_backend(), nats, symbols, sent->symbols,
        &(softbit_constellation){.modulation = sent->modulation}, 0,
        &(softbit_demap_options){.size = sizeof(softbit_demap_options), .variances = variances}));
}

static softbit_status receive(const scenario *with, receiver by,
                              const softbit_nr_transmission *sent, softbit_nr_result *result) {
    const size_t count = (size_t)sent->symbols * sent->modulation;
    const softbit_ldpc_options sum_product = {.size = sizeof sum_product,
                                              .algorithm = SOFTBIT_LOGMAP};
    uint8_t *to = result ? decoded : NULL;
    if (by == SUM_PRODUCT)
        return softbit_nr_decode_float(decoder, harq, to, result, nats, sent, &sum_product);
    /* A second try is of use only at the true scale. At any other, the reference gets LLRs too
     * faint to earn one. */
    for (size_t i = 0; i < count; i++) {
        exact[i] = with->gain == 1 ? nats[i] : ldexp(nats[i], -30);
        nats[i] *= (float)with->gain;
    }
    if (by == REFERENCE)
        return softbit_ref_nr_decode_llr(ref_harq, to, result, exact, sent, NULL);
    if (with->form == SYMBOLS)
        return softbit_nr_decode_cf32(decoder, harq, to, result, symbols,
                                      variances[0] / (float)with->gain, sent, NULL);
    if (with->form == FLOATS)
        return softbit_nr_decode_float(decoder, harq, to, result, nats, sent, NULL);
    TRY(softbit_llr_from_float(best_backend(), llr, nats, count));
    return softbit_nr_decode_llr(decoder, harq, to, result, llr, sent, NULL);
}

/* The seed decides the payload and the shape of the noise, so all receivers meet the same frames.
 */
static bool fails(const scenario *with, receiver by, double more_db, uint64_t seed) {
    rng random = {seed};
    rng_bytes(&random, payload, sizeof payload);
    ASSERT_OK(softbit_nr_harq_reset(harq));
    ASSERT_OK(softbit_ref_nr_harq_reset(ref_harq));
    softbit_nr_result result = {0};
    for (size_t i = 0; i < with->count; i++) {
        send(with, &with->sent[i], pow(10, -(with->snr_db[i] + more_db) / 10), &random);
        ASSERT_OK(receive(with, by, &with->sent[i], i + 1 == with->count ? &result : NULL));
    }
    return !result.crc_ok;
}

/* Of the frames that only one receiver fails, the kernels' share must be within sampling error of a
 * half. Returns by how many frames they do worse. */
static int assert_little_loss(const scenario *with, receiver other, double loss_db, uint64_t seed,
                              int frames) {
    int only_kernels = 0, only_other = 0;
    for (int frame = 0; frame < frames; frame++) {
        const uint64_t own = (seed << 20) + (uint64_t)frame;
        const bool kernels = fails(with, KERNELS, 0, own),
                   others = fails(with, other, -loss_db, own);
        only_kernels += kernels && !others;
        only_other += others && !kernels;
    }
    const int excess = only_kernels - only_other;
    cr_expect_leq(excess, 2.5 * sqrt(only_kernels + only_other), "seed %d: %d against %d",
                  (int)seed, only_kernels, only_other);
    return excess;
}

/* Moves the first `count` SNRs together, to where decoding begins. False if that is out of range.
 */
static bool move_to_the_waterfall(scenario *with, size_t count, rng *random) {
    for (int turn = 0; turn < 17; turn++) {
        const double step = 16 * pow(0.7, turn);
        const double move = fails(with, KERNELS, 0, rng_below(random, INT32_MAX)) ? step : -step;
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
static scenario draw_scenario(rng *random, input_form form, float code_rate, bool true_scale) {
    enum { TBS = 304, K = TBS + 16 };
    static const double least_gains[] = {1e-1, 1, 1e-6}, most_gains[] = {10, 10, 1e6};
    scenario drawn;
    size_t deciding;
    do {
        drawn = (scenario){.count = 2 + rng_below(random, MOST_SENT - 1), .form = form};
        drawn.gain =
            least_gains[form] * pow(most_gains[form] / least_gains[form], rng_uniform(random));
        drawn.gain = true_scale ? 1 : drawn.gain;
        deciding = 1 + rng_below(random, (uint32_t)drawn.count);
        for (size_t i = 0; i < drawn.count; i++) {
            const softbit_modulation modulation =
                (softbit_modulation)(2 + 2 * rng_below(random, 5));
            const size_t bits = 20 + rng_below(random, i < deciding ? 3 * K : K / 2);
            drawn.sent[i] =
                transmission(TBS, code_rate, modulation, bits, i == 0 ? 0 : rng_below(random, 4));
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

static void assert_harq_loses_little(receiver other, uint64_t first_seed, uint64_t scenarios) {
    int total = 0;
    for (uint64_t seed = first_seed; seed < first_seed + scenarios; seed++) {
        rng random = {seed};
        const scenario drawn =
            draw_scenario(&random, (input_form)(seed % FORMS), seed % 2 ? 0.5F : 0.8F,
                          other == SUM_PRODUCT || seed % 5 == 0);
        total += assert_little_loss(&drawn, other, other == REFERENCE ? 0.1 : 0.3, seed, FRAMES);
    }
    cr_log_info("failures over the other receiver's: %d", total);
    cr_assert_leq(total, 0);
}

Test(nr_levels, harq_loses_at_most_a_tenth_of_a_decibel) {
    assert_harq_loses_little(REFERENCE, 1, 36);
}

Test(nr_levels, at_their_true_scale_mixed_levels_stay_near_sum_product) {
    assert_harq_loses_little(SUM_PRODUCT, 201, 120);
}

Test(nr_levels, so_does_a_harq_buffer_of_8_bits) {
    const softbit_nr_config config = {.size = sizeof config, .max_tbs = MOST_TBS, .harq_bits = 8};
    softbit_nr_harq_destroy(harq);
    ASSERT_OK(softbit_nr_harq_create(&harq, &config));
    assert_harq_loses_little(REFERENCE, 101, 18);
}

/* The reference finds its gain as the kernel does, so only sum-product shows a poor one. The bits
 * of a large constellation differ in level by tens of decibels, even without fading. */
Test(nr_levels, min_sum_stays_near_sum_product_at_every_modulation_and_rate) {
    static const float rates[] = {0.3F, 0.6F, 0.8F, 0.926F};
    static const size_t fades[] = {0, 1, 24};
    uint64_t seed = 0;
    for (size_t rate = 0; rate < COUNT_OF(rates); rate++)
        for (softbit_modulation modulation = 2; modulation <= SOFTBIT_QAM1024; modulation += 2)
            for (size_t fade = 0; fade < COUNT_OF(fades); fade++) {
                const size_t bits = (size_t)((MOST_TBS + 16) / rates[rate]);
                scenario one = {.count = 1,
                                .sent = {transmission(MOST_TBS, rates[rate], modulation, bits, 0)},
                                .snr_db = {15},
                                .fade = fades[fade],
                                .form = fade > 0 ? FLOATS : SYMBOLS,
                                .gain = 1};
                cr_assert(move_to_the_waterfall(&one, 1, &(rng){++seed}));
                assert_little_loss(&one, SUM_PRODUCT, 0.3, seed, 50);
            }
}

Test(nr_levels, a_clean_retransmission_does_no_harm_in_either_order) {
    for (size_t number = 0; number < 2 * FORMS; number++) {
        const size_t weak = number % 2;
        scenario pair = {.count = 2, .form = (input_form)(number / 2), .gain = 1};
        pair.sent[weak] = transmission(304, 0.3F, SOFTBIT_QPSK, 960, 0);
        pair.sent[!weak] = transmission(304, 0.3F, SOFTBIT_QPSK, 280, 2);
        pair.snr_db[weak] = 0;
        pair.snr_db[!weak] = 50;
        for (uint64_t seed = 0; seed < 10; seed++)
            cr_assert(!fails(&pair, KERNELS, 0, seed), "%zu", number);
    }
}

Test(nr_levels, hundreds_of_weak_repeats_add_up) {
    for (input_form form = SYMBOLS; form < FORMS; form += 2) {
        const scenario weak = {
            1, {transmission(24, 0.1F, SOFTBIT_QPSK, 2 * MOST_SYMBOLS, 0)}, {-22}, 0, form, 1};
        for (uint64_t seed = 0; seed < 4; seed++)
            cr_assert(!fails(&weak, KERNELS, 0, seed));
    }
}
