#include <complex.h>
#include <math.h>
#include <string.h>

#include "links/stimuli/rotated_frames.h"
#include "support.h"

enum { MOST_FRAMES = 40, MOST_K = 320 };

static const softbit_rotated_code three_blocks = {
    .size = sizeof three_blocks, .k = 148, .blocks = 3};

static pool buffers;
static rng random = {7};

static void release(void) { cr_expect(pool_release(&buffers)); }

TestSuite(rotated, .fini = release);

static rotated_frames drawn(softbit_rotated_code code, size_t count) {
    rotated_frames frames;
    ASSERT_OK(rotated_frames_draw(&frames, &buffers, &random, &code, count));
    return frames;
}

typedef struct {
    uint8_t bits[MOST_FRAMES * MOST_K / 8];
    softbit_llr soft[MOST_FRAMES * MOST_K];
} outcome;

static void receive(outcome *out, const rotated_frames *frames, softbit_isa isa,
                    softbit_equaliser equaliser, float noise_variance,
                    const softbit_rotated_options *options) {
    const softbit_rotated_receiver_config config = {sizeof config, isa, .equaliser = equaliser};
    softbit_rotated_receiver *receiver;
    memset(out, 0, sizeof *out);
    ASSERT_OK(softbit_rotated_receiver_create(&receiver, &frames->code, &config));
    ASSERT_OK(softbit_rotated_receive_ci16(receiver, out->bits, out->soft, frames->received.q12,
                                           frames->gains.q12, frames->count, noise_variance,
                                           options));
    softbit_rotated_receiver_destroy(receiver);
}

/* Of each engine's frames, how many are right. */
static void expect_right(const rotated_frames *frames, softbit_equaliser equaliser,
                         float noise_variance, size_t least, size_t most) {
    static outcome out;
    const softbit_rotated_options options = {sizeof options, .passes = 2, .iterations = 3};
    const softbit_rotated_receiver_config config = {sizeof config, .equaliser = equaliser};
    receive(&out, frames, SOFTBIT_ISA_AUTO, equaliser, noise_variance, &options);
    size_t right[2] = {0};
    for (size_t i = 0; i < frames->count; i++) {
        uint8_t bits[MOST_K / 8];
        double soft[MOST_K];
        ASSERT_OK(softbit_ref_rotated_receive(bits, soft,
                                              frames->received.doubles + i * frames->samples,
                                              frames->gains.doubles + i * frames->code.blocks,
                                              &frames->code, noise_variance, &config, &options));
        for (size_t j = 0; j < frames->code.k; j++)
            cr_assert(isfinite(soft[j]));
        const uint8_t *sent = frames->bits + i * frames->bytes;
        right[0] += memcmp(out.bits + i * frames->bytes, sent, frames->bytes) == 0;
        right[1] += memcmp(bits, sent, frames->bytes) == 0;
    }
    for (int engine = 0; engine < 2; engine++)
        cr_expect(right[engine] >= least && right[engine] <= most,
                  "equaliser %d, engine %d: %zu right", equaliser, engine, right[engine]);
}

static const uint32_t order[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 0, 1, 2, 3, 4, 5, 6, 7, 8};

/* Input 1 makes (5, 7) send 11 01 11. Dealt to two streams, that is 1 0 1 and 1 1 1. */
Test(rotated, the_transmitter_deals_interleaves_accumulates_and_rotates) {
    static const int sums[2][10] = {{1, 1, 0, 0, 0, 0, 0, 0, 0, 0}, {0, 1, 0, 1, 1, 1, 1, 1, 1, 1}};
    const softbit_rotated_code code = {sizeof code, 8, 2, SOFTBIT_BPSK_REAL, .interleavers = order};
    softbit_cf64 x[20];
    softbit_cf32 narrow[20];
    softbit_rotated_transmitter *transmitter;
    ASSERT_OK(softbit_ref_rotated_transmit(x, (const uint8_t[]){0x80}, &code));
    ASSERT_OK(softbit_rotated_transmitter_create(&transmitter, &code, NULL));
    ASSERT_OK(softbit_rotated_transmit_cf32(transmitter, narrow, (const uint8_t[]){0x80}));
    softbit_rotated_transmitter_destroy(transmitter);
    for (int i = 0; i < 20; i++) {
        const int a = 1 - 2 * sums[0][i / 2], b = 1 - 2 * sums[1][i / 2];
        const double want = (i % 2 ? a - b : a + b) / sqrt(2);
        cr_expect_lt(hypot(x[i].re - want, x[i].im), 1e-12, "sample %d", i);
        cr_expect_lt(hypot(narrow[i].re - want, narrow[i].im), 1e-5, "sample %d", i);
    }
}

/* The least magnitude of an entry of V times a difference of two QPSK vectors. */
static double least_entry(const softbit_cf64 *v, size_t blocks) {
    double least = INFINITY;
    for (size_t difference = 1; difference < (size_t)pow(9, (double)blocks); difference++)
        for (size_t b = 0; b < blocks; b++) {
            double complex sum = 0;
            for (size_t j = 0, rest = difference; j < blocks; j++, rest /= 9) {
                const int re = (int)(rest + 1) % 3 - 1, im = (int)(rest / 3 + 1) % 3 - 1;
                sum += (v[b * blocks + j].re + I * v[b * blocks + j].im) * (re + I * im);
            }
            least = fmin(least, cabs(sum));
        }
    return least;
}

Test(rotated, rotations_are_unitary_and_only_one_has_full_diversity) {
    for (uint32_t blocks = 2; blocks <= SOFTBIT_ROTATED_MAX_BLOCKS; blocks++)
        for (int rotation = 0; rotation < 3; rotation++) {
            const softbit_rotated_code code = {sizeof code, 10 * blocks - 2, blocks,
                                               .rotation = (softbit_rotation)rotation};
            softbit_cf64 v[SOFTBIT_ROTATED_MAX_BLOCKS * SOFTBIT_ROTATED_MAX_BLOCKS];
            ASSERT_OK(softbit_ref_rotated_matrix(v, &code));
            for (size_t i = 0; i < blocks * blocks; i++) {
                const softbit_cf64 *a = v + i / blocks * blocks, *b = v + i % blocks * blocks;
                double complex product = 0;
                for (size_t j = 0; j < blocks; j++)
                    product += (a[j].re + I * a[j].im) * (b[j].re - I * b[j].im);
                cr_assert_lt(cabs(product - (a == b)), 1e-12);
            }
            if (blocks <= 5)
                cr_expect_eq(least_entry(v, blocks) > 1e-9,
                             rotation == SOFTBIT_ROTATION_FULL_DIVERSITY, "%u blocks", blocks);
        }
}

/* The LLRs of the `bits` bits of a word, given the chance of each word. The first is lowest. */
static void marginalise(double *llr, const double *chances, int bits) {
    for (int bit = 0; bit < bits; bit++) {
        double given[2] = {0};
        for (int word = 0; word < 1 << bits; word++)
            given[word >> bit & 1] += chances[word];
        llr[bit] = log(given[0] / given[1]);
    }
}

/* Two streams of QPSK, through the DFT. */
static void search_vectors(double llr[2][10], const softbit_cf64 *y, const softbit_cf64 *d,
                           double noise_variance) {
    for (int t = 0; t < 5; t++) {
        double chances[16], four[4];
        for (int word = 0; word < 16; word++) {
            const double complex a = 1 - 2 * (word & 1) + I * (1 - (word & 2));
            const double complex b = 1 - (word >> 1 & 2) + I * (1 - (word >> 2 & 2));
            double distance = 0;
            for (int i = 0; i < 2; i++) {
                const double complex x = (d[i].re + I * d[i].im) * (i ? a - b : a + b) / 2;
                distance += pow(cabs(y[2 * t + i].re + I * y[2 * t + i].im - x), 2);
            }
            chances[word] = exp(-distance / noise_variance);
        }
        marginalise(four, chances, 4);
        for (int i = 0; i < 4; i++)
            llr[i / 2][2 * t + i % 2] = four[i];
    }
}

/* One iteration is three exact stages in a row, and each is small enough to search. */
Test(rotated, the_reference_agrees_with_exhaustive_search) {
    const softbit_rotated_code code = {sizeof code, 8, 2, .interleavers = order};
    const rotated_frames frame = drawn(code, 1);
    ASSERT_OK(rotated_frames_send(&frame, &random, 0.2));
    double streams[2][10], chances[1024], want[8], got[8];
    search_vectors(streams, frame.received.doubles, frame.gains.doubles, 0.2);
    for (int b = 0; b < 2; b++) {
        for (int word = 0; word < 1024; word++) {
            chances[word] = 1;
            for (int i = 0, sum = 0; i < 10; i++) {
                sum ^= word >> order[10 * b + i] & 1;
                chances[word] *= exp(-sum * streams[b][i]);
            }
        }
        marginalise(streams[b], chances, 10);
    }
    for (int word = 0; word < 256; word++) {
        const int five = word ^ word << 2, seven = five ^ word << 1;
        chances[word] = 1;
        for (int i = 0; i < 10; i++)
            chances[word] *=
                exp(-(five >> i & 1) * streams[0][i] - (seven >> i & 1) * streams[1][i]);
    }
    marginalise(want, chances, 8);

    const softbit_rotated_receiver_config config = {sizeof config, 0,
                                                    .equaliser = SOFTBIT_EQUALISER_EXACT};
    const softbit_rotated_options options = {sizeof options, SOFTBIT_LOGMAP, 1, .iterations = 1};
    ASSERT_OK(softbit_ref_rotated_receive(&(uint8_t){0}, got, frame.received.doubles,
                                          frame.gains.doubles, &code, 0.2, &config, &options));
    for (int i = 0; i < 8; i++)
        cr_expect_float_eq(got[i], want[i], 1e-9, "bit %d: %g, not %g", i, got[i], want[i]);
}

Test(rotated, a_frame_has_the_same_llrs_on_every_instruction_set_and_among_any_others) {
    static outcome want, got;
    for (int turn = 0; turn < 9; turn++) {
        const softbit_equaliser equaliser = (softbit_equaliser)(turn % 3);
        const softbit_rotated_options options = {sizeof options, (softbit_algorithm)(turn / 3),
                                                 .iterations = 3};
        softbit_rotated_code code = three_blocks;
        code.modulation = equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR ? SOFTBIT_BPSK_REAL
                          : turn == 0                                  ? SOFTBIT_QAM16
                                                                       : SOFTBIT_QPSK;
        rotated_frames frames = drawn(code, 37);
        ASSERT_OK(rotated_frames_send(&frames, &random, 0.4));
        receive(&want, &frames, SOFTBIT_ISA_AUTO, equaliser, 0.4F, &options);
        FOR_EACH_BACKEND (backend) {
            receive(&got, &frames, softbit_backend_isa(backend), equaliser, 0.4F, &options);
            cr_expect_arr_eq(&got, &want, sizeof got, "turn %d", turn);
        }
        frames.count = 1;
        frames.received.q12 += 21 * frames.samples;
        frames.gains.q12 += 21 * code.blocks;
        receive(&got, &frames, SOFTBIT_ISA_AUTO, equaliser, 0.4F, &options);
        cr_expect_arr_eq(got.soft, want.soft + 21 * code.k, code.k * sizeof *got.soft);
    }
}

/* A lone frame is cut into windows, and four are not. The shapes go from windows of one step up,
 * and the noise from frames that settle at once to those that never do. */
Test(rotated, a_lone_frame_has_the_llrs_that_it_has_in_a_batch) {
    static const softbit_modulation modulations[] = {SOFTBIT_BPSK_REAL, SOFTBIT_QPSK,
                                                     SOFTBIT_QAM16};
    static outcome want, got;
    for (uint32_t turn = 0; turn < 240; turn++) {
        softbit_rotated_code code = {sizeof code, SOFTBIT_ROTATED_MIN_K, 1 + turn % 16,
                                     modulations[turn % 3], .constraint_length = 2 + turn / 16 % 4};
        code.k += rng_below(&random, turn % 5 ? 100 : 2);
        for (size_t vectors; softbit_rotated_vectors(&vectors, &code) != SOFTBIT_OK;)
            code.k++;
        softbit_rotated_options options = {sizeof options, (softbit_algorithm)(turn / 3 % 3),
                                           .iterations = 1 + turn % 7, .carry_over = turn / 120};
        options.feedback = (softbit_soft_output)rng_below(&random, 2);
        const float noise = powf(0.3F, (float)rng_below(&random, 5));
        rotated_frames frames = drawn(code, 4);
        ASSERT_OK(rotated_frames_send(&frames, &random, noise));
        const bool exact = options.feedback == SOFTBIT_EXTRINSIC && code.blocks <= 3;
        const softbit_equaliser equaliser = exact ? SOFTBIT_EQUALISER_EXACT : SOFTBIT_EQUALISER_DFE;
        receive(&want, &frames, SOFTBIT_ISA_AUTO, equaliser, noise, &options);
        frames.count = 2;
        FOR_EACH_BACKEND (backend) {
            receive(&got, &frames, softbit_backend_isa(backend), equaliser, noise, &options);
            cr_expect_arr_eq(got.soft, want.soft, 2 * code.k * sizeof *got.soft, "turn %u",
                             (unsigned)turn);
        }
    }
}

/* 80 frames fill both bytes of the widest vector, and leave some over. */
Test(rotated, with_8_bits_a_frame_is_the_same_in_any_byte_and_decodes_at_any_level) {
    enum { FRAMES = 80, BYTES = 19 };
    static softbit_llr among[FRAMES * 148], alone[148];
    static uint8_t bits[FRAMES * BYTES];
    const softbit_rotated_options logmap = {sizeof logmap, .algorithm = SOFTBIT_LOGMAP};
    for (uint32_t turn = 0; turn < 16; turn++) {
        softbit_rotated_code code = three_blocks;
        code.constraint_length = 2 + turn % 4;
        code.k = 145 - code.constraint_length;
        const softbit_rotated_options options = {sizeof options,
                                                 .algorithm = (softbit_algorithm)(turn / 8)};
        const float noise = turn % 3 ? 0.01F : 0;
        const rotated_frames frames = drawn(code, FRAMES);
        const softbit_ci16 *samples = frames.received.q12, *gains = frames.gains.q12;
        ASSERT_OK(rotated_frames_send(&frames, &random, noise));
        FOR_EACH_BACKEND (backend) {
            const softbit_rotated_receiver_config config = {
                sizeof config, softbit_backend_isa(backend),
                turn / 4 % 2 ? SOFTBIT_EQUALISER_EXACT : SOFTBIT_EQUALISER_DFE, .metric_bits = 8};
            softbit_rotated_receiver *receiver;
            ASSERT_OK(softbit_rotated_receiver_create(&receiver, &code, &config));
            ASSERT_OK(softbit_rotated_receive_ci16(receiver, bits, among, samples, gains, FRAMES,
                                                   noise, &options));
            size_t wrong = 0;
            for (size_t i = 0; i < FRAMES; i++)
                wrong += memcmp(bits + i * frames.bytes, frames.bits + i * frames.bytes,
                                frames.bytes) != 0;
            cr_expect_leq(wrong, noise > 0, "turn %u", (unsigned)turn);
            for (size_t i = turn % 7; i < FRAMES; i += 7) {
                ASSERT_OK(softbit_rotated_receive_ci16(
                    receiver, bits, alone, samples + i * frames.samples, gains + i * code.blocks, 1,
                    noise, &options));
                cr_expect_arr_eq(alone, among + i * code.k, code.k * sizeof *alone);
            }
            ASSERT_STATUS(softbit_rotated_receive_ci16(receiver, bits, NULL, samples, gains, 1,
                                                       noise, &logmap),
                          SOFTBIT_ERR_ALGORITHM);
            softbit_rotated_receiver_destroy(receiver);
        }
    }
}

static rotated_frames with_lost_blocks(softbit_rotated_code code, size_t lost, double noise) {
    const rotated_frames frames = drawn(code, 6);
    for (size_t i = 0; i < frames.count * code.blocks; i++) {
        const double gain = (i + i / code.blocks) % code.blocks < lost ? 0 : 1;
        mimo_set(frames.gains, i, gain * cos((double)i), gain * sin((double)i));
    }
    ASSERT_OK(rotated_frames_send(&frames, &random, noise));
    return frames;
}

Test(rotated, lost_blocks_at_60_db_decode_as_far_as_the_rank_allows) {
    softbit_rotated_code code = three_blocks;
    code.rotation = SOFTBIT_ROTATION_FULL_DIVERSITY;
    for (size_t lost = 0; lost <= 3; lost++) {
        const rotated_frames frames = with_lost_blocks(code, lost, 1e-6);
        expect_right(&frames, SOFTBIT_EQUALISER_DFE, 1e-6F, lost < 2 ? 6 : 0, lost < 2 ? 6 : 0);
        expect_right(&frames, SOFTBIT_EQUALISER_EXACT, 1e-6F, lost < 3 ? 6 : 0, lost < 3 ? 6 : 0);
    }
    code.modulation = SOFTBIT_BPSK_REAL; /* one block is then two observations of three streams */
    const rotated_frames real = with_lost_blocks(code, 2, 1e-6);
    expect_right(&real, SOFTBIT_EQUALISER_WIDELY_LINEAR, 1e-6F, 6, 6);
    code.modulation = SOFTBIT_QAM16;
    code.k = 28;
    const rotated_frames dense = with_lost_blocks(code, 2, 1e-6);
    expect_right(&dense, SOFTBIT_EQUALISER_EXACT, 1e-6F, 6, 6);
}

Test(rotated, no_signal_gives_llrs_of_zero) {
    static outcome out;
    static const outcome silence;
    for (int equaliser = 0; equaliser < 3; equaliser++) {
        softbit_rotated_code code = three_blocks;
        code.modulation = SOFTBIT_BPSK_REAL;
        const rotated_frames lost = with_lost_blocks(code, 3, 1),
                             drowned = with_lost_blocks(code, 0, 1);
        receive(&out, &lost, SOFTBIT_ISA_AUTO, (softbit_equaliser)equaliser, 0, NULL);
        cr_expect_arr_eq(&out, &silence, sizeof out, "equaliser %d", equaliser);
        receive(&out, &drowned, SOFTBIT_ISA_AUTO, (softbit_equaliser)equaliser, INFINITY, NULL);
        cr_expect_arr_eq(&out, &silence, sizeof out, "equaliser %d", equaliser);
    }
}

Test(rotated, floats_may_have_any_scale) {
    for (int turn = 0; turn < 4; turn++) {
        const float scale = turn % 2 ? 1e-6F : 1e6F;
        const softbit_rotated_receiver_config config = {
            sizeof config, .equaliser = turn / 2 ? SOFTBIT_EQUALISER_EXACT : SOFTBIT_EQUALISER_DFE};
        const rotated_frames frames = with_lost_blocks(three_blocks, 1, 0.03);
        for (size_t i = 0; i < 2 * frames.count * frames.samples; i++)
            ((float *)frames.received.floats)[i] *= scale;
        for (size_t i = 0; i < 2 * frames.count * three_blocks.blocks; i++)
            ((float *)frames.gains.floats)[i] *= scale;
        softbit_rotated_receiver *receiver;
        static outcome out;
        ASSERT_OK(softbit_rotated_receiver_create(&receiver, &three_blocks, &config));
        ASSERT_OK(softbit_rotated_receive_cf32(receiver, out.bits, NULL, frames.received.floats,
                                               frames.gains.floats, frames.count,
                                               0.03F * scale * scale, NULL));
        softbit_rotated_receiver_destroy(receiver);
        cr_expect_arr_eq(out.bits, frames.bits, frames.count * frames.bytes, "turn %d", turn);
    }
}

Test(rotated, a_bad_code_is_refused_by_name) {
    static const uint32_t repeats[300];
    const uint32_t size = sizeof(softbit_rotated_code);
    const struct {
        softbit_rotated_code code;
        softbit_equaliser equaliser;
        softbit_status status;
    } cases[] = {
        {{size, 4, .blocks = 3}, 0, SOFTBIT_ERR_BLOCK_SIZE},
        {{size, 8, 1, SOFTBIT_QAM64, .constraint_length = 2}, 0, SOFTBIT_ERR_BLOCK_SIZE},
        {{size, 148, .blocks = 0}, 0, SOFTBIT_ERR_FADING_BLOCKS},
        {{size, 168, .blocks = 17}, 0, SOFTBIT_ERR_FADING_BLOCKS},
        {{size, 149, .blocks = 3}, 0, SOFTBIT_ERR_FRAME_SIZE},
        {{size, 148, 3, .modulation = SOFTBIT_TABLE}, 0, SOFTBIT_ERR_MODULATION},
        {{size, 148, 3, .rotation = (softbit_rotation)3}, 0, SOFTBIT_ERR_ROTATION},
        {{size, 145, 3, .constraint_length = 6}, 0, SOFTBIT_ERR_CONSTRAINT_LENGTH},
        {{size, 148, 3, .interleavers = repeats}, 0, SOFTBIT_ERR_PERMUTATION},
        {three_blocks, SOFTBIT_EQUALISER_WIDELY_LINEAR, SOFTBIT_ERR_MODULATION},
        {{size, 178, 9, .modulation = SOFTBIT_BPSK_REAL}, 1, SOFTBIT_ERR_DIMENSIONS},
        {{size, 318, .blocks = 8}, SOFTBIT_EQUALISER_EXACT, SOFTBIT_ERR_TOO_LARGE},
        {three_blocks, (softbit_equaliser)3, SOFTBIT_ERR_RANGE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const softbit_rotated_receiver_config config = {sizeof config, 0,
                                                        .equaliser = cases[i].equaliser};
        softbit_rotated_receiver *receiver;
        const softbit_cf64 nothing = {0};
        ASSERT_STATUS(softbit_rotated_receiver_create(&receiver, &cases[i].code, &config),
                      cases[i].status);
        ASSERT_STATUS(softbit_ref_rotated_receive(&(uint8_t){0}, NULL, &nothing, &nothing,
                                                  &cases[i].code, 1, &config, NULL),
                      cases[i].status);
    }
}

Test(rotated, a_bad_call_is_refused_and_writes_nothing) {
    const rotated_frames frames = with_lost_blocks(three_blocks, 0, 0.1);
    const softbit_rotated_receiver_config config = {sizeof config,
                                                    .equaliser = SOFTBIT_EQUALISER_EXACT};
    softbit_rotated_receiver *receiver;
    static outcome out;
    static const outcome untouched;
    ASSERT_OK(softbit_rotated_receiver_create(&receiver, &three_blocks, &config));
#define RECEIVE(noise_variance, ...)                                                               \
    softbit_rotated_receive_cf32(                                                                  \
        receiver, out.bits, out.soft, frames.received.floats, frames.gains.floats, frames.count,   \
        noise_variance,                                                                            \
        &(softbit_rotated_options){.size = sizeof(softbit_rotated_options), __VA_ARGS__})
    ASSERT_STATUS(RECEIVE(-1, .passes = 1), SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(RECEIVE(NAN, .passes = 1), SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(RECEIVE(1, .passes = 1001), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(RECEIVE(1, .feedback = SOFTBIT_POSTERIOR), SOFTBIT_ERR_RANGE);
    ASSERT_STATUS(RECEIVE(1, .algorithm = (softbit_algorithm)3), SOFTBIT_ERR_ALGORITHM);
    frames.gains.floats[0].re = -INFINITY;
    ASSERT_STATUS(RECEIVE(1, .passes = 1), SOFTBIT_ERR_NAN);
    frames.gains.floats[0].re = 1;
    frames.received.floats[frames.count * frames.samples - 1].im = NAN;
    ASSERT_STATUS(RECEIVE(1, .passes = 1), SOFTBIT_ERR_NAN);
    cr_expect_arr_eq(&out, &untouched, sizeof out);
    softbit_rotated_receiver_destroy(receiver);
}

static void expect_bounded(const softbit_rotated_code *code, softbit_isa isa) {
    const softbit_rotated_transmitter_config sending = {sizeof sending, isa};
    size_t bytes;
    ASSERT_OK(softbit_rotated_transmitter_size(&bytes, code, &sending));
    cr_assert_leq(bytes, SOFTBIT_ROTATED_TRANSMITTER_BYTES(code->k, code->blocks));
    const size_t bits =
        code->blocks *
        softbit_bits_per_symbol(&(softbit_constellation){.modulation = code->modulation});
    for (int equaliser = 0; equaliser < 3; equaliser++) {
        softbit_rotated_receiver_config config = {sizeof config, isa,
                                                  .equaliser = (softbit_equaliser)equaliser};
        size_t narrow;
        if (softbit_rotated_receiver_size(&bytes, code, &config) != SOFTBIT_OK)
            continue;
        cr_assert_leq(
            bytes, SOFTBIT_ROTATED_RECEIVER_BYTES(code->k, code->blocks,
                                                  equaliser == SOFTBIT_EQUALISER_EXACT ? bits : 0));
        config.metric_bits = 8;
        ASSERT_OK(softbit_rotated_receiver_size(&narrow, code, &config));
        cr_assert_leq(narrow, 2 * bytes);
    }
}

Test(rotated, the_macros_bound_the_sizes) {
    static const softbit_modulation modulations[] = {SOFTBIT_BPSK_REAL, SOFTBIT_QPSK,
                                                     SOFTBIT_QAM64};
    static const uint32_t sizes[] = {SOFTBIT_ROTATED_MIN_K, 300, SOFTBIT_ROTATED_MAX_K - 100};
    for (uint32_t turn = 0; turn < 9 * SOFTBIT_ROTATED_MAX_BLOCKS; turn++) {
        softbit_rotated_code code = {sizeof code, sizes[turn % 3], 1 + turn / 9,
                                     modulations[turn / 3 % 3], .constraint_length = 5};
        for (size_t vectors; softbit_rotated_vectors(&vectors, &code) != SOFTBIT_OK;)
            code.k++;
        FOR_EACH_BACKEND (backend)
            expect_bounded(&code, softbit_backend_isa(backend));
    }
}
