#include <math.h>
#include <softbit/ref/joint_source.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "conform/check.h"
#include "links/stimuli/source_codes.h"

/* A kernel and its reference, and a block that has been through the noise. */
typedef struct {
    size_t k, length, count;
    softbit_joint_source_receiver *kernel;
    softbit_ref_joint_source_receiver *reference;
    softbit_constellation constellation;
    softbit_ci16 *samples;
    softbit_cf32 *floats;
    softbit_cf64 *exact_samples;
    float variance;
} twins;

static softbit_joint_source_config draw_config(check_run *run, uint32_t k,
                                               softbit_source_code source) {
    softbit_joint_source_config config = {sizeof config, run->isa, .k = k, .source = source};
    config.modulation = (softbit_modulation)(2 + 2 * rng_below(&run->random, 3));
    config.mapping = (softbit_bit_mapping)rng_below(&run->random, 2);
    return config;
}

static bool make_twins(twins *t, check_run *run, const softbit_joint_source_config *config,
                       double noise) {
    *t = (twins){.k = config->k,
                 .length = SOFTBIT_LTE_CODE_BITS(config->k),
                 .constellation = {.modulation = config->modulation}};
    t->count = t->length / config->modulation;
    softbit_joint_source_transmitter *transmitter;
    if (!CHECK_OBJECT(run, softbit_joint_source_transmitter, &transmitter, config) ||
        !CHECK_OBJECT(run, softbit_joint_source_receiver, &t->kernel, config) ||
        !CHECK_OK(run, softbit_ref_joint_source_receiver_create(&t->reference, config)))
        return false;

    uint8_t *bits = CHECK_BUFFER(run, uint8_t, t->k / 8);
    t->samples = CHECK_BUFFER(run, softbit_ci16, t->count);
    t->floats = CHECK_BUFFER(run, softbit_cf32, t->count);
    t->exact_samples = CHECK_BUFFER(run, softbit_cf64, t->count);
    CHECK_OK(run, random_words(&run->random, bits, t->k,
                               config->source.words ? &config->source : &reversible_code));
    CHECK_OK(run, softbit_joint_source_transmit_ci16(transmitter, t->samples, bits));
    CHECK_OK(run, softbit_ref_joint_source_transmit(t->exact_samples, bits, config));
    t->variance =
        (float)((0.5 + rng_uniform(&run->random)) / (1 << config->modulation / 2) * noise);
    const double deviation = SOFTBIT_SYMBOL_ONE * sqrt(t->variance / 2.0);
    for (size_t i = 0; i < t->count; i++) {
        softbit_ci16 *sample = &t->samples[i];
        CHECK(run, hypot(sample->re - SOFTBIT_SYMBOL_ONE * t->exact_samples[i].re,
                         sample->im - SOFTBIT_SYMBOL_ONE * t->exact_samples[i].im) < 1);
        sample->re = rng_noisy(&run->random, sample->re, deviation);
        sample->im = rng_noisy(&run->random, sample->im, deviation);
        t->floats[i] = (softbit_cf32){(float)sample->re / SOFTBIT_SYMBOL_ONE,
                                      (float)sample->im / SOFTBIT_SYMBOL_ONE};
    }
    return true;
}

/* The reference is given the kernel demapper's LLRs, which have a check of their own. */
static void compare(check_run *run, const twins *t, const softbit_joint_source_options *options,
                    bool extremes) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, t->length),
                *soft = CHECK_BUFFER(run, softbit_llr, t->k);
    double *nats = CHECK_BUFFER(run, double, t->length),
           *want_soft = CHECK_BUFFER(run, double, t->k);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, t->k / 8),
            *want_bits = CHECK_BUFFER(run, uint8_t, t->k / 8);
    softbit_turbo_result got = {0}, want = {0};
    if (extremes) {
        rng_extremes(&run->random, llr, t->length);
        CHECK_OK(run, softbit_joint_source_decode(t->kernel, bits, soft, &got, llr, options));
    } else {
        const softbit_demap_options config = {.size = sizeof config,
                                              .algorithm = options->algorithm};
        CHECK_OK(run, softbit_demap_ci16(run->backend, llr, t->samples, t->count, &t->constellation,
                                         t->variance, &config));
        CHECK_OK(run, softbit_joint_source_receive_cf32(t->kernel, bits, soft, NULL, t->floats,
                                                        t->variance, options));
        check_output(run, soft, t->k * sizeof *soft);
        CHECK_OK(run, softbit_joint_source_receive_ci16(t->kernel, bits, soft, &got, t->samples,
                                                        t->variance, options));
    }
    CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr, t->length));
    CHECK_OK(run, softbit_ref_joint_source_decode_bit_true(t->reference, want_bits, want_soft,
                                                           &want, nats, options));
    if (options->algorithm == SOFTBIT_LOGMAP) {
        check_limited_llrs(run, soft, want_soft, t->k, 16);
        return;
    }
    check_llrs(run, soft, want_soft, t->k);
    CHECK(run, memcmp(bits, want_bits, t->k / 8) == 0);
    CHECK(run, got.half_iterations == want.half_iterations && got.stopped == want.stopped);
    CHECK(run, got.weakest_llr == want.weakest_llr);
}

static void one_case(check_run *run, uint32_t k, softbit_source_code source,
                     softbit_algorithm algorithm, bool extremes) {
    const softbit_joint_source_config config = draw_config(run, k, source);
    const softbit_joint_source_options options = {sizeof options, algorithm,
                                                  algorithm == SOFTBIT_LOGMAP ? 2 : 3};
    twins t;
    /* Near its threshold, the decoder would magnify the errors of Log-MAP without bound. */
    if (make_twins(&t, run, &config, algorithm == SOFTBIT_LOGMAP ? 8 : 2))
        compare(run, &t, &options, extremes);
    softbit_ref_joint_source_receiver_destroy(t.reference);
    check_end_case(run);
}

static void receiver_conforms(check_run *run) {
    softbit_source_word words[SOFTBIT_SOURCE_MAX_NODES + 1];
    one_case(run, 4096, reversible_code, SOFTBIT_SCALED, false);
    for (uint32_t round = 0; round < 12; round++) {
        const size_t nodes =
            round % 4 ? 1 + rng_below(&run->random, round < 10 ? 8 : SOFTBIT_SOURCE_MAX_NODES) : 0;
        const uint32_t k = SOFTBIT_LTE_MIN_K + 8 * rng_below(&run->random, 50);
        one_case(run, k,
                 nodes ? random_source_code(&run->random, words, nodes) : (softbit_source_code){0},
                 round % 3 ? SOFTBIT_SCALED : SOFTBIT_MAXLOG, round % 5 == 1);
    }
}

static void logmap_conforms(check_run *run) {
    for (uint32_t k = 200; k < 600; k *= 2)
        one_case(run, k, reversible_code, SOFTBIT_LOGMAP, false);
    CHECK(run, check_rms_error(run) < 2);
}

const check joint_source_checks[] = {
    {"joint-source", 0, receiver_conforms},
    /* In eighths of a nat. The reference has the kernel's arithmetic but for the sums of the
     * product trellis. Its two passes err by 1 RMS each, as in trellis-logmap: this is 8 sqrt(2).
     */
    {"joint-source-logmap", 11, logmap_conforms},
    {0},
};
