#include <math.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/rotated_frames.h"

static const softbit_modulation modulations[] = {SOFTBIT_BPSK_REAL, SOFTBIT_QPSK, SOFTBIT_QAM16,
                                                 SOFTBIT_QAM64};

/* Short, and of any outer code and rotation. */
static softbit_rotated_code random_code(check_run *run, softbit_modulation modulation,
                                        uint32_t blocks) {
    softbit_rotated_code code = {.size = sizeof code, .blocks = blocks, .modulation = modulation};
    code.k = SOFTBIT_ROTATED_MIN_K + rng_below(&run->random, 30);
    code.rotation = (softbit_rotation)rng_below(&run->random, 3);
    code.constraint_length = 2 + rng_below(&run->random, 4);
    for (size_t vectors; softbit_rotated_vectors(&vectors, &code) != SOFTBIT_OK;)
        code.k++;
    return code;
}

/* In steps of Q12; for floats, in units of 1e-5. */
static void transmitter_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 4 * SOFTBIT_ROTATED_MAX_BLOCKS; turn++) {
        const softbit_rotated_code code = random_code(run, modulations[turn % 4], 1 + turn / 4);
        const softbit_rotated_transmitter_config config = {sizeof config, run->isa};
        softbit_rotated_transmitter *transmitter = NULL;
        rotated_frames frame;
        if (!CHECK_OK(run, rotated_frames_draw(&frame, &run->buffers, &run->random, &code, 1)) ||
            !CHECK_OBJECT(run, softbit_rotated_transmitter, &transmitter, &code, &config))
            return;
        const mimo_values x = frame.received;
        CHECK_OK(run, softbit_rotated_transmit_ci16(transmitter, x.q12, frame.bits));
        CHECK_OK(run, softbit_rotated_transmit_cf32(transmitter, x.floats, frame.bits));
        CHECK_OK(run, softbit_ref_rotated_transmit(x.doubles, frame.bits, &code));
        for (size_t i = 0; i < frame.samples; i++) {
            check_error(run, hypot(x.q12[i].re - SOFTBIT_SYMBOL_ONE * x.doubles[i].re,
                                   x.q12[i].im - SOFTBIT_SYMBOL_ONE * x.doubles[i].im));
            check_error(run, 1e5 * hypot(x.floats[i].re - x.doubles[i].re,
                                         x.floats[i].im - x.doubles[i].im));
        }
        check_end_case(run);
    }
}

typedef struct {
    rotated_frames frames;
    softbit_equaliser equaliser;
    softbit_rotated_options options;
    float noise_variance;
    bool floats;
    uint32_t metric_bits;

    /* Of one frame, picked at random */
    const softbit_llr *got;
    double *want;
} trial;

static bool draw_frames(check_run *run, trial *one, const softbit_rotated_code *code) {
    const uint32_t many = one->metric_bits == 8 ? 80 : 40;
    const size_t count = 1 + rng_below(&run->random, rng_below(&run->random, 4) ? 4 : many);
    one->options.size = sizeof one->options;
    one->floats = rng_below(&run->random, 2);
    return CHECK_OK(run,
                    rotated_frames_draw(&one->frames, &run->buffers, &run->random, code, count));
}

/* Returns the decisions of all frames. */
static const uint8_t *receive_both_ways(check_run *run, trial *one) {
    const rotated_frames *frames = &one->frames;
    const softbit_rotated_code *code = &frames->code;
    const softbit_rotated_receiver_config config = {sizeof config, run->isa, one->equaliser,
                                                    one->metric_bits};
    softbit_rotated_receiver *receiver = NULL;
    (void)CHECK_OBJECT(run, softbit_rotated_receiver, &receiver, code, &config);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, frames->count * frames->bytes);
    softbit_llr *soft = CHECK_BUFFER(run, softbit_llr, frames->count * code->k);
    CHECK_OK(run, one->floats
                      ? softbit_rotated_receive_cf32(receiver, bits, soft, frames->received.floats,
                                                     frames->gains.floats, frames->count,
                                                     one->noise_variance, &one->options)
                      : softbit_rotated_receive_ci16(receiver, bits, soft, frames->received.q12,
                                                     frames->gains.q12, frames->count,
                                                     one->noise_variance, &one->options));
    CHECK(run, are_signs_of(bits, soft, code->k, frames->count));

    if (!one->floats)
        check_output(run, soft, frames->count * code->k * sizeof *soft);

    const size_t frame = rng_below(&run->random, (uint32_t)frames->count);
    one->got = soft + frame * code->k;
    one->want = CHECK_BUFFER(run, double, code->k);
    CHECK_OK(run, softbit_ref_rotated_receive(CHECK_BUFFER(run, uint8_t, frames->bytes), one->want,
                                              frames->received.doubles + frame * frames->samples,
                                              frames->gains.doubles + frame * code->blocks, code,
                                              one->noise_variance, &config, &one->options));
    return bits;
}

/* Unrotated BPSK at these gains gives LLRs of whole eighths, on which Max-Log is exact. They are
 * either small, or all at the limit of 32 nats for one iteration: so no extrinsic is cut. For
 * bytes they are whole quarters, and smaller still. */
static void max_log_conforms(check_run *run, uint32_t metric_bits) {
    for (uint32_t turn = 0; turn < 40; turn++) {
        softbit_rotated_code code = random_code(run, SOFTBIT_BPSK_REAL, 1 + turn % 5);
        code.rotation = SOFTBIT_ROTATION_NONE;
        const bool narrow = metric_bits == 8, extreme = turn % 4 == 0 && !narrow;
        trial one = {.equaliser = SOFTBIT_EQUALISER_EXACT,
                     .options = {.algorithm = SOFTBIT_MAXLOG,
                                 .passes = extreme ? 1 : 1 + turn % 2,
                                 .iterations = extreme ? 1 : 1 + turn % 3,
                                 .carry_over = turn / 20},
                     .noise_variance = 0.5F,
                     .metric_bits = metric_bits};
        if (!draw_frames(run, &one, &code))
            return;
        for (size_t i = 0; i < one.frames.count * code.blocks; i++)
            mimo_set(one.frames.gains, i, 1, 0);
        for (size_t i = 0; i < one.frames.count * one.frames.samples; i++) {
            const double eighths = narrow ? 2 * ((double)rng_below(&run->random, 5) - 2)
                                          : (double)rng_below(&run->random, 16) - 8;
            mimo_set(one.frames.received, i, extreme ? copysign(4, eighths) : eighths / 64, 1);
        }
        receive_both_ways(run, &one);
        check_llrs(run, one.got, one.want, code.k);
        check_end_case(run);
    }
}

static void decoder_conforms(check_run *run) { max_log_conforms(run, 16); }
static void byte_decoder_conforms(check_run *run) { max_log_conforms(run, 8); }

static softbit_rotated_code code_for(check_run *run, softbit_equaliser equaliser) {
    const bool real = equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR;
    const uint32_t kind = real ? 0 : rng_below(&run->random, 4), bits = kind ? 2 * kind : 1;
    const uint32_t most = equaliser == SOFTBIT_EQUALISER_EXACT ? 8 / bits : real ? 8 : 10;
    return random_code(run, modulations[kind], 1 + rng_below(&run->random, most));
}

/* The error is the posteriors' mean difference in eighths of a nat, for each equaliser. Each
 * posterior sums some ten LLRs that were rounded to eighths. The gains differ, so that feedback
 * matters, but keep the equaliser's LLRs below their limit. Bytes round twice as coarsely. */
static void two_passes_conform(check_run *run, uint32_t metric_bits) {
    enum { EQUALISERS = 3, TURNS = 54 };
    double errors[EQUALISERS] = {0}, counts[EQUALISERS] = {0};
    for (uint32_t turn = 0; turn < TURNS; turn++) {
        trial one = {
            .equaliser = (softbit_equaliser)(turn % 3),
            .options = {.algorithm = (softbit_algorithm)(turn / 3 % (metric_bits == 8 ? 2 : 3)),
                        .passes = 2,
                        .iterations = 1},
            .metric_bits = metric_bits};
        if (one.equaliser != SOFTBIT_EQUALISER_EXACT)
            one.options.feedback = (softbit_soft_output)(turn / 9 % 2);
        const softbit_rotated_code code = code_for(run, one.equaliser);
        one.noise_variance = code.modulation == SOFTBIT_BPSK_REAL ? 0.6F : 0.3F;
        if (!draw_frames(run, &one, &code))
            return;
        for (size_t i = 0; i < one.frames.count * code.blocks; i++) {
            const double gain = i % code.blocks % 2 ? 0.2 : 1,
                         angle = 7 * rng_uniform(&run->random);
            mimo_set(one.frames.gains, i, gain * cos(angle), gain * sin(angle));
        }
        CHECK_OK(run, rotated_frames_send(&one.frames, &run->random, one.noise_variance));
        receive_both_ways(run, &one);
        for (size_t i = 0; i < code.k; i++) {
            errors[one.equaliser] += fabs(one.got[i] - SOFTBIT_LLR_PER_NAT * one.want[i]);
            counts[one.equaliser]++;
        }
        check_end_case(run);
    }
    for (size_t i = 0; i < EQUALISERS; i++)
        check_error(run, errors[i] / counts[i]);
}

static void receiver_conforms(check_run *run) { two_passes_conform(run, 16); }
static void byte_receiver_conforms(check_run *run) { two_passes_conform(run, 8); }

/* Without noise, every message stands at its limit and the states lie furthest apart. */
static void clean_frames_decode(check_run *run) {
    for (uint32_t turn = 0; turn < 12; turn++) {
        trial one = {
            .equaliser = (softbit_equaliser)(turn % 3),
            .options = {.algorithm = (softbit_algorithm)(turn / 4), .passes = 2, .iterations = 2},
            .noise_variance = turn % 2 ? 0 : 1e-6F};
        const softbit_rotated_code code = code_for(run, one.equaliser);
        if (!draw_frames(run, &one, &code))
            return;
        CHECK_OK(run, rotated_frames_send(&one.frames, &run->random, 0));
        const uint8_t *bits = receive_both_ways(run, &one);
        CHECK(run, memcmp(bits, one.frames.bits, one.frames.count * one.frames.bytes) == 0);
        for (size_t i = 0; i < code.k; i++)
            CHECK(run, one.got[i] * copysign(1, one.want[i]) >= 32 * SOFTBIT_LLR_PER_NAT);
        check_end_case(run);
    }
}

const check rotated_checks[] = {
    {"rotated-transmit", 1, transmitter_conforms},
    {"rotated-decode", 0, decoder_conforms},
    {"rotated-8bit-decode", 0, byte_decoder_conforms},
    {"rotated-receive", 3, receiver_conforms},
    {"rotated-8bit-receive", 8, byte_receiver_conforms},
    {"rotated-limits", 0, clean_frames_decode},
    {0},
};
