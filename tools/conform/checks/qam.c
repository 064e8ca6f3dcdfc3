#include <math.h>
#include <softbit/ref/qam.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"

static const softbit_modulation standards[] = {SOFTBIT_BPSK,   SOFTBIT_BPSK_REAL, SOFTBIT_QPSK,
                                               SOFTBIT_QAM16,  SOFTBIT_QAM64,     SOFTBIT_QAM256,
                                               SOFTBIT_QAM1024};
enum { STANDARDS = COUNT_OF(standards), TABLES = 8, KINDS = STANDARDS + TABLES };
enum { PI2_BPSK_KIND = KINDS }; /* which has checks of its own */

static double uniform(check_run *run, double least, double most) {
    return least + (most - least) * rng_uniform(&run->random);
}

static softbit_cf64 in_square(check_run *run, double reach) {
    const double re = uniform(run, -reach, reach);
    return (softbit_cf64){re, uniform(run, -reach, reach)};
}

static bool one_in(check_run *run, uint32_t n) { return rng_below(&run->random, n) == 0; }

/* Each standard constellation, then a random table of each size. */
static softbit_constellation draw_constellation(check_run *run, size_t kind) {
    if (kind < STANDARDS)
        return (softbit_constellation){.modulation = standards[kind]};
    if (kind == PI2_BPSK_KIND)
        return (softbit_constellation){.modulation = SOFTBIT_PI2_BPSK};
    const uint32_t count = 2U << (kind - STANDARDS);
    softbit_cf32 *points = CHECK_BUFFER(run, softbit_cf32, count);
    for (uint32_t i = 0; i < count; i++) {
        const softbit_cf64 point = in_square(run, 1.2);
        points[i] = (softbit_cf32){(float)point.re, (float)point.im};
    }
    return (softbit_constellation){SOFTBIT_TABLE, count, points};
}

/* Mostly around the vector widths, and now and then several chunks. */
static size_t draw_count(check_run *run, size_t kind) {
    const bool slow_reference = kind >= KINDS - 3 && kind < KINDS;
    return rng_below(&run->random, slow_reference ? 40 : one_in(run, 4) ? 400 : 71);
}

/* The same samples for a kernel and for its reference. One of the kernel's formats is NULL. */
typedef struct {
    softbit_ci16 *ci16;
    softbit_cf32 *cf32;
    softbit_cf64 *exact;
} signal;

static signal quantise(check_run *run, softbit_cf64 *exact, size_t count) {
    signal made = {.exact = exact};
    if (one_in(run, 2))
        made.ci16 = CHECK_BUFFER(run, softbit_ci16, count);
    else
        made.cf32 = CHECK_BUFFER(run, softbit_cf32, count);
    for (size_t i = 0; i < count; i++)
        if (made.ci16) {
            made.ci16[i] = check_q12(exact[i]);
            exact[i] = (softbit_cf64){(double)made.ci16[i].re / SOFTBIT_SYMBOL_ONE,
                                      (double)made.ci16[i].im / SOFTBIT_SYMBOL_ONE};
        } else if (made.cf32) {
            /* Without `volatile`, GCC 12's vectoriser drops the trip through float. */
            volatile float re = (float)exact[i].re, im = (float)exact[i].im;
            made.cf32[i] = (softbit_cf32){re, im};
            exact[i] = (softbit_cf64){re, im};
        }
    return made;
}

/* Moderate LLRs, or ones of every magnitude. */
static softbit_llr *draw_llrs(check_run *run, double **nats, size_t count) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    *nats = CHECK_BUFFER(run, double, count);
    const bool extreme = one_in(run, 2);
    rng_extremes(&run->random, llr, count);
    for (size_t i = 0; i < count; i++) {
        if (!extreme)
            llr[i] = (softbit_llr)uniform(run, -60, 60);
        (*nats)[i] = (double)llr[i] / SOFTBIT_LLR_PER_NAT;
    }
    return llr;
}

/* Records errors as fractions of these bounds. */
static void compare_symbols(check_run *run, const softbit_ci16 *ci16, double steps,
                            const softbit_cf32 *cf32, double bound, const softbit_cf64 *want,
                            size_t count) {
    check_output(run, cf32, count * sizeof *cf32);
    for (size_t i = 0; i < count; i++) {
        check_error(run, (ci16[i].re - want[i].re * SOFTBIT_SYMBOL_ONE) / steps);
        check_error(run, (ci16[i].im - want[i].im * SOFTBIT_SYMBOL_ONE) / steps);
        check_error(run, (cf32[i].re - want[i].re) / bound);
        check_error(run, (cf32[i].im - want[i].im) / bound);
    }
}

static void compare_mappers(check_run *run, size_t first_kind, size_t kinds) {
    for (size_t trial = 0; trial < 20 * kinds; trial++) {
        const softbit_constellation set = draw_constellation(run, first_kind + trial % kinds);
        const size_t count = draw_count(run, 0);
        const size_t bytes = bytes_for_bits(count * softbit_bits_per_symbol(&set));
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes);
        softbit_ci16 *ci16 = CHECK_BUFFER(run, softbit_ci16, count);
        softbit_cf32 *cf32 = CHECK_BUFFER(run, softbit_cf32, count);
        softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, count);
        rng_bytes(&run->random, bits, bytes);
        CHECK_OK(run, softbit_ref_map(want, bits, count, &set));
        CHECK_OK(run, softbit_map_ci16(run->backend, ci16, bits, count, &set));
        CHECK_OK(run, softbit_map_cf32(run->backend, cf32, bits, count, &set));
        compare_symbols(run, ci16, 0.5, cf32, 0x1p-23, want, count);
        check_end_case(run);
    }
}

static void compare_soft_mappers(check_run *run, size_t first_kind, size_t kinds) {
    for (size_t trial = 0; trial < 10 * kinds; trial++) {
        const softbit_constellation set = draw_constellation(run, first_kind + trial % kinds);
        const size_t count = draw_count(run, first_kind + trial % kinds);
        double *nats, *want_variances = CHECK_BUFFER(run, double, count);
        const softbit_llr *llr = draw_llrs(run, &nats, count * softbit_bits_per_symbol(&set));
        softbit_ci16 *ci16 = CHECK_BUFFER(run, softbit_ci16, count);
        softbit_cf32 *cf32 = CHECK_BUFFER(run, softbit_cf32, count);
        softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, count);
        float *variances = CHECK_BUFFER(run, float, count);
        const bool from_ci16 = one_in(run, 2);
        CHECK_OK(run, softbit_ref_soft_map(want, want_variances, nats, count, &set));
        CHECK_OK(run, softbit_soft_map_ci16(run->backend, ci16, from_ci16 ? variances : NULL, llr,
                                            count, &set));
        CHECK_OK(run, softbit_soft_map_cf32(run->backend, cf32, from_ci16 ? NULL : variances, llr,
                                            count, &set));
        compare_symbols(run, ci16, 1, cf32, 1e-5, want, count);
        check_output(run, variances, count * sizeof *variances);
        for (size_t i = 0; i < count; i++) {
            CHECK(run, variances[i] >= 0);
            check_error(run, (variances[i] - want_variances[i]) / 1e-5);
        }
        check_end_case(run);
    }
}

/* What a demapper is told, for the kernel and for the reference. */
typedef struct {
    softbit_constellation set;
    size_t count, llrs;
    signal symbols;
    float variance;
    softbit_demap_options config;
    softbit_ref_demap_options ref_config;
} reception;

/* From -10 to 40 dB, with both ends more often. */
static float draw_variance(check_run *run) {
    return (float)pow(10, -fmax(-10, fmin(40, uniform(run, -13, 45))) / 10);
}

static void draw_variances(check_run *run, reception *rx) {
    float *variances = CHECK_BUFFER(run, float, rx->count);
    double *exact = CHECK_BUFFER(run, double, rx->count);
    for (size_t i = 0; i < rx->count; i++)
        exact[i] = variances[i] = one_in(run, 30) ? INFINITY : draw_variance(run);
    rx->config.variances = variances;
    rx->ref_config.variances = exact;
}

static void draw_gains(check_run *run, reception *rx) {
    softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, rx->count);
    for (size_t i = 0; i < rx->count; i++)
        exact[i] = one_in(run, 30) ? (softbit_cf64){0, 0} : in_square(run, 0.7);
    const signal gains = quantise(run, exact, rx->count);
    rx->config.gains_ci16 = gains.ci16;
    rx->config.gains_cf32 = gains.cf32;
    rx->ref_config.gains = exact;
}

/* Anywhere among the points, at 0, and out to the edge of the stated range. */
static void draw_symbols(check_run *run, reception *rx) {
    const double edge = rx->set.modulation == SOFTBIT_TABLE ? 4 : 8;
    softbit_cf64 *y = CHECK_BUFFER(run, softbit_cf64, rx->count);
    for (size_t i = 0; i < rx->count; i++) {
        const double reach = one_in(run, 30) ? 0 : one_in(run, 8) ? 1.1 * edge : 1.4;
        const double re = fmax(-edge, fmin(edge, uniform(run, -reach, reach)));
        const double im = fmax(-edge, fmin(edge, uniform(run, -reach, reach)));
        const softbit_cf64 h =
            rx->ref_config.gains ? rx->ref_config.gains[i] : (softbit_cf64){1, 0};
        y[i] = (softbit_cf64){h.re * re - h.im * im, h.re * im + h.im * re};
    }
    rx->symbols = quantise(run, y, rx->count);
}

static softbit_status demap(const softbit_backend *backend, softbit_llr *llr, const reception *rx) {
    return rx->symbols.ci16 ? softbit_demap_ci16(backend, llr, rx->symbols.ci16, rx->count,
                                                 &rx->set, rx->variance, &rx->config)
                            : softbit_demap_cf32(backend, llr, rx->symbols.cf32, rx->count,
                                                 &rx->set, rx->variance, &rx->config);
}

static softbit_status demap_to_int8(const softbit_backend *backend, int8_t *llr,
                                    const reception *rx) {
    return rx->symbols.ci16 ? softbit_demap_ci16_to_int8(backend, llr, rx->symbols.ci16, rx->count,
                                                         &rx->set, rx->variance, &rx->config)
                            : softbit_demap_cf32_to_int8(backend, llr, rx->symbols.cf32, rx->count,
                                                         &rx->set, rx->variance, &rx->config);
}

static double saturated_steps(double nats) {
    return fmax(-INT16_MAX, fmin(INT16_MAX, nats * SOFTBIT_LLR_PER_NAT));
}

static void compare_demappers(check_run *run, reception *rx) {
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, rx->llrs);
    int8_t *narrow = CHECK_BUFFER(run, int8_t, rx->llrs);
    double *want = CHECK_BUFFER(run, double, rx->llrs);
    CHECK_OK(run, softbit_ref_demap(want, rx->symbols.exact, rx->count, &rx->set, rx->variance,
                                    &rx->ref_config));
    CHECK_OK(run, demap_to_int8(run->backend, narrow, rx));
    if (rx->config.priors && one_in(run, 2))
        rx->config.priors = memcpy(llr, rx->config.priors, rx->llrs * sizeof *llr);
    CHECK_OK(run, demap(run->backend, llr, rx));
    check_output(run, llr, rx->llrs * sizeof *llr);
    for (size_t i = 0; i < rx->llrs; i++) {
        check_error(run, llr[i] - saturated_steps(want[i]));
        CHECK(run, llr[i] != INT16_MIN && narrow[i] == fmax(-INT8_MAX, fmin(INT8_MAX, llr[i])));
    }
}

static void demap_conforms(check_run *run, softbit_algorithm algorithm, size_t first_kind,
                           size_t kinds, size_t trials_of_each) {
    for (size_t trial = 0; trial < trials_of_each * kinds; trial++) {
        const size_t kind = first_kind + trial % kinds, extras = trial / kinds;
        reception rx = {.set = draw_constellation(run, kind),
                        .config = {.size = sizeof rx.config, .algorithm = algorithm},
                        .ref_config = {.size = sizeof rx.ref_config, .algorithm = algorithm}};
        rx.count = draw_count(run, kind);
        rx.llrs = rx.count * softbit_bits_per_symbol(&rx.set);
        rx.variance = draw_variance(run);
        if (extras % 2 == 1) {
            double *nats;
            rx.config.priors = draw_llrs(run, &nats, rx.llrs);
            rx.ref_config.priors = nats;
        }
        if (extras % 16 >= 2 && extras % 16 < 6)
            draw_variances(run, &rx);
        if (extras % 16 >= 4 && extras % 16 < 8)
            draw_gains(run, &rx);
        draw_symbols(run, &rx);
        compare_demappers(run, &rx);
        check_end_case(run);
    }
}

static void map_conforms(check_run *run) { compare_mappers(run, 0, KINDS); }
static void soft_map_conforms(check_run *run) { compare_soft_mappers(run, 0, KINDS); }
static void maxlog_conforms(check_run *run) {
    demap_conforms(run, SOFTBIT_MAXLOG, 0, STANDARDS, 48);
}
static void logmap_conforms(check_run *run) {
    demap_conforms(run, SOFTBIT_LOGMAP, 0, STANDARDS, 16);
}
static void table_maxlog_conforms(check_run *run) {
    demap_conforms(run, SOFTBIT_MAXLOG, STANDARDS, TABLES, 8);
}
static void table_logmap_conforms(check_run *run) {
    demap_conforms(run, SOFTBIT_LOGMAP, STANDARDS, TABLES, 8);
}

/* In steps of an int16 LLR, so rounding to those would show as 0.5. */
static void unrounded_conforms(check_run *run) {
    for (size_t trial = 0; trial < 4 * KINDS; trial++) {
        const softbit_constellation set = draw_constellation(run, trial % KINDS);
        const size_t count = draw_count(run, trial % KINDS);
        const size_t llrs = count * softbit_bits_per_symbol(&set);
        const float variance = draw_variance(run);
        softbit_cf32 *symbols = CHECK_BUFFER(run, softbit_cf32, count);
        softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, count);
        float *nats = CHECK_BUFFER(run, float, llrs);
        double *want = CHECK_BUFFER(run, double, llrs);
        for (size_t i = 0; i < count; i++) {
            const softbit_cf64 y = in_square(run, 1.4);
            symbols[i] = (softbit_cf32){(float)y.re, (float)y.im};
            exact[i] = (softbit_cf64){symbols[i].re, symbols[i].im};
        }
        CHECK_OK(run, softbit_ref_demap(want, exact, count, &set, variance, NULL));
        CHECK_OK(run, softbit_demap_cf32_to_float(run->backend, nats, symbols, count, &set,
                                                  variance, NULL));
        for (size_t i = 0; i < llrs; i++)
            check_error(run, (double)nats[i] * SOFTBIT_LLR_PER_NAT - saturated_steps(want[i]));
        check_end_case(run);
    }
}

/* From 40 dB down, in every octave. */
static uint32_t draw_variance_q24(check_run *run) {
    const uint32_t drawn = (uint32_t)rng_u64(&run->random) | 0x80000000;
    const uint32_t variance_q24 = drawn >> rng_below(&run->random, 22);
    return one_in(run, 30) ? SOFTBIT_VARIANCE_INFINITE : max_size(variance_q24, 1678);
}

/* Full-scale symbols at variances down to 0 saturate, and keep their signs. */
static void integer_extremes_conform(check_run *run, softbit_modulation modulation) {
    enum { COUNT = 35 };
    const softbit_constellation set = {.modulation = modulation};
    const size_t llrs = COUNT * (size_t)modulation;
    softbit_ci16 *symbols = CHECK_BUFFER(run, softbit_ci16, COUNT);
    softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, COUNT);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, llrs);
    double *want = CHECK_BUFFER(run, double, llrs);
    rng_extremes(&run->random, (int16_t *)symbols, 2 * COUNT);
    for (size_t i = 0; i < COUNT; i++)
        exact[i] = (softbit_cf64){symbols[i].re / 4096., symbols[i].im / 4096.};
    CHECK_OK(run, softbit_ref_demap(want, exact, COUNT, &set, 0x1p-20, NULL));
    CHECK_OK(run, softbit_demap_integer(run->backend, llr, symbols, COUNT, modulation,
                                        rng_below(&run->random, 17), NULL));
    check_output(run, llr, llrs * sizeof *llr);
    for (size_t i = 0; i < llrs; i++)
        CHECK(run, fabs(llr[i] - saturated_steps(want[i])) <= 32);
}

static void integer_conforms(check_run *run) {
    for (size_t trial = 0; trial < 80; trial++) {
        const softbit_constellation set = {.modulation = (softbit_modulation)(2 + trial % 5 * 2)};
        const size_t count = draw_count(run, 0), llrs = count * set.modulation;
        softbit_ci16 *symbols = CHECK_BUFFER(run, softbit_ci16, count);
        softbit_cf64 *exact = CHECK_BUFFER(run, softbit_cf64, count);
        uint32_t *variances_q24 = trial % 2 ? CHECK_BUFFER(run, uint32_t, count) : NULL;
        double *variances = trial % 2 ? CHECK_BUFFER(run, double, count) : NULL;
        const uint32_t variance_q24 = draw_variance_q24(run);
        for (size_t i = 0; i < count; i++) {
            symbols[i] = check_q12(in_square(run, one_in(run, 8) ? 9 : 1.4));
            exact[i] = (softbit_cf64){symbols[i].re / 4096., symbols[i].im / 4096.};
            if (variances)
                variances[i] = check_variance(variances_q24[i] = draw_variance_q24(run));
        }
        const softbit_ref_demap_options options = {.size = sizeof options, .variances = variances};
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, llrs);
        double *want = CHECK_BUFFER(run, double, llrs);
        CHECK_OK(run, softbit_ref_demap(want, exact, count, &set, check_variance(variance_q24),
                                        &options));
        CHECK_OK(run, softbit_demap_integer(run->backend, llr, symbols, count, set.modulation,
                                            variance_q24, variances_q24));
        check_output(run, llr, llrs * sizeof *llr);
        for (size_t i = 0; i < llrs; i++)
            check_error(run, llr[i] - saturated_steps(want[i]));
        if (trial < 10)
            integer_extremes_conform(run, set.modulation);
        check_end_case(run);
    }
}

/* In dB. */
static void compare_estimates(check_run *run, size_t kind) {
    const softbit_constellation set = draw_constellation(run, kind);
    const size_t count = 1 + rng_below(&run->random, one_in(run, 8) ? 3000 : 200);
    const size_t bytes = bytes_for_bits(count * softbit_bits_per_symbol(&set));
    const double deviation = pow(10, -uniform(run, -10, 50) / 20);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes);
    softbit_cf64 *y = CHECK_BUFFER(run, softbit_cf64, count);
    rng_bytes(&run->random, bits, bytes);
    CHECK_OK(run, softbit_ref_map(y, bits, count, &set));
    for (size_t i = 0; i < count; i++) {
        y[i].re += deviation * rng_gaussian(&run->random);
        y[i].im += deviation * rng_gaussian(&run->random);
        if (i % 10 == 9)
            y[i] = (softbit_cf64){0, 0};
    }
    const signal symbols = quantise(run, y, count);

    float got;
    double want;
    CHECK_OK(run, softbit_ref_estimate_noise(&want, y, count, &set));
    CHECK_OK(run, symbols.ci16
                      ? softbit_estimate_noise_ci16(run->backend, &got, symbols.ci16, count, &set)
                      : softbit_estimate_noise_cf32(run->backend, &got, symbols.cf32, count, &set));
    check_output(run, &got, sizeof got);
    check_error(run, 10 * log10(got / want));
    check_end_case(run);
}

static void noise_conforms(check_run *run) {
    for (size_t trial = 0; trial < 20 * STANDARDS; trial++)
        compare_estimates(run, trial % STANDARDS);
}

static void table_noise_conforms(check_run *run) {
    for (size_t kind = STANDARDS; kind < STANDARDS + 5; kind++)
        compare_estimates(run, kind);
}

static void pi2_bpsk_conforms(check_run *run) {
    compare_mappers(run, PI2_BPSK_KIND, 1);
    compare_soft_mappers(run, PI2_BPSK_KIND, 1);
    demap_conforms(run, SOFTBIT_MAXLOG, PI2_BPSK_KIND, 1, 32);
    for (size_t trial = 0; trial < 10; trial++)
        compare_estimates(run, PI2_BPSK_KIND);
}

const check qam_checks[] = {
    {"map", 1, map_conforms},
    {"soft-map", 1, soft_map_conforms},
    {"demap-maxlog", 1, maxlog_conforms},
    {"demap-logmap", 2, logmap_conforms},
    {"demap-table-maxlog", 1, table_maxlog_conforms},
    {"demap-table-logmap", 2, table_logmap_conforms},
    {"demap-float", 0.25, unrounded_conforms},
    {"demap-integer", 1, integer_conforms},
    {"noise-estimate", 0.02, noise_conforms},
    {"noise-estimate-table", 0.3, table_noise_conforms},
    {"pi2-bpsk", 1, pi2_bpsk_conforms},
    {0},
};
