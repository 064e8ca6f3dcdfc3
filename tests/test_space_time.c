#include <math.h>
#include <string.h>

#include "links/stimuli/space_time_frame.h"
#include "support.h"

enum { FLOATS, Q12, REFERENCE, ENGINES };

static pool buffers;
static rng draws = {7};

static void release(void) { cr_assert(pool_release(&buffers)); }

TestSuite(space_time, .fini = release);

static space_time_frame draw(space_time_setting setting) {
    space_time_frame frame;
    ASSERT_OK(space_time_draw(&frame, &buffers, &draws, setting, SOFTBIT_ISA_AUTO));
    return frame;
}

static softbit_space_time_result receive(const space_time_frame *frame, int engine,
                                         softbit_space_time_options options) {
    softbit_space_time_result result;
    options.size = sizeof options;
    ASSERT_OK(engine == REFERENCE ? space_time_run_reference(frame, NULL, &result, &options)
                                  : space_time_run(frame, engine == Q12, NULL, &result, &options));
    return result;
}

/* One step of the (7, 5) encoder. Returns its parity. */
static unsigned encode_step(unsigned *state, unsigned bit) {
    const unsigned fed = (bit ^ *state ^ *state >> 1) & 1, parity = (fed ^ *state) & 1;
    *state = fed << 1 | *state >> 1;
    return parity;
}

Test(space_time, the_published_code_is_what_two_shift_registers_send) {
    enum { BLOCK = SOFTBIT_SPACE_TIME_LENGTH / 2 };
    const space_time_frame frame =
        draw((space_time_setting){{16, 16, .snr_db = 0}, SOFTBIT_QPSK, 1, 130});
    size_t vectors;
    ASSERT_OK(softbit_space_time_vectors(&vectors, &frame.code, NULL));
    cr_assert(frame.code.k == 2078 && vectors == 130);

    static unsigned block[BLOCK], stream[2 * BLOCK];
    unsigned first = 0, second = 0;
    for (size_t i = 0; i < BLOCK; i++) {
        stream[2 * i] = block[i] = i < 2078 ? get_bit(frame.sent, i) : (first ^ first >> 1) & 1;
        stream[2 * i + 1] = encode_step(&first, block[i]);
    }
    cr_assert_eq(first, 0);
    for (size_t i = 0; i < BLOCK; i++) {
        const unsigned parity = encode_step(&second, block[frame.code.interleaver[i]]);
        stream[2 * i + 1] = i % 2 ? parity : stream[2 * i + 1];
    }
    static uint32_t shuffle[2 * BLOCK];
    ASSERT_OK(softbit_interleaver_random(shuffle, COUNT_OF(shuffle), ~(uint64_t)1));
    for (size_t i = 0; i < COUNT_OF(shuffle); i++)
        cr_assert_eq(((const double *)frame.samples.sent.doubles)[i] < 0, stream[shuffle[i]]);
}

Test(space_time, cancellation_decodes_what_one_pass_cannot) {
    static const space_time_setting settings[] = {{{16, 16, .snr_db = 4.3}, SOFTBIT_QPSK, 5, 26},
                                                  {{8, 8, .snr_db = 11.5}, SOFTBIT_QAM16, 13, 10}};
    for (size_t which = 0; which < COUNT_OF(settings); which++) {
        size_t errors[ENGINES][4] = {0};
        for (int round = 0; round < 3; round++) {
            const space_time_frame frame = draw(settings[which]);
            for (int engine = 0; engine < ENGINES; engine++)
                for (int kind = 0; kind < 4; kind++) {
                    receive(&frame, engine,
                            (softbit_space_time_options){.cancellations = kind < 3 ? 4 : 0,
                                                         .canceller = kind % 3,
                                                         .iterations = 6});
                    errors[engine][kind] += space_time_bit_errors(&frame);
                }
        }
        for (int engine = 0; engine < ENGINES; engine++) {
            cr_expect_gt(errors[engine][3], 100);
            cr_expect_lt(errors[engine][SOFTBIT_CANCEL_FIXED_FILTER], errors[engine][3] / 10);
            cr_expect_lt(errors[engine][SOFTBIT_CANCEL_NEW_FILTER], errors[engine][3] / 10);
            if (which == 0) /* Ten samples of 16-QAM say little about a variance. */
                cr_expect_lt(errors[engine][SOFTBIT_CANCEL_SAMPLE_VARIANCE], errors[engine][3] / 2);
        }
    }
}

static void assert_decodes_every_way(const space_time_frame *frame) {
    for (int round = 0; round < 2 * 2 * ENGINES; round++) {
        const softbit_space_time_result result = receive(
            frame, round / 4,
            (softbit_space_time_options){.algorithm = round % 2 ? SOFTBIT_LOGMAP : SOFTBIT_SCALED,
                                         .iterations = 4,
                                         .cancellations = 2,
                                         .canceller = round / 2 % 2 ? SOFTBIT_CANCEL_NEW_FILTER
                                                                    : SOFTBIT_CANCEL_FIXED_FILTER});
        cr_assert_eq(space_time_bit_errors(frame), 0, "round %d", round);
        cr_assert_gt(result.weakest_llr, 0);
    }
}

Test(space_time, a_very_high_snr_decodes) {
    static const double snrs_db[] = {60, INFINITY};
    for (size_t round = 0; round < 4; round++) {
        const space_time_frame frame =
            draw((space_time_setting){{16, 16, .snr_db = snrs_db[round / 2]},
                                      round % 2 ? SOFTBIT_QAM16 : SOFTBIT_QPSK,
                                      2,
                                      8});
        assert_decodes_every_way(&frame);
    }
}

Test(space_time, a_block_that_has_faded_to_zero_is_an_erasure) {
    const space_time_frame frame =
        draw((space_time_setting){{8, 8, .snr_db = 20}, SOFTBIT_QPSK, 8, 8});
    for (size_t i = 0; i < 64; i++)
        mimo_set(frame.samples.channels, 64 + i, 0, 0);
    mimo_send(&frame.samples, &draws);
    assert_decodes_every_way(&frame);
}

Test(space_time, a_channel_of_low_rank_decodes_if_it_can_carry_the_rate) {
    const space_time_frame frame =
        draw((space_time_setting){{16, 16, .snr_db = 60}, SOFTBIT_QPSK, 1, 32});
    const mimo_values h = frame.samples.channels;
    for (size_t i = 0; i < 3 * 16; i++) /* rank 13 */
        mimo_set(h, 13 * 16 + i, h.doubles[i].re, h.doubles[i].im);
    mimo_send(&frame.samples, &draws);
    assert_decodes_every_way(&frame);
}

Test(space_time, a_hopeless_channel_says_so) {
    for (int round = 0; round < 2 * 3 * ENGINES; round++) {
        const bool silent = round % 2;
        const space_time_frame frame = draw((space_time_setting){
            {8, 8, silent ? MIMO_ZERO : MIMO_RANK_ONE, .snr_db = 60}, SOFTBIT_QPSK, 1, 64});
        const softbit_space_time_result result =
            receive(&frame, round / 6,
                    (softbit_space_time_options){.iterations = 3,
                                                 .cancellations = 2,
                                                 .canceller = round / 2 % 3,
                                                 .stop = SOFTBIT_STOP_CRC24A});
        cr_assert(!result.stopped && result.passes == 3 && result.iterations == 9);
        cr_assert_leq(result.weakest_llr, silent ? 0 : 2);
    }
}

Test(space_time, a_stop_rule_ends_all_passes) {
    const space_time_frame frame =
        draw((space_time_setting){{4, 2, .snr_db = 30}, SOFTBIT_QPSK, 4, 16});
    for (int engine = 0; engine < ENGINES; engine++) {
        const softbit_space_time_result result = receive(
            &frame, engine,
            (softbit_space_time_options){.cancellations = 4, .stop = SOFTBIT_STOP_AGREEMENT});
        cr_assert(result.stopped && result.passes == 1 && result.iterations == 2);
    }
}

Test(space_time, the_outcome_does_not_depend_on_earlier_calls) {
    const space_time_setting setting = {{3, 3, .snr_db = 3}, SOFTBIT_QAM16, 5, 5};
    const space_time_frame frame = draw(setting);
    space_time_frame other = draw(setting);
    other.receiver = frame.receiver;
    for (int kind = 0; kind < 3; kind++) {
        const softbit_space_time_options options = {sizeof options, .cancellations = 1,
                                                    .canceller = kind};
        softbit_llr before[148], after[148];
        ASSERT_OK(space_time_run(&frame, true, before, NULL, &options));
        ASSERT_OK(space_time_run(&other, false, NULL, NULL, &options));
        ASSERT_OK(space_time_run(&frame, true, after, NULL, &options));
        cr_assert_arr_eq(before, after, sizeof before);
    }
}

Test(space_time, bad_arguments_are_refused) {
    space_time_frame frame = draw((space_time_setting){{4, 4, .snr_db = 10}, SOFTBIT_QPSK, 2, 5});
    static const struct {
        softbit_space_time_config config;
        softbit_status status;
    } wrong[] = {
        {{.streams = 17}, SOFTBIT_ERR_DIMENSIONS},
        {{.streams = 3}, SOFTBIT_ERR_FRAME_SIZE},
        {{.streams = 4, .fading_blocks = 3}, SOFTBIT_ERR_FADING_BLOCKS},
        {{.streams = 4, .modulation = SOFTBIT_TABLE}, SOFTBIT_ERR_MODULATION},
    };
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        softbit_space_time_config config = wrong[i].config;
        config.size = sizeof config;
        softbit_space_time_receiver *receiver;
        softbit_ref_space_time_receiver *reference;
        ASSERT_STATUS(softbit_space_time_receiver_create(&receiver, &frame.code, &config),
                      wrong[i].status);
        ASSERT_STATUS(softbit_ref_space_time_receiver_create(&reference, &frame.code, &config),
                      wrong[i].status);
    }
    softbit_turbo_code code;
    uint32_t tables[60];
    ASSERT_STATUS(softbit_space_time_code(&code, tables, 39, 0, 1), SOFTBIT_ERR_BLOCK_SIZE);
    ASSERT_STATUS(softbit_space_time_code(&code, tables, 40, 9, 1), SOFTBIT_ERR_SPREAD);

    frame.decided[0] = 0xA5;
    const softbit_space_time_options unknown = {sizeof unknown, .canceller = 3};
    ASSERT_STATUS(space_time_run(&frame, true, NULL, NULL, &unknown), SOFTBIT_ERR_RANGE);
    frame.samples.received.floats[39].im = NAN;
    ASSERT_STATUS(space_time_run(&frame, false, NULL, NULL, NULL), SOFTBIT_ERR_NAN);
    frame.samples.noise_variance = -1;
    ASSERT_STATUS(space_time_run(&frame, true, NULL, NULL, NULL), SOFTBIT_ERR_NOISE_VARIANCE);
    cr_assert_eq(frame.decided[0], 0xA5);
}

Test(space_time, the_size_macros_are_enough) {
    static uint32_t tables[3 * SOFTBIT_SPACE_TIME_LENGTH / 2];
    static const uint32_t links[][3] = {
        {6, 1, 3}, {SOFTBIT_SPACE_TIME_LENGTH, 16, 130}, {30, 5, 1}};
    FOR_EACH_BACKEND (backend)
        for (size_t i = 0; i < COUNT_OF(links); i++) {
            const uint32_t length = links[i][0], n = links[i][1], blocks = links[i][2];
            const softbit_space_time_config config = {sizeof config, softbit_backend_isa(backend),
                                                      .streams = n, .fading_blocks = blocks};
            softbit_turbo_code code;
            size_t inner, bytes;
            ASSERT_OK(softbit_space_time_code(&code, tables, length, 0, 1));
            ASSERT_OK(softbit_turbo_encoder_size(&inner, &code));
            ASSERT_OK(softbit_space_time_transmitter_size(&bytes, &code, &config));
            cr_assert_leq(bytes, SOFTBIT_SPACE_TIME_TRANSMITTER_BYTES(inner, length));
            ASSERT_OK(softbit_turbo_decoder_size(
                &inner, &code,
                &(softbit_turbo_decoder_config){.size = sizeof(softbit_turbo_decoder_config),
                                                .isa = config.isa}));
            ASSERT_OK(softbit_space_time_receiver_size(&bytes, &code, &config));
            cr_assert_leq(
                bytes, SOFTBIT_SPACE_TIME_RECEIVER_BYTES(inner, length, length / 2, n, n, blocks));
        }
}
