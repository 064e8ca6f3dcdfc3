#include <math.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/chain_block.h"

/* Fillers, repeats, puncturing, every width of symbol, a limited buffer and the sidelink. */
static const block_setting settings[] = {
    {SOFTBIT_CHAIN_LTE, SOFTBIT_QPSK, 496, 801, .rv = 0},
    {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 296, 170, .soft_buffer_bits = 900},
    {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM64, 200, 216, .rv = 2, .columns = 12},
    {SOFTBIT_CHAIN_NR, SOFTBIT_PI2_BPSK, 200, 701, .rv = 0},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QPSK, 104, 431, .rv = 1},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QAM16, 600, 301, .rv = 0},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QAM64, 320, 150, .soft_buffer_bits = 800},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QAM256, 296, 85, .rv = 0},
    {SOFTBIT_CHAIN_NR, SOFTBIT_QAM1024, 552, 133, .rv = 0},
};

static bool draw(check_run *run, coded_block *block, block_setting setting) {
    return CHECK_OK(run, coded_block_draw(block, &run->buffers, &run->random, setting, run->isa));
}

static void run_reference(check_run *run, const coded_block *block, double *extrinsic,
                          const softbit_llr *llr, const softbit_chain_options *options) {
    softbit_ref_chain *ideal;
    softbit_chain_result result;
    CHECK_OK(run, softbit_ref_llr_to_nats(extrinsic, llr, block->bits));
    if (CHECK_OK(run, coded_block_reference(&ideal, block)))
        CHECK_OK(run, softbit_ref_chain_decode_bit_true(ideal, block->decided, extrinsic, &result,
                                                        extrinsic, options));
    softbit_ref_chain_destroy(ideal);
}

/* Near the threshold, with every seventh LLR far stronger. */
static void extrinsics_conform(check_run *run) {
    for (size_t turn = 0; turn < 2 * COUNT_OF(settings); turn++) {
        const softbit_chain_options options = {sizeof options, (softbit_algorithm)(turn % 3),
                                               .iterations = 2};
        coded_block block;
        if (!draw(run, &block, settings[turn / 2]))
            return;
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, block.bits);
        softbit_llr *got = CHECK_BUFFER(run, softbit_llr, block.bits);
        double *want = CHECK_BUFFER(run, double, block.bits);
        rng_bpsk_llrs(&run->random, llr, block.sent_bits, block.bits, -3);
        for (size_t i = 0; turn % 2 && i < block.bits; i += 7)
            llr[i] = get_bit(block.sent_bits, i) ? -1000 : 1000;
        softbit_chain_result result;
        CHECK_OK(run,
                 softbit_chain_decode(block.chain, block.decided, got, &result, llr, &options));
        if (run->by_digest) {
            check_output(run, got, block.bits * sizeof *got);
        } else {
            run_reference(run, &block, want, llr, &options);
            check_llrs(run, got, want, block.bits);
        }
        check_end_case(run);
    }
}

/* At full scale and in place, no extrinsic may speak against the bit that was sent. */
static void clean_blocks_decode(check_run *run) {
    for (size_t turn = 0; turn < COUNT_OF(settings); turn++) {
        coded_block block;
        if (!draw(run, &block, settings[turn]))
            return;
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, block.bits);
        for (size_t i = 0; i < block.bits; i++)
            llr[i] = get_bit(block.sent_bits, i) ? INT16_MIN : INT16_MAX;
        softbit_chain_result result;
        CHECK_OK(run, softbit_chain_decode(block.chain, block.decided, llr, &result, llr, NULL));
        CHECK(run, result.crc_ok && coded_block_arrived(&block));
        size_t agreeing = 0;
        for (size_t i = 0; i < block.bits; i++) {
            CHECK(run, llr[i] == 0 || (llr[i] < 0) == get_bit(block.sent_bits, i));
            agreeing += llr[i] != 0;
        }
        CHECK(run, agreeing > block.bits / 2);
        check_end_case(run);
    }
}

/* ---- The loops, against the same put together from calls that have checks of their own ---- */

static const softbit_chain_options short_passes = {sizeof short_passes, .iterations = 2,
                                                   .passes = 3};

static block_setting loop_setting(uint32_t turn, softbit_modulation modulation, uint32_t symbols) {
    return (block_setting){(softbit_chain_standard)(turn % 2), modulation,
                           symbols * modulation / 16 * 8, .symbols = symbols};
}

/* What a receiver made of a block. Wrong decisions depend on every pass. */
typedef struct {
    uint8_t *payload;
    softbit_chain_result result;
} outcome;

static void expect_same(check_run *run, const coded_block *block, const outcome *got,
                        const softbit_chain_result *by_hand) {
    CHECK(run, memcmp(got->payload, block->decided, block->tbs / 8) == 0);
    CHECK(run, got->result.crc_ok == by_hand->crc_ok && got->result.passes == by_hand->passes &&
                   got->result.iterations == by_hand->iterations);
    check_output(run, got->payload, block->tbs / 8);
    check_end_case(run);
}

static void mimo_by_hand(check_run *run, const coded_block *block, softbit_mmse *mmse,
                         const mimo_problems *p, softbit_chain_result *result) {
    const softbit_backend *backend = run->backend;
    const softbit_demap_options demap = {sizeof demap, .variances = p->variances.floats};
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, block->bits);
    softbit_llr *fed = CHECK_BUFFER(run, softbit_llr, block->bits);
    float *spreads = CHECK_BUFFER(run, float, block->symbols);
    for (uint32_t pass = 0; pass < short_passes.passes && !result->crc_ok; pass++) {
        if (pass > 0)
            CHECK_OK(run, softbit_soft_map_ci16(backend, p->sent.q12, spreads, fed, block->symbols,
                                                &block->constellation));
        CHECK_OK(run, softbit_mmse_detect_ci16(mmse, p->estimates.q12, p->variances.floats,
                                               p->received.q12, p->channels.q12,
                                               pass ? p->sent.q12 : NULL, pass ? spreads : NULL,
                                               p->count, p->noise_variance));
        CHECK_OK(run, softbit_demap_ci16(backend, llr, p->estimates.q12, block->symbols,
                                         &block->constellation, 0, &demap));
        CHECK_OK(run, softbit_chain_decode(block->chain, block->decided, fed, result, llr,
                                           &short_passes));
        for (size_t i = 0; i < block->bits; i++)
            fed[i] = (softbit_llr)(fed[i] + (llr[i] > 256 ? 256 : llr[i] < -256 ? -256 : llr[i]));
    }
}

static void mimo_conforms(check_run *run) {
    static const mimo_setting channels[] = {{4, 4, .snr_db = 9}, {4, 3, .snr_db = 8}};
    for (uint32_t turn = 0; turn < 4; turn++) {
        coded_block block;
        if (!draw(run, &block, loop_setting(turn, SOFTBIT_QAM16, turn < 2 ? 120 : 540)))
            return;
        const mimo_problems p =
            coded_block_through_antennas(&block, &run->buffers, &run->random, channels[turn / 2]);
        softbit_mmse *mmse = mimo_detector(&run->buffers, &p, run->isa);
        softbit_chain_result by_hand = {0};
        outcome got = {.payload = CHECK_BUFFER(run, uint8_t, block.tbs / 8)};
        mimo_by_hand(run, &block, mmse, &p, &by_hand);
        CHECK_OK(run, softbit_chain_receive_mimo_ci16(block.chain, mmse, got.payload, &got.result,
                                                      p.received.q12, p.channels.q12,
                                                      p.noise_variance, &short_passes));
        expect_same(run, &block, &got, &by_hand);
    }
}

static void coloured_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 4; turn++) {
        const softbit_whitener_config config = {sizeof config, run->isa, 300};
        softbit_whitener *whitener;
        coded_block block;
        if (!draw(run, &block, loop_setting(turn, turn < 2 ? SOFTBIT_QPSK : SOFTBIT_QAM16, 300)) ||
            !CHECK_OBJECT(run, softbit_whitener, &whitener, &config))
            return;
        const mimo_values y = coded_block_in_noise(&block, &run->buffers, &run->random,
                                                   (softbit_cf64){0.9, 0}, turn < 2 ? -7 : -1);
        outcome got = {.payload = CHECK_BUFFER(run, uint8_t, block.tbs / 8)};
        CHECK_OK(run, softbit_chain_receive_coloured_ci16(block.chain, whitener, got.payload,
                                                          &got.result, y.q12, &short_passes));
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, block.bits);
        softbit_chain_result by_hand = {0};
        for (uint32_t pass = 0; pass < short_passes.passes && !by_hand.crc_ok; pass++) {
            CHECK_OK(run, softbit_whiten_cf32(whitener, llr, NULL, y.floats, pass ? llr : NULL,
                                              block.symbols, &block.constellation));
            CHECK_OK(run, softbit_chain_decode(block.chain, block.decided, llr, &by_hand, llr,
                                               &short_passes));
        }
        expect_same(run, &block, &got, &by_hand);
    }
}

/* ---- Direction finding ---- */

static softbit_doa_result ideal_direction(check_run *run, const coded_block *block,
                                          const softbit_doa_receiver_config *array, mimo_values y,
                                          const softbit_doa_options *known) {
    softbit_ref_chain *chain = NULL;
    softbit_ref_doa_receiver *finder = NULL;
    softbit_chain_result result;
    softbit_doa_result found = {0};
    if (CHECK_OK(run, coded_block_reference(&chain, block)) &&
        CHECK_OK(run, softbit_ref_doa_receiver_create(&finder, array)))
        CHECK_OK(run, softbit_ref_chain_receive_doa(chain, finder, block->decided, &result, &found,
                                                    y.doubles, array->antennas, known, NULL));
    softbit_ref_doa_receiver_destroy(finder);
    softbit_ref_chain_destroy(chain);
    return found;
}

/* The error is in standard deviations of the angle. */
static void direction_conforms(check_run *run) {
    enum { ANTENNAS = 3, SYMBOLS = 101 };
    softbit_position positions[ANTENNAS];
    CHECK_OK(run, softbit_array_linear(positions, ANTENNAS, 0.5F));
    const softbit_doa_receiver_config array = {sizeof array, run->isa, SOFTBIT_QAM16,
                                               ANTENNAS,     SYMBOLS,  .positions = positions};
    for (uint32_t turn = 0; turn < 6; turn++) {
        const softbit_doa_options known = {sizeof known, .gain = turn < 2 ? 1 : 0};
        const block_setting setting = {(softbit_chain_standard)(turn % 2), SOFTBIT_QAM16, 96,
                                       .symbols = SYMBOLS};
        softbit_doa_receiver *finder;
        coded_block block;
        if (!draw(run, &block, setting) ||
            !CHECK_OBJECT(run, softbit_doa_receiver, &finder, &array))
            return;
        const mimo_values y = coded_block_at_array(&block, &run->buffers, &run->random, &array, 0.5,
                                                   turn < 2 ? 0 : 1.3 * turn, 5);
        softbit_chain_result result;
        softbit_doa_result found;
        CHECK_OK(run, softbit_chain_receive_doa_ci16(block.chain, finder, block.decided, &result,
                                                     &found, y.q12, ANTENNAS, &known, NULL));
        CHECK(run, result.crc_ok && found.locked && coded_block_arrived(&block));
        check_output(run, &found.angle, sizeof found.angle);
        if (!run->by_digest) {
            const softbit_doa_result want = ideal_direction(run, &block, &array, y, &known);
            check_error(run, (found.angle - want.angle) / sqrtf(want.variance));
        }
        check_end_case(run);
    }
}

const check chain_checks[] = {
    {"chain-decode", 0, extrinsics_conform}, {"chain-limits", 0, clean_blocks_decode},
    {"chain-mimo", 0, mimo_conforms},        {"chain-coloured", 0, coloured_conforms},
    {"chain-doa", 0.5, direction_conforms},  {0},
};
