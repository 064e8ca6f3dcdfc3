/* At any mix of levels that its interface can meet, a receiver fails no more frames than the ideal
 * one does with 0.1 dB less. SOFTBIT_LEVEL_MIXES sets the number of conditions for each.
 *
 * Floats reach both receivers unrounded. Integers reach both rounded, since that rounding is
 * the caller's. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "links/stimuli/coloured_frames.h"
#include "links/stimuli/doa_finder.h"
#include "links/stimuli/doa_frame.h"
#include "links/stimuli/levels.h"
#include "links/stimuli/rotated_frames.h"
#include "links/stimuli/source_codes.h"
#include "links/stimuli/space_time_frame.h"
#include "support.h"

/* One frame, for one of the two receivers. */
typedef struct {
    rng setting; /* starts alike in all frames of a condition */
    rng random;  /* starts alike for both receivers */
    double db;
    bool ideal;

    level_mix mix;
    softbit_algorithm algorithm;
    bool floats;
    double gain; /* of floats */
    pool buffers;
} trial;

typedef bool frame_fails(trial *t);

#define TAKE(t, type, count) POOL_BUFFER(&(t)->buffers, type, count)

static uint32_t choose(trial *t, uint32_t choices) { return rng_below(&t->setting, choices); }

static double noise_variance(const trial *t) { return pow(10, -t->db / 10); }

static bool differ(const uint8_t *a, const uint8_t *b, size_t bits) {
    for (size_t i = 0; i < bits; i++)
        if (get_bit(a, i) != get_bit(b, i))
            return true;
    return false;
}

/* ---- Samples through a known channel ---- */

static double complex gaussian(rng *random, double variance) {
    const double re = rng_gaussian(random);
    return (re + I * rng_gaussian(random)) * sqrt(variance / 2);
}

static double complex value_at(mimo_values values, size_t i) {
    return values.doubles[i].re + I * values.doubles[i].im;
}

static void put(const trial *t, mimo_values values, size_t i, double complex x) {
    mimo_set(values, i, creal(x), cimag(x));
    if (!t->floats)
        return;
    values.floats[i] = (softbit_cf32){(float)creal(x), (float)cimag(x)};
    values.doubles[i] = (softbit_cf64){values.floats[i].re, values.floats[i].im};
}

/* The strongest is `gain`. A block or an antenna can be lost, but cannot be known. */
static void draw_amplitudes(trial *t, float *amplitudes, size_t count) {
    t->mix.run = 1;
    t->mix.known = 0;
    float most = 0;
    while (most == 0) {
        draw_levels(&t->setting, amplitudes, count, &t->mix);
        for (size_t i = 0; i < count; i++)
            most = fmaxf(most, amplitudes[i]);
    }
    for (size_t i = 0; i < count; i++)
        amplitudes[i] = sqrtf(amplitudes[i] / most) * (float)t->gain;
}

/* The levels are those of the fading blocks, of the transmit antennas or of the receive antennas.
 * There is no input for known bits. */
static bool space_time_fails(trial *t) {
    enum { BLOCKS = 4, SYMBOLS = 128 };
    const size_t n = 2U << choose(t, 2), vectors = SYMBOLS / BLOCKS / n, along = choose(t, 3);
    const space_time_setting setting = {{.antennas = n, .streams = n},
                                        choose(t, 2) ? SOFTBIT_QPSK : SOFTBIT_QAM16,
                                        BLOCKS,
                                        vectors};
    softbit_space_time_options options = {sizeof options, t->algorithm, .iterations = 3};
    options.cancellations = choose(t, 2);
    options.canceller = choose(t, 2) ? SOFTBIT_CANCEL_NEW_FILTER : SOFTBIT_CANCEL_FIXED_FILTER;
    space_time_frame frame;
    ASSERT_OK(space_time_draw(&frame, &t->buffers, &t->random, setting, SOFTBIT_ISA_AUTO));

    mimo_problems *p = &frame.samples;
    float amplitudes[BLOCKS] = {0};
    draw_amplitudes(t, amplitudes, along == 0 ? BLOCKS : n);
    for (size_t i = 0; i < BLOCKS * n * n; i++) {
        const size_t places[] = {i / n / n, i % n, i / n % n};
        put(t, p->channels, i, amplitudes[places[along]] * gaussian(&t->setting, 1 / (double)n));
    }
    p->noise_variance = (float)(noise_variance(t) * t->gain * t->gain);
    for (size_t i = 0; i < SYMBOLS; i++) {
        const size_t vector = i / n, row = vector / vectors * n + i % n;
        double complex y = gaussian(&t->random, p->noise_variance);
        for (size_t j = 0; j < n; j++)
            y += value_at(p->channels, row * n + j) * value_at(p->sent, vector * n + j);
        put(t, p->received, i, y);
    }
    ASSERT_OK(t->ideal ? space_time_run_reference(&frame, NULL, NULL, &options)
                       : space_time_run(&frame, !t->floats, NULL, NULL, &options));
    return space_time_bit_errors(&frame) > 0;
}

/* The levels are those of the fading blocks. There is no input for known bits. */
static bool rotated_fails(trial *t) {
    enum { K = 62, MOST_BLOCKS = 4 };
    softbit_rotated_receiver_config config = {sizeof config, .equaliser = choose(t, 3)};
    softbit_rotated_code code = {sizeof code, K, .blocks = 2U << choose(t, 2)};
    code.rotation = choose(t, 3);
    const bool dense = choose(t, 2) && (code.blocks == 2 || !config.equaliser);
    code.modulation = config.equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR ? SOFTBIT_BPSK_REAL
                      : dense                                             ? SOFTBIT_QAM16
                                                                          : SOFTBIT_QPSK;
    softbit_rotated_options options = {sizeof options, t->algorithm, 2, .iterations = 3};
    rotated_frames frame;
    ASSERT_OK(rotated_frames_draw(&frame, &t->buffers, &t->random, &code, 1));
    const mimo_values y = frame.received, d = frame.gains;
    ASSERT_OK(softbit_ref_rotated_transmit(y.doubles, frame.bits, &code));

    float amplitudes[MOST_BLOCKS] = {0};
    draw_amplitudes(t, amplitudes, code.blocks);
    for (size_t b = 0; b < code.blocks; b++)
        put(t, d, b, amplitudes[b] * cexp(I * choose(t, 100)));
    const float variance = (float)(noise_variance(t) * t->gain * t->gain);
    for (size_t b = 0; b < code.blocks; b++)
        for (size_t i = b; i < frame.samples; i += code.blocks)
            put(t, y, i, value_at(d, b) * value_at(y, i) + gaussian(&t->random, variance));

    uint8_t bits[K / 8 + 1];
    softbit_rotated_receiver *receiver;
    ASSERT_OK(softbit_rotated_receiver_create(&receiver, &code, &config));
    ASSERT_OK(t->ideal    ? softbit_ref_rotated_receive(bits, NULL, y.doubles, d.doubles, &code,
                                                        variance, &config, &options)
              : t->floats ? softbit_rotated_receive_cf32(receiver, bits, NULL, y.floats, d.floats,
                                                         1, variance, &options)
                          : softbit_rotated_receive_ci16(receiver, bits, NULL, y.q12, d.q12, 1,
                                                         variance, &options));
    softbit_rotated_receiver_destroy(receiver);
    return differ(bits, frame.bits, K);
}

/* ---- Samples at one level ---- */

/* A frame has one gain and one noise variance, at every antenna, so no levels can mix. What is left
 * is the overall gain, given or estimated; known bits; and the SNR. */
static bool doa_fails(trial *t) {
    enum { ANTENNAS = 2, SLOTS = 192 };
    static const softbit_position positions[ANTENNAS] = {{0, 0}, {0.5F, 0}};
    softbit_turbo_code code;
    ASSERT_OK(doa_frame_code(&code, &t->buffers, SLOTS, 0.5, 1));
    softbit_doa_receiver_config config = {sizeof config, .antennas = ANTENNAS,
                                          .positions = positions, .code = &code};
    config.modulation = SOFTBIT_QPSK + 2 * choose(t, 4);
    config.max_snapshots = SLOTS / config.modulation;
    softbit_doa_options options = {sizeof options, .algorithm = t->algorithm, .iterations = 3};
    if (choose(t, 2)) {
        options.gain = (float)t->gain;
        options.noise_variance = (float)(noise_variance(t) * t->gain * t->gain);
    }
    const bool pilots = options.gain == 0 || choose(t, 2);
    options.estimator = pilots ? SOFTBIT_DOA_DATA_AIDED : SOFTBIT_DOA_CODE_AIDED;

    doa_sender sender;
    ASSERT_OK(doa_sender_start(&sender, &t->buffers, best_backend(), &config));
    ASSERT_OK(doa_send_random(&sender, &t->random, 0.3, 0, noise_variance(t)));
    for (size_t i = 0; i < (size_t)ANTENNAS * config.max_snapshots; i++) {
        sender.snapshots[i].re *= (float)t->gain;
        sender.snapshots[i].im *= (float)t->gain;
    }
    memset(sender.certain + SLOTS / 2, 0, SLOTS / 2 * sizeof *sender.certain);

    uint8_t bits[SLOTS / 8];
    doa_finder finder;
    softbit_doa_result result;
    ASSERT_OK(doa_finder_open(&finder, &config, t->ideal));
    ASSERT_OK(doa_find(&finder, bits, &result, sender.snapshots, pilots ? sender.certain : NULL,
                       &options));
    doa_finder_close(&finder);
    return differ(bits, sender.block, code.k);
}

/* Symbols have unit energy and the noise has one model, so there is no gain, fading or erasure, and
 * no input for known bits. The levels that mix are those of the noise's spectrum. */
static bool coloured_noise_fails(trial *t) {
    enum { K = 48 };
    softbit_coloured_noise_config config = {.k = K, .order = 1 + choose(t, 2)};
    config.modulation = choose(t, 2) ? SOFTBIT_QPSK : SOFTBIT_BPSK_REAL;
    softbit_noise_model model = {sizeof model, 1, .noise_variance = (float)noise_variance(t)};
    /* The spectrum of one pole at r spans (1 + r) / (1 - r) in amplitude. */
    const double span = pow(10, 50 * rng_uniform(&t->setting) / 20);
    const double complex pole =
        (span - 1) / (span + 1) * (choose(t, 2) ? 1 : cexp(I * choose(t, 100)));
    model.taps[0] = (softbit_cf32){(float)creal(pole), (float)cimag(pole)};
    const coloured_frame frame = random_coloured_frame(&t->buffers, &t->random, config, model);

    const softbit_turbo_options options = {sizeof options, t->algorithm, .iterations = 3};
    uint8_t bits[K / 8];
    softbit_coloured_noise_receiver *receiver;
    ASSERT_OK(softbit_coloured_noise_receiver_create(&receiver, &frame.config));
    ASSERT_OK(t->ideal    ? softbit_ref_coloured_noise_receive(bits, NULL, NULL, frame.cf64, &model,
                                                               &frame.config, &options)
              : t->floats ? softbit_coloured_noise_receive_cf32(receiver, bits, NULL, NULL,
                                                                frame.cf32, &model, &options)
                          : softbit_coloured_noise_receive_ci16(receiver, bits, NULL, NULL,
                                                                frame.ci16, &model, &options));
    softbit_coloured_noise_receiver_destroy(receiver);
    return differ(bits, frame.bits, K);
}

/* ---- LLRs at any levels ---- */

typedef struct {
    double *nats;
    softbit_llr *llr;
} soft_bits;

/* Floats go through the gain rule, and integers are up to 100 times too large, unless the decoder
 * needs true LLRs. */
static soft_bits send_bits(trial *t, const uint8_t *sent, size_t count, size_t k, bool any_scale) {
    float *levels = TAKE(t, float, count), *noise = TAKE(t, float, count);
    float *values = TAKE(t, float, count);
    const soft_bits soft = {TAKE(t, double, count), TAKE(t, softbit_llr, count)};
    draw_levels(&t->random, levels, count, &t->mix);
    for (size_t i = 0; i < count; i++)
        noise[i] = (float)rng_gaussian(&t->random);
    nats_at_levels(values, sent, levels, noise, count, t->db);
    const double gain = !any_scale ? 1 : t->floats ? t->gain : pow(100, rng_uniform(&t->setting));
    for (size_t i = 0; i < count; i++) {
        soft.nats[i] = isinf(values[i]) ? copysign(1e9, values[i]) : values[i];
        values[i] *= (float)gain;
    }
    ASSERT_OK(any_scale && t->floats
                  ? softbit_llr_from_float_block(best_backend(), soft.llr, NULL, values, count, k)
                  : softbit_llr_from_float(best_backend(), soft.llr, values, count));
    for (size_t i = 0; !(any_scale && t->floats) && i < count; i++)
        if (abs(soft.llr[i]) < INT16_MAX)
            soft.nats[i] = soft.llr[i] / gain / SOFTBIT_LLR_PER_NAT;
    return soft;
}

/* The LLRs are weighed against the source's probabilities, so they have no overall gain. Samples
 * have unit energy and one noise variance, so only LLRs can carry a mix of levels. */
static bool joint_source_fails(trial *t) {
    enum { K = 96, LENGTH = SOFTBIT_LTE_CODE_BITS(K) };
    const softbit_joint_source_config config = {sizeof config, .k = K, .modulation = SOFTBIT_QPSK,
                                                .source = reversible_code};
    const softbit_joint_source_options options = {sizeof options, t->algorithm, .iterations = 3};
    uint8_t sent[K / 8], bits[K / 8], codeword[LENGTH / 8 + 1] = {0};
    softbit_cf64 symbols[LENGTH / 2];
    ASSERT_OK(random_words(&t->random, sent, K, &reversible_code));
    ASSERT_OK(softbit_ref_joint_source_transmit(symbols, sent, &config));
    for (size_t i = 0; i < LENGTH; i++)
        set_bit(codeword, i, (i % 2 ? symbols[i / 2].im : symbols[i / 2].re) < 0);
    const soft_bits soft = send_bits(t, codeword, LENGTH, K, false);

    if (t->ideal) {
        softbit_ref_joint_source_receiver *ideal;
        ASSERT_OK(softbit_ref_joint_source_receiver_create(&ideal, &config));
        ASSERT_OK(softbit_ref_joint_source_decode(ideal, bits, NULL, NULL, soft.nats, &options));
        softbit_ref_joint_source_receiver_destroy(ideal);
    } else {
        softbit_joint_source_receiver *receiver;
        ASSERT_OK(softbit_joint_source_receiver_create(&receiver, &config));
        ASSERT_OK(softbit_joint_source_decode(receiver, bits, NULL, NULL, soft.llr, &options));
        softbit_joint_source_receiver_destroy(receiver);
    }
    return differ(bits, sent, K);
}

/* A recursive code of 8 or 16 states, which run on different kernels. Its systematic bits come as
 * code bits or as priors. Log-MAP needs true LLRs. */
static bool trellis_fails(trial *t) {
    enum { STEPS = 128, MOST_BRANCHES = 32 };
    const softbit_conv_code codes[] = {{sizeof *codes, 4, 013, {013, 015}},
                                       {sizeof *codes, 5, 023, {023, 035}}};
    const softbit_conv_code *code = &codes[choose(t, 2)];
    const size_t k = STEPS + 1 - code->constraint_length;
    uint8_t sent[STEPS / 8], codeword[2 * STEPS / 8];
    rng_bytes(&t->random, sent, sizeof sent);
    ASSERT_OK(softbit_conv_encode(codeword, sent, code, k, SOFTBIT_TERMINATED));
    const soft_bits both =
        send_bits(t, codeword, (size_t)2 * STEPS, k, t->algorithm != SOFTBIT_LOGMAP);

    softbit_trellis trellis;
    softbit_branch branches[MOST_BRANCHES];
    ASSERT_OK(softbit_conv_trellis(&trellis, branches, code));
    const softbit_siso_options options = {sizeof options, t->algorithm,
                                          .output = SOFTBIT_POSTERIOR};
    double posterior[STEPS];
    if (t->ideal) {
        const softbit_ref_siso_input input = {sizeof input, .code_llr = both.nats};
        ASSERT_OK(
            softbit_ref_siso_decode(posterior, NULL, &trellis, &input, STEPS, &options, NULL));
    } else {
        softbit_siso_input input = {sizeof input, .code_llr = both.llr};
        softbit_llr apart[2][STEPS], output[STEPS];
        if (choose(t, 2)) {
            for (size_t i = 0; i < (size_t)2 * STEPS; i++)
                apart[i % 2][i / 2] = both.llr[i];
            input.input_llr = apart[0];
            input.code_llr = apart[1];
            trellis.code_bits = 1;
            for (size_t b = 0; b < trellis.branch_count; b++)
                branches[b].code >>= 1;
        }
        const softbit_siso_config config = {sizeof config, .max_steps = STEPS};
        softbit_siso *siso;
        ASSERT_OK(softbit_siso_create(&siso, &trellis, &config));
        ASSERT_OK(softbit_siso_decode(siso, output, NULL, &input, STEPS, 1, &options));
        softbit_siso_destroy(siso);
        for (size_t i = 0; i < k; i++)
            posterior[i] = output[i];
    }
    for (size_t i = 0; i < k; i++)
        if ((posterior[i] < 0) != get_bit(sent, i))
            return true;
    return false;
}

/* ---- The property ---- */

static trial draw_condition(uint64_t seed) {
    trial t = {.setting = {seed}};
    t.mix = random_level_mix(&t.setting, 0.25);
    t.algorithm = choose(&t, 3);
    t.floats = choose(&t, 2);
    t.gain = t.floats ? pow(10, 12 * rng_uniform(&t.setting) - 6) : 1;
    return t;
}

static bool run(frame_fails *fails, trial t, double db, bool ideal) {
    t.db = db;
    t.ideal = ideal;
    const bool failed = fails(&t);
    cr_assert(pool_release(&t.buffers));
    return failed;
}

typedef struct {
    int frames, fixed, ideal;
    double db, excess; /* fixed point's failures over the others, in standard deviations */
} verdict;

/* The SNR of the strongest level follows fixed point's failures, in shrinking steps, to where half
 * of the frames fail. One frame in six is sent up to 40 dB above that. */
static verdict judge(frame_fails *fails, trial t, int frames) {
    enum { APPROACH = 16, HIGHEST_DB = 70 };
    verdict v = {frames, .db = 20};
    rng frame_seeds = {(uint64_t)frames};
    int disputed = 1;
    for (int i = -APPROACH; i < frames; i++) {
        const double above = i > 0 && i % 6 == 0 ? 40 * rng_uniform(&frame_seeds) : 0;
        t.random = (rng){rng_u64(&frame_seeds)};
        const bool fixed = run(fails, t, v.db + above, false);
        if (i >= 0) {
            const bool ideal = run(fails, t, v.db + above - 0.1, true);
            v.fixed += fixed;
            v.ideal += ideal;
            disputed += fixed != ideal;
        }
        const double step = above > 0 ? 0 : 0.2 * pow(1.3, i < 0 ? -i : 0);
        v.db = fmin(fixed ? v.db + step : v.db - step, HIGHEST_DB);
    }
    v.excess = (v.fixed - v.ideal) / sqrt(disputed);
    return v;
}

enum { FEW_FRAMES = 24, MANY_FRAMES = 300 };

static verdict expect_condition(frame_fails *fails, size_t seed, int frames) {
    verdict v = judge(fails, draw_condition(seed), frames);
    if (v.excess > 1 && frames < MANY_FRAMES)
        v = judge(fails, draw_condition(seed), MANY_FRAMES);
    cr_expect_lt(v.excess, 3, "condition %zu: %d against %d of %d at %.1f dB", seed, v.fixed,
                 v.ideal, v.frames, v.db);
    return v;
}

static void expect_little_loss(frame_fails *fails, size_t conditions) {
    const char *asked = getenv("SOFTBIT_LEVEL_MIXES");
    verdict worst = {.excess = -INFINITY};
    size_t worst_seed = 0;
    for (size_t seed = 0; seed < (asked ? strtoul(asked, NULL, 10) : conditions); seed++) {
        const verdict v = expect_condition(fails, seed, FEW_FRAMES);
        if (v.excess > worst.excess) {
            worst = v;
            worst_seed = seed;
        }
    }
    if (asked)
        fprintf(stderr, "%s, worst is condition %zu: %d against %d of %d at %.1f dB\n",
                criterion_current_test->name, worst_seed, worst.fixed, worst.ideal, worst.frames,
                worst.db);
}

Test(receiver_levels, space_time) { expect_little_loss(space_time_fails, 40); }
Test(receiver_levels, rotated) { expect_little_loss(rotated_fails, 40); }
Test(receiver_levels, direction_finding) { expect_little_loss(doa_fails, 12); }
Test(receiver_levels, coloured_noise) { expect_little_loss(coloured_noise_fails, 12); }
Test(receiver_levels, joint_source) { expect_little_loss(joint_source_fails, 20); }
Test(receiver_levels, trellis) { expect_little_loss(trellis_fails, 60); }

/* ---- Conditions that few seeds reach ---- */

Test(receiver_levels, half_of_the_qam_symbols_far_above_the_rest) {
    expect_condition(space_time_fails, 351, FEW_FRAMES); /* by blocks */
    expect_condition(space_time_fails, 482, FEW_FRAMES); /* by streams */
}

Test(receiver_levels, exact_logmap_with_lost_streams) {
    expect_condition(rotated_fails, 23, MANY_FRAMES);
}

Test(receiver_levels, known_bits_outweigh_loud_noise) {
    expect_condition(trellis_fails, 484, MANY_FRAMES);
}

Test(receiver_levels, noisy_code_bits_beside_priors_are_not_clipped) {
    expect_condition(trellis_fails, 219, MANY_FRAMES);
}
