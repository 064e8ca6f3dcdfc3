#include <math.h>
#include <softbit/qam.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/mimo.h"

/* Those with unrolled kernels, the extremes, and widths that fill no vector. */
static const struct {
    size_t antennas, streams, most_problems;
} shapes[] = {{1, 1, 40}, {2, 2, 40}, {4, 4, 40}, {2, 1, 20}, {1, 3, 20}, {3, 3, 20},  {4, 2, 20},
              {3, 5, 18}, {8, 6, 9},  {16, 1, 9}, {2, 16, 9}, {8, 15, 2}, {13, 11, 4}, {16, 16, 2}};

static mimo_problems draw(check_run *run, size_t shape, size_t round, size_t vectors) {
    const size_t most = shapes[shape].most_problems;
    const mimo_setting setting = {
        shapes[shape].antennas, shapes[shape].streams, round % 2 ? MIMO_CORRELATED : MIMO_RAYLEIGH,
        .snr_db = 20 * rng_uniform(&run->random), .priors = round / 2 % 2};
    const size_t count = round % 2 == 0 ? most : rng_below(&run->random, (uint32_t)most + 1);
    return mimo_draw(&run->buffers, &run->random, setting, count, vectors);
}

static void restating_conforms(check_run *run, softbit_mmse *mmse, softbit_ref_mmse *reference,
                               const mimo_problems *p, bool q12) {
    const size_t count = p->count * p->setting.streams;
    float *priors = CHECK_BUFFER(run, float, count);
    double *exact = CHECK_BUFFER(run, double, count);
    for (size_t i = 0; i < count; i++)
        exact[i] = priors[i] = (float)rng_below(&run->random, 5) / 4;
    CHECK_OK(run, softbit_mmse_restate(mmse, priors));
    CHECK_OK(run, softbit_ref_mmse_restate(reference, exact));
    CHECK_OK(run, q12 ? softbit_mmse_apply_ci16(mmse, p->estimates.q12, p->variances.floats,
                                                p->received.q12, NULL, 1)
                      : softbit_mmse_apply_cf32(mmse, p->estimates.floats, p->variances.floats,
                                                p->received.floats, NULL, 1));
    CHECK_OK(run, softbit_ref_mmse_apply(reference, p->estimates.doubles, p->variances.doubles,
                                         p->received.doubles, NULL, 1));
    for (size_t i = 0; i < count; i++)
        CHECK(run, fabs(mimo_sinr_excess_db(p, i)) <= 0.02);
}

/* The error is the loss in dB. */
static void detection_conforms(check_run *run, bool q12, bool filters) {
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
        for (size_t round = 0; round < 4; round++) {
            const mimo_problems p =
                draw(run, shape, round, filters ? 2 + rng_below(&run->random, 6) : 1);
            const softbit_mmse_config config = mimo_config(&p, run->isa);
            softbit_mmse *mmse = mimo_detector(&run->buffers, &p, run->isa);
            softbit_ref_mmse *reference;
            if (CHECK_OK(run, softbit_ref_mmse_create(&reference, &config)) &&
                CHECK_OK(run, mimo_run_reference(reference, &p)) &&
                CHECK_OK(run, q12 ? mimo_run_ci16(mmse, &p) : mimo_run_cf32(mmse, &p))) {
                for (size_t i = 0; i < p.count * p.vectors * p.setting.streams; i++) {
                    check_error(run, mimo_loss_db(&p, i, q12));
                    CHECK(run, fabs(mimo_sinr_excess_db(&p, i)) <= 0.01);
                }
                if (filters)
                    restating_conforms(run, mmse, reference, &p, q12);
            }
            softbit_ref_mmse_destroy(reference);
            check_end_case(run);
        }
    }
}

/* The problems as a grid whose rows have `spare` more values. Every other antenna is 1.5 times as
 * loud, in signal and noise alike, and the third is muted. */
static void grid_case(check_run *run, const mimo_problems *p, size_t spare) {
    const size_t antennas = p->setting.antennas, n = p->setting.streams, stride = p->count + spare;
    const mimo_values rows = mimo_take_values(&run->buffers, (n + 1) * antennas * stride, false);
    const size_t received = n * antennas * stride;
    uint32_t *noise = CHECK_BUFFER(run, uint32_t, antennas);
    double exact_noise[SOFTBIT_MMSE_MAX_ANTENNAS];
    for (size_t a = 0; a < antennas; a++) {
        const double gain = a % 2 ? 1.5 : 1, steps = SOFTBIT_VARIANCE_ONE * gain * gain;
        const bool muted = a == 2 && spare == 1;
        noise[a] = muted ? SOFTBIT_VARIANCE_INFINITE : (uint32_t)(p->noise_variance * steps);
        exact_noise[a] = muted ? INFINITY : (double)noise[a] / SOFTBIT_VARIANCE_ONE;
        for (size_t k = 0; k < p->count; k++)
            for (size_t i = 0; i <= n; i++) {
                const softbit_cf64 x = i < n ? p->channels.doubles[(k * antennas + a) * n + i]
                                             : p->received.doubles[k * antennas + a];
                mimo_set(rows, (i * antennas + a) * stride + k, gain * x.re, gain * x.im);
            }
    }
    const softbit_mmse_config config = mimo_config(p, run->isa);
    softbit_ref_mmse *reference;
    if (CHECK_OK(run, softbit_ref_mmse_create(&reference, &config)) &&
        CHECK_OK(run, softbit_ref_mmse_detect_grid(reference, p->estimates.doubles,
                                                   p->variances.doubles, rows.doubles + received,
                                                   rows.doubles, exact_noise, p->count, stride)) &&
        CHECK_OK(run, softbit_mmse_detect_grid_ci16(mimo_detector(&run->buffers, p, run->isa),
                                                    p->estimates.q12, p->variances.q24,
                                                    rows.q12 + received, rows.q12, noise, p->count,
                                                    stride)))
        for (size_t i = 0; i < p->count * n; i++) {
            p->variances.floats[i] = (float)p->variances.q24[i] / SOFTBIT_VARIANCE_ONE;
            if (p->variances.q24[i] == SOFTBIT_VARIANCE_INFINITE) {
                CHECK(run, p->variances.doubles[i] > 63);
                CHECK(run, p->estimates.q12[i].re == 0 && p->estimates.q12[i].im == 0);
                continue;
            }
            check_error(run, mimo_loss_db(p, i, true));
            CHECK(run, fabs(mimo_sinr_excess_db(p, i)) <= 0.03);
        }
    softbit_ref_mmse_destroy(reference);
}

static void detect_grid(check_run *run) {
    for (size_t turn = 0; turn < 2 * COUNT_OF(shapes); turn++) {
        const mimo_problems p = draw(run, turn / 2, turn % 2, 1);
        grid_case(run, &p, turn % 3);
        check_end_case(run);
    }
}

static void detect_ci16(check_run *run) { detection_conforms(run, true, false); }
static void detect_cf32(check_run *run) { detection_conforms(run, false, false); }
static void filter_ci16(check_run *run) { detection_conforms(run, true, true); }
static void filter_cf32(check_run *run) { detection_conforms(run, false, true); }

/* Hermitian by its lower triangle, and dominated by its diagonal: the condition is at most 3. */
static void draw_matrices(const mimo_problems *p, rng *random) {
    const size_t n = p->setting.streams;
    for (size_t entry = 0; entry < p->count * n * n; entry++) {
        const double re = (2 * rng_uniform(random) - 1) / (double)n;
        const double im = (2 * rng_uniform(random) - 1) / (double)n;
        mimo_set(p->channels, entry, entry / n % n == entry % n ? 3 : re, im);
    }
}

/* The error is in Q12 steps, and for floats in 1/128 of one. */
static void solve_conforms(check_run *run) {
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
        const size_t n = shapes[shape].streams, count = shapes[shape].most_problems - 1;
        const mimo_problems p = mimo_draw(&run->buffers, &run->random,
                                          (mimo_setting){.antennas = n, .streams = n}, count, 1);
        draw_matrices(&p, &run->random);
        const softbit_mmse_config config = mimo_config(&p, run->isa);
        softbit_mmse *mmse = mimo_detector(&run->buffers, &p, run->isa);
        softbit_ref_mmse *reference;
        const mimo_values x = p.estimates, a = p.channels, b = p.received;
        CHECK_OK(run, softbit_ref_mmse_create(&reference, &config));
        CHECK_OK(run, softbit_ref_mmse_solve(reference, x.doubles, a.doubles, b.doubles, count));
        CHECK_OK(run, softbit_mmse_solve_ci16(mmse, x.q12, a.q12, b.q12, count));
        CHECK_OK(run, softbit_mmse_solve_cf32(mmse, x.floats, a.floats, b.floats, count));
        for (size_t i = 0; i < count * n; i++) {
            check_error(run, x.q12[i].re - 4096 * x.doubles[i].re);
            check_error(run, x.q12[i].im - 4096 * x.doubles[i].im);
            check_error(run, 0x1p19 * (x.floats[i].re - x.doubles[i].re));
            check_error(run, 0x1p19 * (x.floats[i].im - x.doubles[i].im));
        }
        softbit_ref_mmse_destroy(reference);
        check_end_case(run);
    }
}

/* Full scale in one problem of four, so that some groups of lanes overflow 32 bits and others not.
 */
static softbit_ci16 *draw_extremes(check_run *run, size_t count, size_t each) {
    int16_t *parts = CHECK_BUFFER(run, int16_t, 2 * count * each);
    rng_extremes(&run->random, parts, 2 * count * each);
    for (size_t k = 0; k < count; k++) {
        const int divisor = k < count / 2 && k % 4 == 0 ? 1 : 8 << rng_below(&run->random, 10);
        for (size_t i = 0; i < 2 * each; i++)
            parts[2 * k * each + i] = (int16_t)(parts[2 * k * each + i] / divisor);
    }
    return (softbit_ci16 *)parts;
}

/* Inputs far outside the range in which the reference is a guide. */
static void same_bits(check_run *run) {
    static const float variances[] = {0, 1e-30F, 1e-7F, 1e-3F, 0.3F, 1, 1e20F, INFINITY};
    enum { COUNT = 35, VECTORS = 5 };
    check_fix_inputs(run);
    for (size_t round = 0; round < 2 * COUNT_OF(shapes); round++) {
        const size_t antennas = shapes[round / 2].antennas, n = shapes[round / 2].streams;
        const mimo_problems sizes = {{.antennas = antennas, .streams = n}, .count = COUNT};
        softbit_mmse *mmse = mimo_detector(&run->buffers, &sizes, run->isa);
        const softbit_ci16 *h = draw_extremes(run, COUNT, max_size(antennas, n) * n);
        const softbit_ci16 *y = draw_extremes(run, COUNT * VECTORS, max_size(antennas, n));
        const softbit_ci16 *m = round % 2 ? draw_extremes(run, COUNT * VECTORS, n) : NULL;
        float *v = m ? CHECK_BUFFER(run, float, COUNT *n) : NULL;
        for (size_t i = 0; v && i < COUNT * n; i++)
            v[i] = variances[rng_below(&run->random, COUNT_OF(variances))];
        const float noise = variances[round * 3 % COUNT_OF(variances)];
        softbit_ci16 *x = CHECK_BUFFER(run, softbit_ci16, COUNT * VECTORS * n);
        float *stated = CHECK_BUFFER(run, float, COUNT *VECTORS *n);

        CHECK_OK(run, softbit_mmse_detect_ci16(mmse, x, stated, y, h, m, v, COUNT, noise));
        check_output(run, x, COUNT * n * sizeof *x);
        check_output(run, stated, COUNT * n * sizeof *stated);
        CHECK_OK(run, softbit_mmse_prepare_ci16(mmse, h, v, 2, noise));
        CHECK_OK(run, softbit_mmse_apply_ci16(mmse, x, NULL, y, m, VECTORS));
        check_output(run, x, 2 * VECTORS * n * sizeof *x);
        CHECK_OK(run, softbit_mmse_prepare_ci16(mmse, h, v, COUNT, noise));
        CHECK_OK(run, softbit_mmse_apply_ci16(mmse, x, stated, y, m, VECTORS));
        check_output(run, x, COUNT * VECTORS * n * sizeof *x);
        check_output(run, stated, COUNT * VECTORS * n * sizeof *stated);
        for (size_t i = 0; i < COUNT * VECTORS * n; i++)
            CHECK(run, stated[i] > 0 && isfinite(stated[i]));
        const uint8_t status = (uint8_t)softbit_mmse_solve_ci16(mmse, x, h, y, COUNT);
        check_output(run, &status, 1);
        check_output(run, x, COUNT * n * sizeof *x);
        check_end_case(run);
    }
}

/* ---- In integers alone ---- */

enum { INTEGER_SHAPES = SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS * SOFTBIT_MMSE_INTEGER_MAX_STREAMS };

static mimo_setting integer_shape(size_t number) {
    return (mimo_setting){.antennas =
                              1 + number % INTEGER_SHAPES / SOFTBIT_MMSE_INTEGER_MAX_STREAMS,
                          .streams = 1 + number % SOFTBIT_MMSE_INTEGER_MAX_STREAMS};
}

/* The error is the loss in dB. Near an SINR of -24 dB, a stream may be given up. */
static void detect_integer(check_run *run) {
    for (size_t round = 0; round < 2 * INTEGER_SHAPES; round++) {
        mimo_setting setting = integer_shape(round);
        setting.channel = round < INTEGER_SHAPES ? MIMO_RAYLEIGH : MIMO_CORRELATED;
        setting.snr_db = 30 * rng_uniform(&run->random);
        const size_t count = round % 3 ? rng_below(&run->random, 8) : 19;
        mimo_problems p = mimo_draw(&run->buffers, &run->random, setting, count, 1);
        mimo_round_noise(&p);
        const softbit_mmse_config config = mimo_config(&p, run->isa);
        softbit_ref_mmse *reference;
        if (CHECK_OK(run, softbit_ref_mmse_create(&reference, &config)) &&
            CHECK_OK(run, mimo_run_reference(reference, &p)) &&
            CHECK_OK(run, mimo_run_integer(run->backend, &p)))
            for (size_t i = 0; i < count * setting.streams; i++) {
                if (p.variances.doubles[i] > 250)
                    continue;
                check_error(run, mimo_loss_db(&p, i, true));
                CHECK(run, fabs(mimo_sinr_excess_db(&p, i)) <= 0.01);
            }
        softbit_ref_mmse_destroy(reference);
        check_end_case(run);
    }
}

/* The error is in Q12 steps. */
static void solve_integer(check_run *run) {
    for (size_t n = 1; n <= SOFTBIT_MMSE_INTEGER_MAX_STREAMS; n++) {
        const mimo_problems p = mimo_draw(&run->buffers, &run->random,
                                          (mimo_setting){.antennas = n, .streams = n}, 39, 1);
        draw_matrices(&p, &run->random);
        const softbit_mmse_config config = mimo_config(&p, run->isa);
        softbit_ref_mmse *reference;
        const mimo_values x = p.estimates, a = p.channels, b = p.received;
        CHECK_OK(run, softbit_ref_mmse_create(&reference, &config));
        CHECK_OK(run, softbit_ref_mmse_solve(reference, x.doubles, a.doubles, b.doubles, p.count));
        CHECK_OK(run, softbit_mmse_solve_integer(run->backend, x.q12, a.q12, b.q12, p.count, n));
        for (size_t i = 0; i < p.count * n; i++) {
            check_error(run, x.q12[i].re - 4096 * x.doubles[i].re);
            check_error(run, x.q12[i].im - 4096 * x.doubles[i].im);
        }
        softbit_ref_mmse_destroy(reference);
        check_end_case(run);
    }
}

static void integer_same_bits(check_run *run) {
    static const uint32_t noises_q24[] = {
        0, 3, 1000, SOFTBIT_VARIANCE_ONE, INT32_MAX, 77777, SOFTBIT_VARIANCE_INFINITE};
    enum { COUNT = 35 };
    check_fix_inputs(run);
    for (size_t round = 0; round < 2 * INTEGER_SHAPES; round++) {
        const size_t antennas = integer_shape(round).antennas, n = integer_shape(round).streams;
        softbit_ci16 *h = draw_extremes(run, COUNT, max_size(antennas, n) * n);
        const softbit_ci16 *y = draw_extremes(run, COUNT, max_size(antennas, n));
        softbit_ci16 *x = CHECK_BUFFER(run, softbit_ci16, COUNT * n);
        uint32_t *stated = CHECK_BUFFER(run, uint32_t, COUNT * n);
        CHECK_OK(run, softbit_mmse_detect_integer(run->backend, x, stated, y, h, COUNT, antennas, n,
                                                  noises_q24[round % COUNT_OF(noises_q24)]));
        check_output(run, x, COUNT * n * sizeof *x);
        check_output(run, stated, COUNT * n * sizeof *stated);
        for (size_t i = 0; i < COUNT * n; i++) {
            CHECK(run, stated[i] > 0);
            if (antennas % 2) /* which makes most of the matrices definite */
                h[i * n + i % n].re = (int16_t)(INT16_MAX >> rng_below(&run->random, 6));
        }
        const uint8_t status = (uint8_t)softbit_mmse_solve_integer(run->backend, x, h, y, COUNT, n);
        check_output(run, &status, 1);
        check_output(run, x, COUNT * n * sizeof *x);
        check_end_case(run);
    }
}

const check mmse_checks[] = {
    {"mmse-detect-ci16", 0.001, detect_ci16},
    {"mmse-detect-cf32", 1e-4, detect_cf32},
    {"mmse-detect-grid", 0.001, detect_grid},
    {"mmse-filter-ci16", 0.01, filter_ci16},
    {"mmse-filter-cf32", 1e-4, filter_cf32},
    {"mmse-solve", 0.51, solve_conforms},
    {"mmse-same-bits", 0, same_bits},
    {"mmse-detect-integer", 0.001, detect_integer},
    {"mmse-solve-integer", 0.51, solve_integer},
    {"mmse-integer-same-bits", 0, integer_same_bits},
    {0},
};
