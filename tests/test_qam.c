/* What the demappers promise: their tolerances at every SNR, and their answers to extreme input. */
#include <math.h>
#include <string.h>

#include "support.h"

enum { MOST_BITS = SOFTBIT_MAX_BITS_PER_SYMBOL, COUNT = 200, MOST_LLRS = COUNT * MOST_BITS };

static const softbit_cf32 uneven[] = {{0.2F, 0.1F},  {1, 0},     {-1, 0.3F},    {-0.5F, -0.8F},
                                      {-0.1F, 0.9F}, {0.8F, -1}, {-1.1F, 1.1F}, {0.1F, -0.6F}};

static const softbit_constellation sets[] = {
    {.modulation = SOFTBIT_BPSK},    {.modulation = SOFTBIT_BPSK_REAL},
    {.modulation = SOFTBIT_QPSK},    {.modulation = SOFTBIT_QAM16},
    {.modulation = SOFTBIT_QAM64},   {.modulation = SOFTBIT_QAM256},
    {.modulation = SOFTBIT_QAM1024}, {SOFTBIT_TABLE, COUNT_OF(uneven), uneven},
};
static const softbit_constellation *const qam16 = &sets[3];

/* The same symbols in each format. */
typedef struct {
    const softbit_constellation *set;
    size_t llrs;
    uint8_t bits[MOST_LLRS / 8];
    softbit_ci16 ci16[COUNT];
    softbit_cf32 cf32[COUNT];
    softbit_cf64 exact[COUNT];
} burst;

static int16_t to_q12(double x) {
    return (int16_t)lrint(fmax(INT16_MIN, fmin(INT16_MAX, x * SOFTBIT_SYMBOL_ONE)));
}

static void send_burst(burst *made, const softbit_constellation *set, double variance,
                       rng *random) {
    *made = (burst){.set = set, .llrs = COUNT * softbit_bits_per_symbol(set)};
    rng_bytes(random, made->bits, sizeof made->bits);
    ASSERT_OK(softbit_ref_map(made->exact, made->bits, COUNT, set));
    for (size_t i = 0; i < COUNT; i++) {
        const softbit_ci16 y = {
            to_q12(made->exact[i].re + sqrt(variance / 2) * rng_gaussian(random)),
            to_q12(made->exact[i].im + sqrt(variance / 2) * rng_gaussian(random))};
        made->ci16[i] = y;
        made->cf32[i] =
            (softbit_cf32){(float)y.re / SOFTBIT_SYMBOL_ONE, (float)y.im / SOFTBIT_SYMBOL_ONE};
        made->exact[i] = (softbit_cf64){made->cf32[i].re, made->cf32[i].im};
    }
}

static void demap(const softbit_backend *backend, softbit_llr *llr, const burst *from, bool floats,
                  float variance, const softbit_demap_options *config) {
    ASSERT_OK(
        floats ? softbit_demap_cf32(backend, llr, from->cf32, COUNT, from->set, variance, config)
               : softbit_demap_ci16(backend, llr, from->ci16, COUNT, from->set, variance, config));
}

Test(qam_floats, they_are_not_rounded_and_the_same_on_every_instruction_set) {
    static burst sent;
    static float first[MOST_LLRS], nats[MOST_LLRS];
    static double want[MOST_LLRS], prior_nats[MOST_LLRS];
    static softbit_llr priors[MOST_LLRS];
    rng random = {5};
    for (size_t i = 0; i < MOST_LLRS; i++)
        prior_nats[i] = (priors[i] = (softbit_llr)(i % 7 - 3)) / 8.0;
    for (size_t number = 0; number < 4 * COUNT_OF(sets); number++) {
        const bool exact = number & 1, with_priors = number & 2;
        const softbit_algorithm algorithm = exact ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG;
        const softbit_demap_options config = {sizeof config, algorithm,
                                              .priors = with_priors ? priors : NULL};
        const softbit_ref_demap_options ref_config = {sizeof ref_config, algorithm,
                                                      .priors = with_priors ? prior_nats : NULL};
        send_burst(&sent, &sets[number / 4], 4, &random);
        ASSERT_OK(softbit_ref_demap(want, sent.exact, COUNT, sent.set, 100, &ref_config));
        ASSERT_OK(softbit_demap_cf32_to_float(best_backend(), first, sent.cf32, COUNT, sent.set,
                                              100, &config));
        for (size_t i = 0; i < sent.llrs; i++)
            cr_assert_float_eq(first[i], want[i], exact ? 0.02 : 1e-5, "%zu", number);
        FOR_EACH_BACKEND (backend) {
            ASSERT_OK(softbit_demap_cf32_to_float(backend, nats, sent.cf32, COUNT, sent.set, 100,
                                                  &config));
            cr_assert_arr_eq(nats, first, sent.llrs * sizeof *nats);
        }
    }
}

Test(qam_floats, a_table_may_pass_8_unless_the_output_is_q12) {
    const softbit_cf32 points[] = {{15, 1}, {-15, 1}};
    const softbit_constellation table = {SOFTBIT_TABLE, 2, points};
    softbit_llr llr;
    softbit_ci16 fixed;
    ASSERT_OK(softbit_demap_cf32(best_backend(), &llr, points, 1, &table, 100, NULL));
    cr_assert_eq(llr, 9 * SOFTBIT_LLR_PER_NAT);
    ASSERT_STATUS(softbit_map_ci16(best_backend(), &fixed, &(uint8_t){0}, 1, &table),
                  SOFTBIT_ERR_POINT);
    ASSERT_STATUS(softbit_soft_map_ci16(best_backend(), &fixed, NULL, &llr, 1, &table),
                  SOFTBIT_ERR_POINT);
}

/* In units. It also requires the same bits of every instruction set. */
static double largest_error(const burst *from, float variance, softbit_algorithm algorithm,
                            bool with_priors, rng *random) {
    softbit_llr priors[MOST_LLRS], first[MOST_LLRS], llr[MOST_LLRS];
    double prior_nats[MOST_LLRS], want[MOST_LLRS], largest = 0;
    for (size_t i = 0; i < from->llrs; i++) {
        priors[i] = (softbit_llr)((int)rng_below(random, 201) - 100);
        prior_nats[i] = (double)priors[i] / SOFTBIT_LLR_PER_NAT;
    }
    const softbit_demap_options config = {sizeof config, algorithm,
                                          .priors = with_priors ? priors : NULL};
    const softbit_ref_demap_options ref_config = {sizeof ref_config, algorithm,
                                                  .priors = with_priors ? prior_nats : NULL};
    ASSERT_OK(softbit_ref_demap(want, from->exact, COUNT, from->set, variance, &ref_config));
    for (int floats = 0; floats < 2; floats++) {
        demap(best_backend(), first, from, floats, variance, &config);
        for (size_t i = 0; i < from->llrs; i++) {
            const double limited = fmax(-INT16_MAX, fmin(INT16_MAX, want[i] * SOFTBIT_LLR_PER_NAT));
            largest = fmax(largest, fabs(first[i] - limited));
        }
        FOR_EACH_BACKEND (backend) {
            demap(backend, llr, from, floats, variance, &config);
            cr_assert_arr_eq(llr, first, from->llrs * sizeof *llr);
        }
    }
    return largest;
}

Test(qam, demappers_keep_their_tolerances_from_minus_10_to_40_db) {
    rng random = {1};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        for (int snr_db = -10; snr_db <= 40; snr_db++) {
            const float variance = powf(10, (float)-snr_db / 10);
            burst sent;
            send_burst(&sent, &sets[i], variance, &random);
            const bool priors = snr_db % 2 != 0;
            cr_assert_leq(largest_error(&sent, variance, SOFTBIT_MAXLOG, false, &random), 1);
            if (priors)
                cr_assert_leq(largest_error(&sent, variance, SOFTBIT_MAXLOG, true, &random), 1);
            cr_assert_leq(largest_error(&sent, variance, SOFTBIT_LOGMAP, priors, &random), 2);
        }
}

/* The int16 lanes work close to their error budget. Floats lie half-way between their steps. */
Test(qam, max_log_is_within_one_unit_at_every_step_of_an_axis) {
    enum { STEPS = 20000 };
    static softbit_ci16 ci16[STEPS];
    static softbit_cf32 cf32[STEPS];
    static softbit_cf64 exact[2][STEPS];
    static softbit_llr llr[2][8 * STEPS];
    static double nats[2][8 * STEPS];
    for (int i = 0; i < STEPS; i++) {
        ci16[i] = (softbit_ci16){(int16_t)i, (int16_t)-i};
        cf32[i] = (softbit_cf32){((float)i + 0.49F) / 4096, ((float)i + 0.51F) / -4096};
        exact[0][i] = (softbit_cf64){i / 4096.0, i / -4096.0};
        exact[1][i] = (softbit_cf64){cf32[i].re, cf32[i].im};
    }
    for (size_t bits = 2; bits <= 8; bits += 2) {
        const softbit_constellation set = {.modulation = (softbit_modulation)bits};
        double largest = 0;
        for (int floats = 0; floats < 2; floats++)
            ASSERT_OK(softbit_ref_demap(nats[floats], exact[floats], STEPS, &set, 1, NULL));
        for (int quarter_db = -40; quarter_db <= 160; quarter_db++) {
            const float variance = powf(10, (float)quarter_db / -40);
            ASSERT_OK(
                softbit_demap_ci16(best_backend(), llr[0], ci16, STEPS, &set, variance, NULL));
            ASSERT_OK(
                softbit_demap_cf32(best_backend(), llr[1], cf32, STEPS, &set, variance, NULL));
            const double scale =
                SOFTBIT_LLR_PER_NAT / (double)variance; /* Max-Log is linear in it */
            for (int floats = 0; floats < 2; floats++)
                for (size_t i = 0; i < bits * STEPS; i++) {
                    const double want = nats[floats][i] * scale,
                                 error = fabs(llr[floats][i] - want);
                    largest = error > largest && fabs(want) <= INT16_MAX ? error : largest;
                }
        }
        cr_log_info("%zu bits: %.3f", bits, largest);
        cr_assert_leq(largest, 1);
    }
}

Test(qam, bpsk_half_way_along_its_axis_gives_two_nats) {
    const softbit_cf32 symbols[] = {{0.35355339F, 0.35355339F}, {0.5F, 0}};
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        double nats;
        const softbit_cf64 exact = {symbols[i].re, symbols[i].im};
        ASSERT_OK(softbit_ref_demap(&nats, &exact, 1, &sets[i], 1, NULL));
        cr_assert_float_eq(nats, 2, 1e-6);
        FOR_EACH_BACKEND (backend) {
            softbit_llr llr;
            ASSERT_OK(softbit_demap_cf32(backend, &llr, &symbols[i], 1, &sets[i], 1, NULL));
            cr_assert_eq(llr, 2 * SOFTBIT_LLR_PER_NAT);
        }
    }
}

static void require_certainty(const softbit_backend *backend, const burst *sent, float variance,
                              softbit_algorithm algorithm) {
    const softbit_demap_options config = {.size = sizeof config, .algorithm = algorithm};
    softbit_llr from_ci16[MOST_LLRS], from_cf32[MOST_LLRS];
    int8_t narrow[MOST_LLRS];
    demap(backend, from_ci16, sent, false, variance, &config);
    demap(backend, from_cf32, sent, true, variance, &config);
    ASSERT_OK(softbit_demap_cf32_to_int8(backend, narrow, sent->cf32, COUNT, sent->set, variance,
                                         &config));
    size_t certain = 0;
    for (size_t i = 0; i < sent->llrs; i++) {
        const int sign = get_bit(sent->bits, i) ? -1 : 1;
        certain += from_ci16[i] == sign * INT16_MAX && from_cf32[i] == sign * INT16_MAX &&
                   narrow[i] == sign * INT8_MAX;
    }
    cr_assert_eq(certain, sent->llrs);
}

Test(qam, clean_points_without_noise_saturate_with_the_right_sign) {
    rng random = {2};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        burst sent;
        send_burst(&sent, &sets[i], 0, &random);
        FOR_EACH_BACKEND (backend)
            for (softbit_algorithm sum = SOFTBIT_SCALED; sum <= SOFTBIT_LOGMAP; sum++) {
                require_certainty(backend, &sent, 1e-30F, sum);
                require_certainty(backend, &sent, 0, sum);
            }
    }
}

Test(qam, infinite_and_huge_symbols_saturate_as_the_corner_does) {
    const softbit_cf32 symbols[] = {{INFINITY, -INFINITY}, {3e38F, -3e38F}, {1e6F, -1e6F}};
    const softbit_llr corner[] = {INT16_MAX, -INT16_MAX, -INT16_MAX, -INT16_MAX};
    FOR_EACH_BACKEND (backend)
        for (softbit_algorithm sum = SOFTBIT_MAXLOG; sum <= SOFTBIT_LOGMAP; sum++) {
            const softbit_demap_options config = {.size = sizeof config, .algorithm = sum};
            softbit_llr llr[COUNT_OF(symbols)][4];
            ASSERT_OK(softbit_demap_cf32(backend, (softbit_llr *)llr, symbols, COUNT_OF(symbols),
                                         qam16, 0.1F, &config));
            for (size_t i = 0; i < COUNT_OF(symbols); i++)
                cr_assert_arr_eq(llr[i], corner, sizeof corner);
        }
}

Test(qam, endless_noise_or_no_gain_says_nothing) {
    static const softbit_cf32 no_gains[COUNT];
    static const softbit_llr zeros[MOST_LLRS];
    rng random = {3};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        burst sent;
        softbit_llr llr[MOST_LLRS];
        send_burst(&sent, &sets[i], 0.1, &random);
        demap(best_backend(), llr, &sent, true, INFINITY, NULL);
        cr_assert_arr_eq(llr, zeros, sent.llrs * sizeof *llr);
        const softbit_demap_options faded = {sizeof faded, SOFTBIT_LOGMAP, .gains_cf32 = no_gains};
        demap(best_backend(), llr, &sent, false, 0, &faded);
        cr_assert_arr_eq(llr, zeros, sent.llrs * sizeof *llr);
    }
}

/* Each buffer ends at another place in a cache line, and a stream may be cut anywhere. */
Test(qam, any_length_at_any_offset_gives_the_same_llrs_and_no_more) {
    enum { LONGEST = 70, OFFSETS = 64, GUARD = 0x5A };
    rng random = {4};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        burst sent;
        softbit_llr whole[MOST_LLRS], got[MOST_LLRS], want[MOST_LLRS];
        send_burst(&sent, &sets[i], 0.1, &random);
        const size_t bits = sent.llrs / COUNT;
        FOR_EACH_BACKEND (backend) {
            demap(backend, whole, &sent, false, 0.1F, NULL);
            size_t wrong = 0;
            for (size_t count = 0; count <= LONGEST; count++)
                for (size_t offset = 1; offset < OFFSETS; offset++) {
                    memset(got, GUARD, sizeof got);
                    memset(want, GUARD, sizeof want);
                    memcpy(want + offset, whole + offset * bits, count * bits * sizeof *want);
                    wrong += softbit_demap_ci16(backend, got + offset, sent.ci16 + offset, count,
                                                &sets[i], 0.1F, NULL) != SOFTBIT_OK ||
                             memcmp(got, want, sizeof got) != 0;
                }
            cr_assert_eq(wrong, 0);
        }
    }
}

Test(qam, a_nan_is_refused_wherever_it_stands) {
    rng random = {5};
    burst sent;
    softbit_llr llr[MOST_LLRS];
    float estimate;
    for (size_t at = 0; at < COUNT; at += 33) {
        send_burst(&sent, qam16, 0.1, &random);
        sent.cf32[at].im = at % 2 ? NAN : -NAN;
        const softbit_demap_options faded = {.size = sizeof faded, .gains_cf32 = sent.cf32};
        FOR_EACH_BACKEND (backend) {
            ASSERT_STATUS(softbit_demap_cf32(backend, llr, sent.cf32, COUNT, qam16, 0.1F, NULL),
                          SOFTBIT_ERR_NAN);
            ASSERT_STATUS(softbit_demap_ci16(backend, llr, sent.ci16, COUNT, qam16, 0.1F, &faded),
                          SOFTBIT_ERR_NAN);
            ASSERT_STATUS(softbit_estimate_noise_cf32(backend, &estimate, sent.cf32, COUNT, qam16),
                          SOFTBIT_ERR_NAN);
        }
    }
}

static softbit_status demap_one(softbit_constellation set, float variance,
                                softbit_demap_options config) {
    softbit_llr llr[MOST_BITS];
    config.size = sizeof config;
    return softbit_demap_ci16(best_backend(), llr, &(softbit_ci16){1, 1}, 1, &set, variance,
                              &config);
}

Test(qam, bad_arguments_are_refused_by_name) {
    const softbit_demap_options plain = {0};
    const softbit_cf32 far[] = {{40000, 0}, {0, 0}}, unknown[] = {{0, 0}, {0, NAN}};
    const softbit_demap_options both = {.gains_cf32 = far, .gains_ci16 = &(softbit_ci16){1, 0}};
    ASSERT_STATUS(demap_one(*qam16, -1, plain), SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(demap_one(*qam16, NAN, plain), SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(demap_one(*qam16, 1, (softbit_demap_options){.variances = &(float){-1}}),
                  SOFTBIT_ERR_NOISE_VARIANCE);
    ASSERT_STATUS(demap_one(*qam16, 1, (softbit_demap_options){.algorithm = 3}),
                  SOFTBIT_ERR_ALGORITHM);
    ASSERT_STATUS(demap_one(*qam16, 1, both), SOFTBIT_ERR_GAINS);
    ASSERT_STATUS(demap_one((softbit_constellation){.modulation = 3}, 1, plain),
                  SOFTBIT_ERR_MODULATION);
    ASSERT_STATUS(demap_one((softbit_constellation){SOFTBIT_TABLE, 6, uneven}, 1, plain),
                  SOFTBIT_ERR_POINT_COUNT);
    ASSERT_STATUS(demap_one((softbit_constellation){SOFTBIT_TABLE, 2, far}, 1, plain),
                  SOFTBIT_ERR_POINT);
    ASSERT_STATUS(demap_one((softbit_constellation){SOFTBIT_TABLE, 2, unknown}, 1, plain),
                  SOFTBIT_ERR_POINT);
    ASSERT_STATUS(demap_one((softbit_constellation){SOFTBIT_TABLE, 2, NULL}, 1, plain),
                  SOFTBIT_ERR_NULL);
}

Test(qam, silence_has_no_noise_estimate) {
    static const softbit_ci16 zeros[COUNT];
    float estimate;
    ASSERT_OK(softbit_estimate_noise_ci16(best_backend(), &estimate, zeros, COUNT, qam16));
    cr_assert(isinf(estimate));
}
