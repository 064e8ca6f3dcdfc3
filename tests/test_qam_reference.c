/* The references of modulation, against closed forms and against sums over every point. */
#include <complex.h>
#include <math.h>

#include "support.h"

enum { MOST_BITS = SOFTBIT_MAX_BITS_PER_SYMBOL, MOST_POINTS = 1 << MOST_BITS };

static const softbit_cf32 psk8[] = {{0.7071F, 0.7071F},   {1, 0}, {-1, 0},
                                    {-0.7071F, -0.7071F}, {0, 1}, {0.7071F, -0.7071F},
                                    {-0.7071F, 0.7071F},  {0, -1}};

static const softbit_constellation sets[] = {
    {.modulation = SOFTBIT_BPSK},    {.modulation = SOFTBIT_BPSK_REAL},
    {.modulation = SOFTBIT_QPSK},    {.modulation = SOFTBIT_QAM16},
    {.modulation = SOFTBIT_QAM64},   {.modulation = SOFTBIT_QAM256},
    {.modulation = SOFTBIT_QAM1024}, {SOFTBIT_TABLE, COUNT_OF(psk8), psk8},
};

static double complex point_of(const softbit_constellation *set, unsigned label) {
    const unsigned top = label << (16 - softbit_bits_per_symbol(set));
    const uint8_t bits[] = {(uint8_t)(top >> 8), (uint8_t)top};
    softbit_cf64 point;
    ASSERT_OK(softbit_ref_map(&point, bits, 1, set));
    return point.re + point.im * I;
}

typedef struct {
    int bits;
    unsigned count;
    double complex points[MOST_POINTS];
} listing;

static void list_points(listing *all, const softbit_constellation *set) {
    all->bits = (int)softbit_bits_per_symbol(set);
    all->count = 1U << all->bits;
    for (unsigned label = 0; label < all->count; label++)
        all->points[label] = point_of(set, label);
}

static unsigned bit_of(const listing *all, unsigned label, int bit) {
    return label >> (all->bits - 1 - bit) & 1;
}

static double chance_of(const listing *all, unsigned label, const double *llr) {
    double chance = 1;
    for (int bit = 0; bit < all->bits; bit++)
        chance *= (bit_of(all, label, bit) ? 1 : exp(llr[bit])) / (1 + exp(llr[bit]));
    return chance;
}

static double power_of(double complex x) { return creal(x * conj(x)); }

Test(qam_reference, maps_rows_of_the_3gpp_tables) {
    static const struct {
        softbit_modulation modulation;
        unsigned label;
        int re, im, energy;
    } rows[] = {
        {SOFTBIT_BPSK, 0, 1, 1, 2},
        {SOFTBIT_BPSK, 1, -1, -1, 2},
        {SOFTBIT_QPSK, 1, 1, -1, 2},
        {SOFTBIT_QAM16, 0x1, 1, 3, 10},
        {SOFTBIT_QAM16, 0xA, -3, 1, 10},
        {SOFTBIT_QAM64, 0x00, 3, 3, 42},
        {SOFTBIT_QAM64, 0x05, 3, 7, 42},
        {SOFTBIT_QAM64, 0x3A, -7, -3, 42},
        {SOFTBIT_QAM256, 0x00, 5, 5, 170},
        {SOFTBIT_QAM256, 0x01, 5, 7, 170},
        {SOFTBIT_QAM256, 0xFF, -15, -15, 170},
        {SOFTBIT_QAM1024, 0x000, 11, 11, 682},
        {SOFTBIT_QAM1024, 0x3FF, -31, -31, 682},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const softbit_constellation set = {.modulation = rows[i].modulation};
        const double complex want = (rows[i].re + rows[i].im * I) / sqrt(rows[i].energy);
        cr_assert_lt(cabs(point_of(&set, rows[i].label) - want), 1e-15, "row %zu", i);
    }
}

Test(qam_reference, squares_have_unit_energy_and_gray_labels) {
    static listing all;
    for (int bits = 2; bits <= MOST_BITS; bits += 2) {
        list_points(&all, &(softbit_constellation){.modulation = (softbit_modulation)bits});
        const double squared_spacing = 6.0 / (all.count - 1);
        double energy = 0;
        unsigned neighbours = 0, gray = 0;
        for (unsigned a = 0; a < all.count; a++) {
            energy += power_of(all.points[a]) / all.count;
            for (unsigned b = 0; b < a; b++)
                if (power_of(all.points[a] - all.points[b]) < 1.01 * squared_spacing) {
                    neighbours++;
                    gray += __builtin_popcount(a ^ b) == 1;
                }
        }
        cr_assert_float_eq(energy, 1, 1e-12);
        cr_assert_eq(neighbours, 2 * (all.count - (1U << bits / 2)));
        cr_assert_eq(gray, neighbours);
    }
}

Test(qam_reference, demaps_16qam_as_its_closed_form) {
    const double unit = 1 / sqrt(10), variance = 0.3, slope = 4 * unit / variance;
    for (int step = -40; step <= 40; step++) {
        const double x = step / 20.0;
        const double outer = 2 * (x - copysign(unit, x));
        double llr[4];
        ASSERT_OK(softbit_ref_demap(llr, &(softbit_cf64){x, 0.1}, 1, &sets[3], variance, NULL));
        cr_assert_float_eq(llr[0], slope * (fabs(x) < 2 * unit ? x : outer), 1e-12);
        cr_assert_float_eq(llr[2], slope * (2 * unit - fabs(x)), 1e-12);
    }
}

static void compare_with_bayes(const softbit_constellation *set, const listing *all, rng *random,
                               softbit_algorithm algorithm) {
    double priors[MOST_BITS], llr[MOST_BITS];
    for (int bit = 0; bit < all->bits; bit++)
        priors[bit] = 3 * rng_gaussian(random);
    const softbit_cf64 y = {rng_gaussian(random) / 2, rng_gaussian(random) / 2};
    const softbit_cf64 h = {rng_uniform(random), -rng_uniform(random)};
    const double variance = 0.05 + rng_uniform(random);
    const softbit_ref_demap_options config = {sizeof config, algorithm, &variance, &h, priors};
    ASSERT_OK(softbit_ref_demap(llr, &y, 1, set, 0, &config));

    double sums[MOST_BITS][2] = {{0}};
    for (unsigned label = 0; label < all->count; label++) {
        const double complex noise = y.re + y.im * I - (h.re + h.im * I) * all->points[label];
        const double joint = chance_of(all, label, priors) * exp(-power_of(noise) / variance);
        for (int bit = 0; bit < all->bits; bit++) {
            double *sum = &sums[bit][bit_of(all, label, bit)];
            *sum = algorithm == SOFTBIT_LOGMAP ? *sum + joint : fmax(*sum, joint);
        }
    }
    for (int bit = 0; bit < all->bits; bit++)
        cr_assert_float_eq(llr[bit], log(sums[bit][0] / sums[bit][1]) - priors[bit], 1e-9);
}

Test(qam_reference, demaps_as_bayes_rule_over_every_point) {
    static listing all;
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        list_points(&all, &sets[i]);
        for (int trial = 0; trial < 20; trial++)
            compare_with_bayes(&sets[i], &all, &random,
                               trial % 2 ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG);
    }
}

Test(qam_reference, soft_maps_to_the_moments_over_every_point) {
    static listing all;
    rng random = {2};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        list_points(&all, &sets[i]);
        double llr[MOST_BITS], energy = 0, variance;
        for (int bit = 0; bit < all.bits; bit++)
            llr[bit] = 2 * rng_gaussian(&random);
        double complex want = 0;
        for (unsigned label = 0; label < all.count; label++) {
            want += chance_of(&all, label, llr) * all.points[label];
            energy += chance_of(&all, label, llr) * power_of(all.points[label]);
        }
        softbit_cf64 mean;
        ASSERT_OK(softbit_ref_soft_map(&mean, &variance, llr, 1, &sets[i]));
        cr_assert_lt(cabs(mean.re + mean.im * I - want), 1e-12);
        cr_assert_float_eq(variance, energy - power_of(want), 1e-12);
    }
}

/* At the lowest SNR, where codes of low rate work, most decisions are wrong. */
Test(qam_reference, estimates_the_noise_that_was_added) {
    enum { COUNT = 20000 };
    static uint8_t bits[COUNT * MOST_BITS / 8];
    static softbit_cf64 y[COUNT];
    rng random = {3};
    rng_bytes(&random, bits, sizeof bits);
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        for (int snr_db = 0; snr_db <= 40; snr_db += 40) {
            const double variance = pow(10, -snr_db / 10.0);
            ASSERT_OK(softbit_ref_map(y, bits, COUNT, &sets[i]));
            for (size_t k = 0; k < COUNT; k++) {
                y[k].re += sqrt(variance / 2) * rng_gaussian(&random);
                y[k].im += sqrt(variance / 2) * rng_gaussian(&random);
            }
            double estimate;
            ASSERT_OK(softbit_ref_estimate_noise(&estimate, y, COUNT, &sets[i]));
            cr_assert_float_eq(10 * log10(estimate / variance), 0, 0.2, "set %zu at %d dB: %g", i,
                               snr_db, estimate);
        }
}
