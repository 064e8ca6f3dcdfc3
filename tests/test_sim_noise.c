#include <math.h>

#include "links/stimuli/random.h"
#include "support.h"

enum { BLOCK = 4096 };

static double beyond(double deviations) { return erfc(deviations / sqrt(2)) / 2; }

static void expect_count(double count, double trials, double chance, const char *what, double at) {
    const double expected = trials * chance;
    cr_expect_lt(fabs(count - expected), 4 * sqrt(expected * (1 - chance)),
                 "%s %g: found %.0f, expected %.1f", what, at, count, expected);
}

/* A loop that a compiler vectorises, so that the search keeps up with the generator. */
__attribute__((no_sanitize("address", "undefined"))) static bool any_past_4(const float *samples) {
    int found = 0;
    for (int i = 0; i < 128; i++)
        found |= fabsf(samples[i]) > 4;
    return found;
}

/* 2^31 samples put 41 beyond 5.5 deviations on each side. */
Test(sim_noise, the_tails_are_right_out_to_five_and_a_half_deviations) {
    enum { LEVELS = 4, FRAMES = 1 << 19 };
    static float samples[BLOCK];
    const softbit_backend *backend = best_backend();
    double counts[LEVELS][2] = {{0}};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        sim_random random;
        sim_random_start(&random, backend, 1, frame);
        sim_gaussians(&random, samples, BLOCK, 1);
        for (const float *part = samples; part < samples + BLOCK; part += 128)
            for (int i = any_past_4(part) ? 0 : 128; i < 128; i++)
                for (int level = 0; level < LEVELS && fabsf(part[i]) > 4 + 0.5 * level; level++)
                    counts[level][part[i] < 0]++;
    }
    for (int level = 0; level < LEVELS; level++) {
        const double at = 4 + 0.5 * level, trials = (double)FRAMES * BLOCK;
        expect_count(counts[level][0], trials, beyond(at), "above", at);
        expect_count(counts[level][1], trials, beyond(at), "below", -at);
        expect_count(counts[level][0] + counts[level][1], trials, 2 * beyond(at), "beyond", at);
    }
}

Test(sim_noise, the_body_is_gaussian_at_the_variance_asked_for) {
    enum { BINS = 32, FRAMES = 1000 };
    static float samples[BLOCK - 1];
    double counts[BINS] = {0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        sim_random random;
        sim_random_start(&random, best_backend(), 2, frame);
        sim_gaussians(&random, samples, COUNT_OF(samples), 7);
        sim_add_gaussians(&random, samples, COUNT_OF(samples), 9);
        for (size_t i = 0; i < COUNT_OF(samples); i++)
            if (fabsf(samples[i]) < BINS / 2.0)
                counts[(int)floor(samples[i] + BINS / 2.0)]++;
    }
    for (int bin = 0; bin < BINS; bin++) {
        const double low = (bin - BINS / 2.0) / 4;
        expect_count(counts[bin], FRAMES * (BLOCK - 1.0), beyond(low) - beyond(low + 0.25),
                     "bin at", low);
    }
}

/* Of the samples, and of their squares: Box and Muller's pairs share a radius. */
static void expect_unrelated(const float *a, const float *b, size_t count, const char *what) {
    double products = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        products += a[i] * b[i];
        squares += (a[i] * a[i] - 1) * (b[i] * b[i] - 1) / 2;
    }
    cr_expect_lt(fmax(fabs(products), fabs(squares)), 4.5 * sqrt((double)count), "%s", what);
}

Test(sim_noise, samples_frames_and_seeds_are_unrelated) {
    enum { COUNT = 1 << 17, LAGS = 70, SHORT = 64 };
    static float samples[COUNT + SHORT], other[COUNT];
    sim_random random;
    sim_random_start(&random, best_backend(), 3, 0);
    sim_gaussians(&random, samples, COUNT, 1);
    for (size_t lag = 1; lag < LAGS; lag++)
        expect_unrelated(samples, samples + lag, COUNT - lag, "within a frame");
    for (uint64_t frame = 0; frame < COUNT / SHORT; frame++) {
        sim_random_start(&random, best_backend(), 3, frame);
        sim_gaussians(&random, samples + frame * SHORT, SHORT, 1);
        sim_random_start(&random, best_backend(), 4, frame);
        sim_gaussians(&random, other + frame * SHORT, SHORT, 1);
    }
    expect_unrelated(samples, samples + SHORT, COUNT - SHORT, "from frame to frame");
    expect_unrelated(samples, other, COUNT, "from seed to seed");
    expect_unrelated(samples + SHORT, other, COUNT - SHORT, "a frame later, a seed earlier");
}

/* An LLR is true if, of the bits that get it, a share of 1 / (1 + e^|L|) are wrong. */
Test(sim_noise, bpsk_llrs_are_true_with_and_without_fading) {
    enum { COUNT = (1 << 19) - 3 };
    static uint8_t bits[COUNT / 8 + 1];
    static float nats[COUNT];
    static softbit_llr llr[COUNT];
    for (int fading = 0; fading < 2; fading++) {
        sim_random random;
        sim_random_start(&random, best_backend(), 5, 0);
        sim_bits(&random, bits, COUNT);
        cr_expect_eq(bits[COUNT / 8] & 7, 0);
        sim_random again = random;
        sim_bpsk_nats(&random, nats, bits, COUNT, 0.5, fading);
        sim_bpsk_llrs(&again, llr, bits, COUNT, 0.5, fading);
        double ones = 0, wrong = 0, foreseen = 0, rounding = 0;
        for (size_t i = 0; i < COUNT; i++) {
            ones += get_bit(bits, i);
            wrong += (nats[i] < 0) != get_bit(bits, i);
            foreseen += 1 / (1 + expf(fabsf(nats[i])));
            rounding = fmax(rounding, fabs(llr[i] - 8.0 * nats[i]));
        }
        expect_count(ones, COUNT, 0.5, "ones, fading", fading);
        expect_count(wrong, COUNT, fading ? (1 - sqrt(1 / 3.0)) / 2 : beyond(1), "wrong", fading);
        expect_count(wrong, COUNT, foreseen / COUNT, "foreseen", fading);
        cr_expect_leq(rounding, 0.5);
    }
}
