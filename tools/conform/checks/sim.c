#include <math.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/random.h"

#define PI 3.14159265358979323846

enum { WORDS = 4 * SIM_GROUP, TRANSFORM_CASES = 200, LONGEST = 1100 };

static double radius_of(int32_t word) {
    return sqrt(-2 * log(((word & INT32_MAX) + 0.5) / 0x1p31));
}

/* Errors are in standard deviations. Words of every magnitude reach the far tail and the centre. */
static void transform_conforms(check_run *run) {
    const random_kernels *kernels = SIMD_PICK(random_kernels, run->backend);
    for (int n = 0; n < TRANSFORM_CASES; n++) {
        int32_t *words = CHECK_BUFFER(run, int32_t, WORDS);
        float *samples = CHECK_BUFFER(run, float, WORDS), *radii = CHECK_BUFFER(run, float, WORDS);
        for (size_t i = 0; i < WORDS; i++)
            words[i] = (int32_t)(((uint32_t)rng_u64(&run->random) >> rng_below(&run->random, 32)) ^
                                 rng_below(&run->random, 2) << 31);
        words[0] = 0;
        words[1] = INT32_MAX;
        kernels->gaussian(samples, words, WORDS, 3);
        kernels->rayleigh(radii, words, WORDS, 3);
        for (size_t i = 0; i < WORDS; i++) {
            const size_t first = i - i % SIM_GROUP + i % SIM_GENERATORS;
            const double radius =
                words[first] < 0 ? -radius_of(words[first]) : radius_of(words[first]);
            const double angle = words[first + SIM_GENERATORS] * PI / 0x1p32;
            check_error(run, samples[i] / 3 - radius * (i == first ? cos(angle) : sin(angle)));
            check_error(run, radii[i] / 3 - radius_of(words[i]));
        }
        check_end_case(run);
    }
}

static uint32_t rotated(uint32_t x, int bits) { return x << bits | x >> (32 - bits); }

static void words_conform(check_run *run) {
    sim_random random;
    sim_random_start(&random, run->backend, rng_u64(&run->random), 0);
    uint32_t s[4][SIM_GENERATORS], *words = CHECK_BUFFER(run, uint32_t, LONGEST);
    memcpy(s, random.state, sizeof s);
    sim_words(&random, words, LONGEST);
    for (size_t i = 0; i < LONGEST; i++) {
        const size_t g = i % SIM_GENERATORS;
        CHECK(run, words[i] == rotated(s[0][g] + s[3][g], 7) + s[0][g]);
        const uint32_t shifted = s[1][g] << 9;
        s[2][g] ^= s[0][g];
        s[3][g] ^= s[1][g];
        s[1][g] ^= s[2][g];
        s[0][g] ^= s[3][g];
        s[2][g] ^= shifted;
        s[3][g] = rotated(s[3][g], 11);
    }
    check_end_case(run);
}

/* Saved results go on from their seed, so the samples may never change, on any machine. */
static void samples_are_the_same(check_run *run) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(LONGEST));
    float *nats = CHECK_BUFFER(run, float, LONGEST);
    sim_random random;
    sim_random_start(&random, run->backend, 7, 11);
    sim_bits(&random, bits, LONGEST);
    sim_bpsk_nats(&random, nats, bits, LONGEST, 0.5, true);
    sim_add_gaussians(&random, nats, LONGEST, 2);
    uint32_t digest = 0, word;
    for (size_t i = 0; i < LONGEST; i++) {
        memcpy(&word, &nats[i], sizeof word);
        digest = (digest ^ word) * 16777619;
    }
    CHECK(run, digest == 0xD17149E2);
    check_end_case(run);
}

static void noise_conforms(check_run *run) {
    words_conform(run);
    transform_conforms(run);
    samples_are_the_same(run);
}

/* The worst is a radius of nearly 0, whose u rounds by 2^-25 to a float: sqrt(2 * 2^-25). */
const check sim_checks[] = {{"sim-noise", 2.5e-4, noise_conforms}, {0}};
