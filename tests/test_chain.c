#include <string.h>

#include "links/stimuli/chain_block.h"
#include "support.h"

static pool buffers;
static rng generator = {23};

static void release(void) { cr_assert(pool_release(&buffers)); }
TestSuite(chain, .fini = release);

static coded_block drawn(block_setting setting) {
    coded_block block;
    ASSERT_OK(coded_block_draw(&block, &buffers, &generator, setting, SOFTBIT_ISA_AUTO));
    return block;
}

static softbit_llr *noisy_llrs(const coded_block *block, double esn0_db) {
    softbit_llr *llr = POOL_BUFFER(&buffers, softbit_llr, block->bits);
    rng_bpsk_llrs(&generator, llr, block->sent_bits, block->bits, esn0_db);
    return llr;
}

/* LTE's has two sizes of code block, and fillers. */
static const block_setting several_blocks[] = {
    {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 12256, .symbols = 7001},
    {SOFTBIT_CHAIN_LTE, SOFTBIT_QPSK, 6200, 8400, .columns = 12, .metric_bits = 8},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QAM64, 8456, .symbols = 3001},
};

/* The encoder is the witness: it shares nothing with the way back. */
Test(chain, extrinsics_correct_the_channels_errors_in_every_code_block) {
    for (size_t turn = 0; turn < COUNT_OF(several_blocks); turn++) {
        const coded_block block = drawn(several_blocks[turn]);
        const softbit_llr *llr = noisy_llrs(&block, 0);
        softbit_llr *extrinsic = POOL_BUFFER(&buffers, softbit_llr, block.bits);
        double *ideal = POOL_BUFFER(&buffers, double, block.bits);
        softbit_chain_result result;
        ASSERT_OK(softbit_chain_decode(block.chain, block.decided, extrinsic, &result, llr, NULL));
        cr_assert(result.crc_ok && coded_block_arrived(&block));

        softbit_ref_chain *reference;
        ASSERT_OK(coded_block_reference(&reference, &block));
        ASSERT_OK(softbit_ref_llr_to_nats(ideal, llr, block.bits));
        ASSERT_OK(softbit_ref_chain_decode(reference, block.decided, ideal, &result, ideal, NULL));
        softbit_ref_chain_destroy(reference);
        cr_assert(result.crc_ok && coded_block_arrived(&block));

        size_t before = 0, after = 0, ideally = 0;
        for (size_t i = 0; i < block.bits; i++) {
            const bool one = get_bit(block.sent_bits, i);
            before += (llr[i] < 0) != one;
            after += (llr[i] + extrinsic[i] < 0) != one;
            ideally += (llr[i] + SOFTBIT_LLR_PER_NAT * ideal[i] < 0) != one;
        }
        cr_expect(after < before / 10 && ideally < before / 10, "turn %zu: %zu, then %zu and %zu",
                  turn, before, after, ideally);
    }
}

Test(chain, a_code_block_that_has_passed_is_kept_until_the_next_block) {
    for (size_t turn = 0; turn < COUNT_OF(several_blocks); turn += 2) {
        const coded_block block = drawn(several_blocks[turn]);
        const size_t quarter = block.bits / 4, bytes = quarter * sizeof(softbit_llr);
        softbit_llr *early = noisy_llrs(&block, 3), *late = noisy_llrs(&block, 3);
        softbit_llr *first = noisy_llrs(&block, 0), *second = noisy_llrs(&block, 0);
        memset(early + 3 * quarter, 0, bytes);
        memset(late, 0, bytes);
        softbit_chain_result result;
        ASSERT_OK(softbit_chain_decode(block.chain, block.decided, first, &result, early, NULL));
        cr_assert_not(result.crc_ok);
        ASSERT_OK(softbit_chain_decode(block.chain, block.decided, second, &result, late, NULL));
        cr_assert(result.crc_ok && result.passes == 2 && coded_block_arrived(&block));
        cr_expect_arr_eq(first, second, bytes);

        ASSERT_OK(softbit_chain_decode(block.chain, block.decided, NULL, &result, early, NULL));
        cr_expect(!result.crc_ok && result.passes == 1, "a whole block is not kept");
        ASSERT_OK(coded_block_begin(&block));
        ASSERT_OK(softbit_chain_decode(block.chain, block.decided, NULL, &result, late, NULL));
        cr_expect(!result.crc_ok && result.passes == 1);
    }
}

Test(chain, silence_never_passes) {
    for (int standard = 0; standard < 2; standard++) {
        const coded_block block = drawn(
            (block_setting){(softbit_chain_standard)standard, SOFTBIT_QPSK, 800, .symbols = 900});
        const softbit_whitener_config config = {sizeof config, .max_symbols = 900};
        softbit_whitener *whitener;
        softbit_chain_result result;
        ASSERT_OK(softbit_whitener_create(&whitener, &config));
        memset(block.sent, 0, block.symbols * sizeof *block.sent);
        ASSERT_OK(softbit_chain_receive_coloured_cf32(block.chain, whitener, block.decided, &result,
                                                      block.sent, NULL));
        cr_expect(!result.crc_ok && result.passes == 4);
        softbit_whitener_destroy(whitener);
    }
}

/* Returns the passes that the kernel took, in both formats, where it and the reference decode. */
static uint32_t passes_to_decode(const coded_block *block, mimo_setting setting) {
    const mimo_problems p = coded_block_through_antennas(block, &buffers, &generator, setting);
    const softbit_mmse_config config = mimo_config(&p, SOFTBIT_ISA_AUTO);
    softbit_mmse *mmse = mimo_detector(&buffers, &p, SOFTBIT_ISA_AUTO);
    softbit_ref_chain *reference;
    softbit_ref_mmse *ideal_mmse;
    softbit_chain_result fixed, floats, ideal;
    ASSERT_OK(coded_block_reference(&reference, block));
    ASSERT_OK(softbit_ref_mmse_create(&ideal_mmse, &config));
    ASSERT_OK(softbit_ref_chain_receive_mimo(reference, ideal_mmse, block->decided, &ideal,
                                             p.received.doubles, p.channels.doubles,
                                             p.noise_variance, NULL));
    softbit_ref_mmse_destroy(ideal_mmse);
    softbit_ref_chain_destroy(reference);
    ASSERT_OK(softbit_chain_receive_mimo_cf32(block->chain, mmse, block->decided, &floats,
                                              p.received.floats, p.channels.floats,
                                              p.noise_variance, NULL));
    ASSERT_OK(softbit_chain_receive_mimo_ci16(block->chain, mmse, block->decided, &fixed,
                                              p.received.q12, p.channels.q12, p.noise_variance,
                                              NULL));
    cr_expect(ideal.crc_ok && floats.crc_ok && fixed.crc_ok && coded_block_arrived(block),
              "standard %d, channel %d", block->config.standard, setting.channel);
    return fixed.passes;
}

Test(chain, later_passes_decode_what_the_linear_receiver_cannot) {
    const block_setting settings[] = {{SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 6200, .symbols = 3100},
                                      {SOFTBIT_CHAIN_NR, SOFTBIT_QAM16, 8456, .symbols = 4228}};
    for (size_t turn = 0; turn < COUNT_OF(settings); turn++) {
        const coded_block block = drawn(settings[turn]);
        cr_expect_gt(passes_to_decode(&block, (mimo_setting){4, 4, .snr_db = 11.2}), 1);
    }
}

Test(chain, streams_of_very_different_levels_decode) {
    for (int standard = 0; standard < 2; standard++) {
        const coded_block block = drawn(
            (block_setting){(softbit_chain_standard)standard, SOFTBIT_QAM16, 1000, .symbols = 800});
        passes_to_decode(&block, (mimo_setting){4, 4, MIMO_NEAR_FAR, .snr_db = 55});
        passes_to_decode(&block, (mimo_setting){4, 4, MIMO_CORRELATED, .snr_db = 24});
    }
}

Test(chain, a_chain_takes_every_size_up_to_its_own) {
    for (int standard = 0; standard < 2; standard++) {
        block_setting setting = {(softbit_chain_standard)standard, SOFTBIT_QPSK, 6120,
                                 .symbols = 9000};
        softbit_chain *largest = drawn(setting).chain;
        for (setting.tbs = 8; setting.tbs <= 6120; setting.tbs += setting.tbs / 32 * 8 + 8) {
            setting.symbols = setting.tbs + 60;
            coded_block block = drawn(setting);
            softbit_chain_result result;
            block.chain = largest;
            ASSERT_OK(coded_block_begin(&block));
            ASSERT_OK(softbit_chain_decode(largest, block.decided, NULL, &result,
                                           noisy_llrs(&block, 5), NULL));
            cr_expect(result.crc_ok && coded_block_arrived(&block), "%u", (unsigned)setting.tbs);
        }
    }
}

Test(chain, a_bad_call_is_refused_by_name) {
    coded_block block = drawn((block_setting){SOFTBIT_CHAIN_LTE, SOFTBIT_QPSK, 96, .symbols = 150});
    softbit_chain *chain = block.chain;
    softbit_chain_result result;
    const softbit_llr *llr = noisy_llrs(&block, 3);
    const softbit_chain_options endless = {sizeof endless, .passes = 1001};
    ASSERT_STATUS(softbit_chain_decode(chain, block.decided, NULL, &result, llr, &endless),
                  SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(softbit_chain_decode(chain, block.decided, NULL, NULL, llr, NULL),
                  SOFTBIT_ERR_NULL);

    softbit_mmse *mmse;
    ASSERT_OK(softbit_mmse_create(
        &mmse, &(softbit_mmse_config){sizeof(softbit_mmse_config), .streams = 4}));
    ASSERT_STATUS(softbit_chain_receive_mimo_cf32(chain, mmse, block.decided, &result, block.sent,
                                                  block.sent, 1, NULL),
                  SOFTBIT_ERR_FRAME_SIZE);
    softbit_mmse_destroy(mmse);

    /* A refused block does not leave the last one in force. */
    ASSERT_STATUS(softbit_chain_begin_nr(chain, &block.nr), SOFTBIT_ERR_STANDARD);
    ASSERT_STATUS(softbit_chain_decode(chain, block.decided, NULL, &result, llr, NULL),
                  SOFTBIT_ERR_NO_BLOCK);
    block.lte.symbols++;
    ASSERT_STATUS(softbit_chain_begin_lte(chain, &block.lte), SOFTBIT_ERR_TOO_LARGE);

    size_t bytes;
    softbit_chain_config config = {sizeof config, .standard = SOFTBIT_CHAIN_NR, .max_bits = 8};
    ASSERT_STATUS(softbit_chain_size(&bytes, &config), SOFTBIT_ERR_NR_TBS);
    config.max_tbs = 8;
    config.metric_bits = 16;
    ASSERT_STATUS(softbit_chain_size(&bytes, &config), SOFTBIT_ERR_RANGE);
}

Test(chain, the_macros_bound_the_sizes) {
    for (uint32_t tbs = 8; tbs <= SOFTBIT_LTE_MAX_TBS; tbs += tbs / 32 * 8 + 8)
        FOR_EACH_BACKEND (backend) {
            softbit_chain_config config = {sizeof config, softbit_backend_isa(backend),
                                           .max_tbs = tbs, .max_bits = 2 * tbs};
            size_t bytes;
            ASSERT_OK(softbit_chain_size(&bytes, &config));
            cr_expect_leq(bytes, SOFTBIT_CHAIN_LTE_BYTES(tbs, 2 * tbs), "%u", (unsigned)tbs);
            config.standard = SOFTBIT_CHAIN_NR;
            ASSERT_OK(softbit_chain_size(&bytes, &config));
            cr_expect_leq(bytes, SOFTBIT_CHAIN_NR_BYTES(tbs, 2 * tbs), "%u", (unsigned)tbs);
            const softbit_whitener_config whitener = {sizeof whitener, config.isa, tbs + 1};
            ASSERT_OK(softbit_whitener_size(&bytes, &whitener));
            cr_expect_leq(bytes, SOFTBIT_WHITENER_BYTES(tbs + 1));
        }
}
