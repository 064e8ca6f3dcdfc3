#include <math.h>

#include "links/stimuli/chain_block.h"
#include "support.h"

enum { SYMBOLS = 8000 };

static pool buffers;
static rng generator = {5};
static softbit_whitener *whitener;
static softbit_llr llr[8 * SYMBOLS];

static void set_up(void) {
    const softbit_whitener_config config = {sizeof config, .max_symbols = SYMBOLS};
    ASSERT_OK(softbit_whitener_create(&whitener, &config));
}

static void tear_down(void) {
    softbit_whitener_destroy(whitener);
    cr_assert(pool_release(&buffers));
}

TestSuite(whitener, .init = set_up, .fini = tear_down);

static coded_block drawn(softbit_modulation modulation) {
    const block_setting setting = {SOFTBIT_CHAIN_NR, modulation, 3000, .symbols = SYMBOLS};
    coded_block block;
    ASSERT_OK(coded_block_draw(&block, &buffers, &generator, setting, SOFTBIT_ISA_AUTO));
    return block;
}

/* With the neighbours known, noise with the pole a shrinks by (1 - |a|^2) / (1 + |a|^2), and QPSK's
 * LLRs have the mean 2 / that variance. */
Test(whitener, with_certain_priors_the_reference_reaches_the_matched_filter_bound) {
    static double nats[2 * SYMBOLS];
    const coded_block block = drawn(SOFTBIT_QPSK);
    const mimo_values y =
        coded_block_in_noise(&block, &buffers, &generator, (softbit_cf64){0.54, 0.72}, -6);
    for (size_t i = 0; i < block.bits; i++)
        nats[i] = get_bit(block.sent_bits, i) ? -30 : 30;
    softbit_noise_model model;
    ASSERT_OK(softbit_ref_whiten(nats, &model, y.doubles, nats, SYMBOLS, &block.constellation));
    cr_expect_eq(model.order, 1);
    cr_expect_lt(hypot(model.taps[0].re - 0.54, model.taps[0].im - 0.72), 0.02);
    double mean = 0;
    for (size_t i = 0; i < block.bits; i++)
        mean += (get_bit(block.sent_bits, i) ? -nats[i] : nats[i]) / (double)block.bits;
    cr_expect_float_eq(mean, 2 / pow(10, 0.6) * 1.81 / 0.19, 0.25);
}

/* A tap that is only scatter would let the strong neighbours into a clean symbol. */
Test(whitener, in_white_noise_it_is_the_plain_demapper) {
    static softbit_llr plain[8 * SYMBOLS];
    const coded_block block = drawn(SOFTBIT_QAM256);
    const mimo_values y =
        coded_block_in_noise(&block, &buffers, &generator, (softbit_cf64){0, 0}, 30);
    softbit_noise_model model;
    float variance;
    ASSERT_OK(
        softbit_whiten_cf32(whitener, llr, &model, y.floats, NULL, SYMBOLS, &block.constellation));
    ASSERT_OK(softbit_estimate_noise_cf32(block.backend, &variance, y.floats, SYMBOLS,
                                          &block.constellation));
    ASSERT_OK(softbit_demap_cf32(block.backend, plain, y.floats, SYMBOLS, &block.constellation,
                                 variance, NULL));
    cr_expect_eq(model.order, 0);
    cr_expect_arr_eq(llr, plain, sizeof plain);
}

Test(whitener, a_tone_far_above_the_signal_is_taken_out) {
    const coded_block block = drawn(SOFTBIT_QPSK);
    const mimo_values y =
        coded_block_in_noise(&block, &buffers, &generator, (softbit_cf64){0, 0}, 10);
    for (size_t i = 0; i < SYMBOLS; i++) {
        y.floats[i].re += (float)(30 * cos(0.7 * (double)i));
        y.floats[i].im += (float)(30 * sin(0.7 * (double)i));
    }
    softbit_chain_result result;
    ASSERT_OK(softbit_chain_receive_coloured_cf32(block.chain, whitener, block.decided, &result,
                                                  y.floats, NULL));
    cr_expect(result.crc_ok && coded_block_arrived(&block));
}

Test(whitener, a_bad_call_is_refused_by_name) {
    const softbit_constellation qpsk = {.modulation = SOFTBIT_QPSK},
                                real = {.modulation = SOFTBIT_BPSK_REAL};
    const softbit_cf32 samples[] = {{1, 1}, {NAN, 0}};
    ASSERT_STATUS(softbit_whiten_cf32(whitener, llr, NULL, samples, NULL, 2, &qpsk),
                  SOFTBIT_ERR_NAN);
    ASSERT_STATUS(softbit_whiten_cf32(whitener, llr, NULL, samples, NULL, 1, &real),
                  SOFTBIT_ERR_MODULATION);
    ASSERT_STATUS(softbit_whiten_cf32(whitener, llr, NULL, samples, NULL, SYMBOLS + 1, &qpsk),
                  SOFTBIT_ERR_TOO_LARGE);
    ASSERT_OK(softbit_whiten_cf32(whitener, llr, NULL, samples, NULL, 0, &qpsk));
}
