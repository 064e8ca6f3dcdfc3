#include <complex.h>
#include <float.h>
#include <math.h>
#include <softbit/ref/mmse.h>
#include <stdlib.h>
#include <string.h>

#include "conform/check.h"
#include "links/stimuli/mimo.h"
#include "support.h"

static pool buffers;
static rng draws = {4};

static void release(void) { cr_assert(pool_release(&buffers)); }

TestSuite(mmse, .fini = release);

static mimo_problems draw(mimo_setting setting, size_t count, size_t vectors) {
    return mimo_draw(&buffers, &draws, setting, count, vectors);
}

static softbit_mmse *detector(const mimo_problems *p, const softbit_backend *backend) {
    return mimo_detector(&buffers, p, softbit_backend_isa(backend));
}

static softbit_status run(const mimo_problems *p, const softbit_backend *backend, bool q12) {
    return (q12 ? mimo_run_ci16 : mimo_run_cf32)(detector(p, backend), p);
}

static softbit_status run_reference(const mimo_problems *p) {
    const softbit_mmse_config config = mimo_config(p, SOFTBIT_ISA_AUTO);
    softbit_ref_mmse *reference;
    ASSERT_OK(softbit_ref_mmse_create(&reference, &config));
    const softbit_status status = mimo_run_reference(reference, p);
    softbit_ref_mmse_destroy(reference);
    return status;
}

static size_t outputs(const mimo_problems *p) { return p->count * p->vectors * p->setting.streams; }

static double complex at(mimo_values values, size_t i) {
    return values.doubles[i].re + I * values.doubles[i].im;
}

static double complex estimate(const mimo_problems *p, size_t i, bool q12) {
    return q12 ? (p->estimates.q12[i].re + I * p->estimates.q12[i].im) / SOFTBIT_SYMBOL_ONE
               : p->estimates.floats[i].re + I * p->estimates.floats[i].im;
}

static double power(double complex x) { return creal(x * conj(x)); }

/* ---- The reference ---- */

Test(mmse, reference_has_the_closed_form_of_one_antenna) {
    const mimo_problems p = draw((mimo_setting){1, 2, .snr_db = 10, .priors = true}, 50, 1);
    ASSERT_OK(run_reference(&p));
    for (size_t i = 0; i < outputs(&p); i++) {
        const double complex h = at(p.channels, i), other = at(p.channels, i ^ 1);
        const double complex x = (at(p.received, i / 2) - other * at(p.means, i ^ 1)) / h;
        const double disturbance =
            p.noise_variance + p.prior_variances.doubles[i ^ 1] * power(other);
        cr_assert_leq(cabs(at(p.estimates, i) - x), 1e-12 * cabs(x));
        cr_assert_float_eq(p.variances.doubles[i] * power(h) / disturbance, 1, 1e-12);
    }
}

Test(mmse, reference_is_unbiased_with_the_variance_that_it_states) {
    enum { VECTORS = 20000, STREAMS = 4 };
    const mimo_problems p =
        draw((mimo_setting){3, STREAMS, .snr_db = 15, .priors = true}, 2, VECTORS);
    ASSERT_OK(run_reference(&p));
    for (size_t stream = 0; stream < p.count * STREAMS; stream++) {
        double complex bias = 0;
        double error = 0;
        for (size_t v = 0; v < VECTORS; v++) {
            const size_t i = (stream / STREAMS * VECTORS + v) * STREAMS + stream % STREAMS;
            const double complex miss =
                (at(p.estimates, i) - at(p.sent, i)) / sqrt(p.variances.doubles[i]);
            error += power(miss) / VECTORS;
            bias += miss * conj(at(p.sent, i)) / VECTORS;
        }
        cr_assert_float_eq(error, 1, 0.03);
        cr_assert_leq(cabs(bias), 0.03);
    }
}

Test(mmse, reference_restates_its_own_priors_as_they_were) {
    const mimo_problems p = draw((mimo_setting){3, 4, .snr_db = 15, .priors = true}, 5, 2);
    const softbit_mmse_config config = mimo_config(&p, SOFTBIT_ISA_AUTO);
    softbit_ref_mmse *reference;
    double restated[5 * 2 * 4];
    ASSERT_OK(softbit_ref_mmse_create(&reference, &config));
    ASSERT_OK(mimo_run_reference(reference, &p));
    ASSERT_OK(softbit_ref_mmse_restate(reference, p.prior_variances.doubles));
    ASSERT_OK(softbit_ref_mmse_apply(reference, p.estimates.doubles, restated, p.received.doubles,
                                     NULL, 2));
    softbit_ref_mmse_destroy(reference);
    for (size_t i = 0; i < outputs(&p); i++)
        cr_assert_float_eq(restated[i] / p.variances.doubles[i], 1, 1e-10);
}

Test(mmse, reference_solves_a_known_system) {
    const softbit_cf64 a[] = {{2, 9}, {9, 9}, {1, -1}, {3, 9}}; /* the 9s must not count */
    const softbit_cf64 b[] = {{0, 2}, {1, 5}};                  /* A times (1, 2j) */
    softbit_cf64 x[2];
    softbit_ref_mmse *reference;
    ASSERT_OK(softbit_ref_mmse_create(
        &reference, &(softbit_mmse_config){sizeof(softbit_mmse_config), .streams = 2}));
    ASSERT_OK(softbit_ref_mmse_solve(reference, x, a, b, 1));
    softbit_ref_mmse_destroy(reference);
    cr_assert_leq(fabs(x[0].re - 1) + fabs(x[0].im) + fabs(x[1].re) + fabs(x[1].im - 2), 1e-14);
}

/* ---- Tolerances ---- */

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* With --verbose, this prints the table of docs/mmse.md. */
Test(mmse, kernels_meet_their_tolerances) {
    static const mimo_setting rows[] = {
        {4, 4, MIMO_RAYLEIGH, .snr_db = 20},         {4, 4, MIMO_RAYLEIGH, .snr_db = 30},
        {16, 16, MIMO_RAYLEIGH, 20, .priors = true}, {16, 16, MIMO_RAYLEIGH, 30, .priors = true},
        {4, 4, MIMO_CORRELATED, 20, .priors = true}, {4, 4, MIMO_CORRELATED, 30, .priors = true},
        {4, 4, MIMO_TWINS, 30, .priors = true},
    };
    for (size_t row = 0; row < 2 * COUNT_OF(rows); row++) {
        const mimo_setting setting = rows[row / 2];
        const mimo_problems p = draw(setting, setting.streams > 4 ? 500 : 5000, 1 + row % 2);
        double *losses = pool_take(&buffers, outputs(&p) * sizeof *losses, 0);
        ASSERT_OK(run_reference(&p));
        for (int q12 = 0; q12 < 2; q12++) {
            ASSERT_OK(run(&p, best_backend(), q12));
            double sinr_error = 0;
            for (size_t i = 0; i < outputs(&p); i++) {
                losses[i] = mimo_loss_db(&p, i, q12);
                sinr_error = fmax(sinr_error, fabs(mimo_sinr_excess_db(&p, i)));
            }
            qsort(losses, outputs(&p), sizeof *losses, ascending);
            const double worst = losses[outputs(&p) - 1];
            cr_log_info("row %zu, %s, %s: loss %.0e dB at 99.9%%, %.0e at worst; SINR %.0e dB",
                        row / 2, q12 ? "Q12" : "float", row % 2 ? "filter" : "detect",
                        losses[outputs(&p) * 999 / 1000], worst, sinr_error);
            cr_expect_leq(worst, q12 ? 0.01 : 1e-4, "row %zu", row / 2);
            cr_expect_leq(sinr_error, 0.01, "row %zu", row / 2);
        }
        release();
    }
}

/* The same vectors as separate problems, each with its own copy of the channel. */
static mimo_problems unshared(const mimo_problems *p) {
    const size_t n = p->setting.streams, entries = p->setting.antennas * n;
    mimo_problems copy = *p;
    copy.count *= p->vectors;
    copy.vectors = 1;
    copy.channels = mimo_take_values(&buffers, copy.count * entries, false);
    for (size_t i = 0; i < copy.count * entries; i++) {
        const softbit_cf64 h =
            p->channels.doubles[i / entries / p->vectors * entries + i % entries];
        mimo_set(copy.channels, i, h.re, h.im);
    }
    if (p->setting.priors)
        copy.prior_variances.floats = pool_take(&buffers, copy.count * n * sizeof(float), 0);
    for (size_t i = 0; p->setting.priors && i < copy.count * n; i++)
        copy.prior_variances.floats[i] = p->prior_variances.floats[i / n / p->vectors * n + i % n];
    return copy;
}

/* Against the errors really made, and against the best SINR that any filter has. */
static void assert_honest(const mimo_problems *p, bool q12) {
    const size_t n = p->setting.streams;
    for (size_t stream = 0; stream < p->count * n; stream++) {
        const size_t first = stream / n * p->vectors * n + stream % n;
        const double stated = p->variances.floats[first];
        double error = 0;
        for (size_t i = first; i < first + p->vectors * n; i += n)
            error += power(estimate(p, i, q12) - at(p->sent, i)) / (double)p->vectors;
        cr_assert(stated > 0 && isfinite(stated));
        cr_assert_leq(error, 2 * stated, "%zux%zu, kind %d, %g dB: %g, not %g", p->setting.antennas,
                      n, p->setting.channel, p->setting.snr_db, error, stated);
        cr_assert(mimo_sinr_excess_db(p, first) < 3 || stated > 1e9,
                  "%zux%zu, kind %d, %g dB: %g dB above", p->setting.antennas, n,
                  p->setting.channel, p->setting.snr_db, mimo_sinr_excess_db(p, first));
    }
}

Test(mmse, no_channel_has_its_sinr_overstated) {
    static const size_t shapes[][3] = {{2, 2, 8}, {4, 4, 16}, {2, 5, 8},
                                       {8, 3, 8}, {8, 12, 3}, {16, 16, 1}};
    static const double snrs_db[] = {-10, 35, 50, 65, 120, INFINITY};
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++)
        for (int kind = 0; kind < MIMO_CHANNEL_KINDS; kind++)
            for (size_t round = 0; round < 2 * COUNT_OF(snrs_db); round++) {
                const mimo_setting setting = {shapes[shape][0], shapes[shape][1], kind,
                                              snrs_db[round / 2], .priors = round % 2};
                mimo_problems p = draw(setting, shapes[shape][2], 128), exact = p;
                exact.noise_variance += 0x1p-24F / 6; /* y has been rounded */
                ASSERT_OK(run_reference(&exact));
                const mimo_problems separate = unshared(&p);
                for (int way = 0; way < 4; way++) {
                    mimo_problems given = way < 2 ? p : separate;
                    given.noise_variance = way % 2 ? separate.noise_variance : exact.noise_variance;
                    ASSERT_OK(run(&given, best_backend(), way % 2));
                    assert_honest(&p, way % 2);
                }
                release();
            }
}

/* The last user is the weak one, with an SNR of 14 dB at each antenna. */
Test(mmse, a_weak_user_keeps_its_sinr_beside_strong_ones) {
    /* Antennas, streams, problems, and the dB between the users that Q12 has room for. */
    static const size_t shapes[][4] = {
        {2, 2, 64, 60}, {4, 2, 19, 50}, {4, 4, 32, 50}, {12, 8, 1, 30}};
    FOR_EACH_BACKEND (backend)
        for (size_t round = 0; round < 4 * COUNT_OF(shapes); round++) {
            const size_t *shape = shapes[round / 4], n = shape[1];
            const bool q12 = round % 2;
            const double apart_db = q12 ? (double)shape[3] : 60, weak = pow(10, -apart_db / 20);
            const mimo_setting setting = {shape[0], n,
                                          .snr_db = apart_db + 14 + 10 * log10((double)n)};
            const mimo_problems p = draw(setting, shape[2], 1 + round / 2 % 2);
            for (size_t i = n - 1; i < p.count * shape[0] * n; i += n)
                mimo_set(p.channels, i, weak * p.channels.doubles[i].re,
                         weak * p.channels.doubles[i].im);
            mimo_send(&p, &draws);
            ASSERT_OK(run_reference(&p));
            ASSERT_OK(run(&p, backend, q12));
            double lost_db = 0;
            for (size_t i = n - 1; i < outputs(&p); i += n) {
                if (p.variances.doubles[i] > 1) /* the columns are all but dependent */
                    continue;
                cr_assert_float_eq(mimo_sinr_excess_db(&p, i), 0, 0.01, "round %zu", round);
                lost_db += mimo_loss_db(&p, i, q12) / (double)(p.count * p.vectors);
            }
            cr_assert_lt(lost_db, q12 ? 0.1 : 0.01, "round %zu: %g dB", round, lost_db);
        }
}

/* ---- Degenerate input ---- */

Test(mmse, identity_and_rank_one_channels_flip_no_signs) {
    static const float noises[] = {1e-12F, 1e-30F, 0};
    mimo_problems p = draw((mimo_setting){4, 4, MIMO_IDENTITY, .snr_db = 0}, 2, 1);
    for (size_t i = 0; i < 16; i++)
        mimo_set(p.channels, 16 + i, 0.5, 0);
    for (size_t a = 0; a < 4; a++) { /* every stream sends (1 - j) / 2 */
        mimo_set(p.received, a, 0.25, -0.25);
        mimo_set(p.received, 4 + a, 1, -1);
    }
    FOR_EACH_BACKEND (backend)
        for (size_t round = 0; round < 2 * COUNT_OF(noises); round++) {
            p.noise_variance = noises[round / 2];
            ASSERT_OK(run(&p, backend, round % 2));
            for (size_t i = 0; i < 8; i++) {
                const double complex x = estimate(&p, i, round % 2);
                cr_assert_leq(cabs(x - (i < 4 ? 0.5 : 2) * (1 - I)), i < 4 ? 1e-3 : 0.5);
                cr_assert(p.variances.floats[i] > 0);
                cr_assert_float_eq(p.variances.floats[i], i < 4 ? 0 : 3, i < 4 ? 1e-5 : 0.5);
            }
        }
}

static void spoil(const mimo_problems *p, size_t problem, int how) {
    const size_t entries = p->setting.antennas * p->setting.streams;
    for (size_t i = problem * entries; i < (problem + 1) * entries; i++) {
        mimo_set(p->channels, i, how == 0 ? 0 : -8, how == 0 ? 0 : -8);
        if (how >= 2)
            p->channels.floats[i].re = how == 2 ? NAN : FLT_MAX;
    }
}

Test(mmse, a_degenerate_problem_disturbs_no_other) {
    enum { COUNT = 37, SPOILT = 5 };
    FOR_EACH_BACKEND (backend)
        for (int round = 0; round < 24; round++) {
            const size_t n = round / 8 + 2;
            const int how = round / 2 % 4;
            const bool q12 = round % 2;
            const mimo_problems p = draw((mimo_setting){n, n, .snr_db = INFINITY}, COUNT, 1);
            mimo_problems after = p;
            after.estimates = mimo_take_values(&buffers, COUNT * n, false);
            after.variances.floats = pool_take(&buffers, COUNT * n * sizeof(float), 0);
            ASSERT_OK(run(&p, backend, q12));
            spoil(&p, SPOILT, how);
            ASSERT_STATUS(run(&after, backend, q12), how < 2 || q12 ? SOFTBIT_OK : SOFTBIT_ERR_NAN);
            for (size_t i = 0; i < COUNT * n; i++) {
                const float variance = after.variances.floats[i];
                cr_assert(isfinite(cabs(estimate(&after, i, q12))) && isfinite(variance));
                if (i / n == SPOILT)
                    cr_assert_geq(variance, how == 0 ? 1e9 : 0.5);
                else
                    cr_assert(estimate(&after, i, q12) == estimate(&p, i, q12) &&
                              variance == p.variances.floats[i]);
            }
        }
}

Test(mmse, float_results_do_not_depend_on_the_level) {
    mimo_problems p = draw((mimo_setting){4, 3, .snr_db = 20, .priors = true}, 20, 1);
    ASSERT_OK(run_reference(&p));
    static const float steps[] = {0x1p-40F, 0x1p80F};
    for (size_t step = 0; step < COUNT_OF(steps); step++) {
        for (size_t i = 0; i < 2 * 20 * 12; i++)
            ((float *)p.channels.floats)[i] *= steps[step];
        for (size_t i = 0; i < 2 * 20 * 4; i++)
            ((float *)p.received.floats)[i] *= steps[step];
        p.noise_variance = p.noise_variance * steps[step] * steps[step];
        ASSERT_OK(run(&p, best_backend(), false));
        for (size_t i = 0; i < outputs(&p); i++)
            cr_assert(mimo_loss_db(&p, i, false) < 1e-4 && fabs(mimo_sinr_excess_db(&p, i)) < 0.01);
    }
}

Test(mmse, infinite_noise_and_certain_priors_are_legal) {
    for (size_t round = 0; round < 4; round++) {
        mimo_problems p =
            draw((mimo_setting){4, 4, .snr_db = 20, .priors = true}, 20, 1 + round / 2);
        for (size_t i = 0; i < 80; i++)
            p.prior_variances.doubles[i] = p.prior_variances.floats[i] = 0;
        ASSERT_OK(run_reference(&p));
        ASSERT_OK(run(&p, best_backend(), round % 2));
        for (size_t i = 0; i < outputs(&p); i++)
            cr_assert(mimo_loss_db(&p, i, round % 2) < 0.01 &&
                      fabs(mimo_sinr_excess_db(&p, i)) < 0.01);
        p.noise_variance = INFINITY;
        ASSERT_OK(run(&p, best_backend(), round % 2));
        for (size_t i = 0; i < outputs(&p); i++)
            cr_assert(isfinite(p.variances.floats[i]) && p.variances.floats[i] > 1e9);
    }
}

Test(mmse, a_matrix_that_is_not_definite_is_reported) {
    const softbit_cf32 a[3][4] = {{{1, 0}, {0, 0}, {2, 0}, {1, 0}},
                                  {{2, 0}, {NAN, 0}, {0, 0}, {4, 0}},
                                  {{1, 0}, {0, 0}, {NAN, 0}, {1, 0}}};
    const softbit_cf32 b[6] = {{1, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 0}};
    const softbit_cf32 want[6] = {[2] = {0.5F, 0}, {0.25F, 0}};
    const mimo_problems sizes = {{.antennas = 7, .streams = 2}, .count = 1};
    FOR_EACH_BACKEND (backend) {
        softbit_mmse *mmse = detector(&sizes, backend);
        softbit_cf32 x[6];
        ASSERT_STATUS(softbit_mmse_solve_cf32(mmse, x, a[0], b, 2), SOFTBIT_ERR_NOT_DEFINITE);
        ASSERT_STATUS(softbit_mmse_solve_cf32(mmse, x, a[0], b, 3), SOFTBIT_ERR_NAN);
        for (size_t i = 0; i < 6; i++)
            cr_assert(x[i].re == want[i].re && x[i].im == 0);
    }
}

/* ---- In integers alone ---- */

/* The gain control is `bits` off. */
static void rescale(mimo_problems *p, int bits) {
    for (size_t i = 0; i < outputs(p) * p->setting.antennas; i++)
        mimo_set(p->channels, i, ldexp(p->channels.doubles[i].re, bits),
                 ldexp(p->channels.doubles[i].im, bits));
    p->noise_variance = ldexpf(p->noise_variance, 2 * bits);
    mimo_round_noise(p);
    mimo_send(p, &draws);
}

static bool is_lost(const mimo_problems *p, size_t i) {
    return p->variances.q24[i] == SOFTBIT_VARIANCE_INFINITE;
}

/* With --verbose, this prints the second table of docs/mmse.md. */
Test(mmse, integers_meet_their_tolerances) {
    static const struct {
        mimo_setting setting;
        int gain_bits;
        double most_loss_db, most_sinr_error_db;
    } rows[] = {
        {{4, 4, MIMO_RAYLEIGH, .snr_db = 20}, 0, 1e-3, 0.01},
        {{4, 4, MIMO_RAYLEIGH, .snr_db = 30}, 0, 1e-3, 0.01},
        {{4, 4, MIMO_RAYLEIGH, .snr_db = 50}, 0, 0.03, 0.1},
        {{4, 4, MIMO_RAYLEIGH, .snr_db = 30}, -6, 1e-3, 0.01},
        {{4, 4, MIMO_RAYLEIGH, .snr_db = 30}, 2, 1e-3, 0.01},
        {{4, 4, MIMO_CORRELATED, .snr_db = 30}, 0, 1e-3, 0.01},
        {{4, 4, MIMO_CORRELATED, .snr_db = 50}, 0, 0.03, 0.1},
        {{4, 4, MIMO_TWINS, .snr_db = 30}, 0, 1e-3, 0.01},
        {{4, 4, MIMO_NEAR_FAR, .snr_db = 50}, 0, 0.03, 0.1},
        {{8, 4, MIMO_FULL_SCALE, .snr_db = 3}, 0, 1e-3, 0.01}, /* the gains add 27 dB */
    };
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        mimo_problems p = draw(rows[row].setting, 5000, 1);
        rescale(&p, rows[row].gain_bits);
        double *losses = pool_take(&buffers, outputs(&p) * sizeof *losses, 0), sinr_error = 0;
        ASSERT_OK(run_reference(&p));
        ASSERT_OK(mimo_run_integer(best_backend(), &p));
        size_t heard = 0;
        for (size_t i = 0; i < outputs(&p); i++) {
            if (is_lost(&p, i)) {
                cr_assert(p.variances.doubles[i] > 250 && estimate(&p, i, true) == 0);
                continue;
            }
            losses[heard++] = mimo_loss_db(&p, i, true);
            sinr_error = fmax(sinr_error, fabs(mimo_sinr_excess_db(&p, i)));
        }
        qsort(losses, heard, sizeof *losses, ascending);
        cr_log_info("row %zu: loss %.0e dB at 99.9%%, %.0e at worst; SINR %.0e dB", row,
                    losses[heard * 999 / 1000], losses[heard - 1], sinr_error);
        cr_expect_leq(losses[heard - 1], rows[row].most_loss_db, "row %zu", row);
        cr_expect_leq(sinr_error, rows[row].most_sinr_error_db, "row %zu", row);
        release();
    }
}

/* Singular, zero and full-scale channels among them, down to no noise at all. */
Test(mmse, integers_overstate_no_sinr) {
    static const size_t shapes[][2] = {{1, 1}, {2, 2}, {4, 4}, {2, 4}, {8, 3}, {8, 4}};
    static const double snrs_db[] = {-10, 35, 50, 65, 120, INFINITY};
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++)
        for (int kind = 0; kind < MIMO_CHANNEL_KINDS; kind++)
            for (size_t round = 0; round < COUNT_OF(snrs_db); round++) {
                const mimo_setting setting = {shapes[shape][0], shapes[shape][1], kind,
                                              .snr_db = snrs_db[round]};
                mimo_problems p = draw(setting, 16, 128), exact = p;
                exact.noise_variance += 0x1p-24F / 6; /* y has been rounded */
                ASSERT_OK(run_reference(&exact));
                const mimo_problems separate = unshared(&p);
                ASSERT_OK(mimo_run_integer(best_backend(), &separate));
                for (size_t i = 0; i < outputs(&p); i++) {
                    cr_assert(kind != MIMO_ZERO || is_lost(&p, i));
                    if (!is_lost(&p, i))
                        continue;
                    cr_assert(p.variances.doubles[i] > 1 && estimate(&p, i, true) == 0);
                    p.variances.floats[i] = FLT_MAX;
                }
                assert_honest(&p, true);
                release();
            }
}

/* Each stream of the first channel is heard alone. In the second, all four arrive as one. */
Test(mmse, integers_give_the_known_answers_at_full_scale) {
    softbit_ci16 h[2][4][4] = {0}, y[2][4], x[2][4];
    uint32_t stated[2][4];
    for (size_t a = 0; a < 4; a++) {
        h[0][a][a] = y[1][a] = (softbit_ci16){INT16_MIN, INT16_MIN};
        y[0][a] = (softbit_ci16){INT16_MIN, INT16_MAX};
        for (size_t i = 0; i < 4; i++)
            h[1][a][i] = y[1][a];
    }
    FOR_EACH_BACKEND (backend) {
        ASSERT_OK(softbit_mmse_detect_integer(backend, x[0], stated[0], y[0], h[0][0], 2, 4, 4, 0));
        for (size_t i = 0; i < 4; i++) {
            cr_assert(x[0][i].re == 0 && x[0][i].im == -SOFTBIT_SYMBOL_ONE && stated[0][i] <= 16);
            cr_assert(abs(x[1][i].re - SOFTBIT_SYMBOL_ONE) < 100 && abs(x[1][i].im) < 100);
            cr_assert_float_eq((double)stated[1][i] / SOFTBIT_VARIANCE_ONE, 3, 0.1);
        }
        ASSERT_OK(softbit_mmse_detect_integer(backend, x[0], stated[0], y[0], h[0][0], 2, 4, 4,
                                              SOFTBIT_VARIANCE_INFINITE));
        cr_assert(x[0][0].im == 0 && stated[0][0] == SOFTBIT_VARIANCE_INFINITE);
    }
}

/* A becomes A^H A / 4, plus a step or more on its diagonal, with columns at random levels. */
static void square_matrix(const mimo_problems *p, size_t problem) {
    const size_t n = p->setting.streams, first = problem * n * n;
    double complex a[4][4] = {0};
    double levels[4];
    for (size_t i = 0; i < n; i++)
        levels[i] = exp2(-5 * rng_uniform(&draws) * (double)(problem % 2));
    for (size_t i = 0; i < n * n * n; i++) {
        const size_t row = i / n % n, column = i % n, k = first + i / n / n * n;
        a[row][column] += levels[row] * levels[column] * conj(at(p->channels, k + row)) *
                          at(p->channels, k + column) / 4;
    }
    const double load = exp2(-12 * rng_uniform(&draws));
    for (size_t i = 0; i < n * n; i++)
        mimo_set(p->channels, first + i, creal(a[i / n][i % n]) + load * (i / n == i % n),
                 cimag(a[i / n][i % n]));
    for (size_t i = problem * n; i < problem * n + n; i++)
        mimo_set(p->received, i, p->received.doubles[i].re * sqrt(load),
                 p->received.doubles[i].im * sqrt(load));
}

/* Condition numbers reach 2^15, so many solutions saturate, and some matrices are not definite. */
Test(mmse, integers_solve_hard_systems) {
    size_t refused = 0, saturated = 0;
    for (size_t round = 0; round < 6; round++) {
        const size_t n = 2 + round / 2;
        const mimo_problems p = draw(
            (mimo_setting){n, n, round % 2 ? MIMO_TWINS : MIMO_CORRELATED, .snr_db = 0}, 2000, 1);
        const softbit_mmse_config config = mimo_config(&p, SOFTBIT_ISA_AUTO);
        softbit_ref_mmse *reference;
        ASSERT_OK(softbit_ref_mmse_create(&reference, &config));
        for (size_t k = 0; k < p.count; k++) {
            square_matrix(&p, k);
            if (k % 10 == 9) /* as likely to spoil it as not */
                mimo_set(p.channels, k * n * n + n, rng_gaussian(&draws) * exp2(-(double)(k % 7)),
                         0);
            softbit_ci16 x[4];
            softbit_cf64 want[4];
            const softbit_status status = softbit_ref_mmse_solve(
                reference, want, p.channels.doubles + k * n * n, p.received.doubles + k * n, 1);
            ASSERT_STATUS(softbit_mmse_solve_integer(best_backend(), x, p.channels.q12 + k * n * n,
                                                     p.received.q12 + k * n, 1, n),
                          status);
            refused += status != SOFTBIT_OK;
            double largest = 0;
            for (size_t i = 0; i < n; i++)
                largest = fmax(largest, hypot(want[i].re, want[i].im));
            saturated += largest > 12;
            for (size_t i = 0; i < n; i++) {
                const softbit_ci16 rounded = check_q12(want[i]);
                cr_assert_leq(hypot(x[i].re - rounded.re, x[i].im - rounded.im),
                              1.5 + 0x1p-10 * largest * SOFTBIT_SYMBOL_ONE, "%zu, %zu", round, k);
            }
        }
        softbit_ref_mmse_destroy(reference);
    }
    cr_assert(refused > 100 && saturated > 100, "%zu, %zu", refused, saturated);
}

Test(mmse, integers_refuse_bad_arguments) {
    const softbit_backend *backend = best_backend();
    softbit_ci16 x[1] = {{7, 7}}, one[1] = {{SOFTBIT_SYMBOL_ONE, 0}}, zero[1] = {{0, 0}};
    uint32_t stated[1];
    static const size_t shapes[][2] = {{0, 1}, {1, 0}, {9, 1}, {8, 5}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        ASSERT_STATUS(softbit_mmse_detect_integer(backend, x, stated, one, one, 1, shapes[i][0],
                                                  shapes[i][1], 0),
                      SOFTBIT_ERR_DIMENSIONS);
    ASSERT_STATUS(softbit_mmse_detect_integer(backend, x, NULL, one, one, 1, 1, 1, 0),
                  SOFTBIT_ERR_NULL);
    ASSERT_STATUS(softbit_mmse_solve_integer(backend, x, one, one, 1, 5), SOFTBIT_ERR_DIMENSIONS);
    cr_assert_eq(x[0].re, 7);
    ASSERT_STATUS(softbit_mmse_solve_integer(backend, x, zero, one, 1, 1),
                  SOFTBIT_ERR_NOT_DEFINITE);
    cr_assert(x[0].re == 0 && x[0].im == 0);
    softbit_llr llr[2];
    ASSERT_STATUS(softbit_demap_integer(backend, llr, one, 1, SOFTBIT_BPSK, 1, NULL),
                  SOFTBIT_ERR_MODULATION);
    ASSERT_STATUS(softbit_demap_integer(backend, llr, one, 1, SOFTBIT_BPSK_REAL, 1, NULL),
                  SOFTBIT_ERR_MODULATION);
}

/* ---- The interface ---- */

Test(mmse, bad_arguments_are_refused) {
    mimo_problems p = draw((mimo_setting){2, 2, .priors = true}, 3, 2);
    softbit_mmse *mmse = detector(&p, best_backend());
    softbit_ci16 *x = p.estimates.q12, *y = p.received.q12, *h = p.channels.q12;
    float *stated = p.variances.floats, *v = p.prior_variances.floats;

    ASSERT_STATUS(softbit_mmse_apply_ci16(mmse, x, NULL, y, NULL, 1), SOFTBIT_ERR_NO_FILTER);
    ASSERT_STATUS(softbit_mmse_restate(mmse, v), SOFTBIT_ERR_NO_FILTER);
    ASSERT_OK(mimo_run_cf32(mmse, &p));
    ASSERT_STATUS(softbit_mmse_restate(mmse, (float[6]){[5] = -1}), SOFTBIT_ERR_PRIORS);
    ASSERT_STATUS(softbit_mmse_apply_ci16(mmse, x, NULL, y, NULL, 1), SOFTBIT_ERR_NO_FILTER);
    ASSERT_OK(mimo_run_ci16(mmse, &p));
    ASSERT_OK(softbit_mmse_apply_ci16(mmse, x, NULL, y, NULL, 0));
    ASSERT_STATUS(softbit_mmse_prepare_ci16(mmse, h, NULL, 4, 1), SOFTBIT_ERR_TOO_LARGE);
    ASSERT_STATUS(softbit_mmse_apply_ci16(mmse, x, NULL, y, NULL, 1), SOFTBIT_ERR_NO_FILTER);
    ASSERT_STATUS(softbit_mmse_detect_ci16(mmse, x, NULL, y, h, NULL, NULL, 3, 1),
                  SOFTBIT_ERR_NULL);
    ASSERT_STATUS(softbit_mmse_detect_ci16(mmse, x, stated, y, h, NULL, v, 3, 1),
                  SOFTBIT_ERR_PRIORS);

    static const float illegal[] = {-1e-9F, NAN};
    for (size_t round = 0; round < 4; round++) {
        p.vectors = 1 + round % 2;
        p.noise_variance = illegal[round / 2];
        ASSERT_STATUS(mimo_run_ci16(mmse, &p), SOFTBIT_ERR_NOISE_VARIANCE);
        ASSERT_STATUS(run_reference(&p), SOFTBIT_ERR_NOISE_VARIANCE);
        p.noise_variance = 1;
        p.prior_variances.doubles[5] = v[5] = illegal[round / 2];
        ASSERT_STATUS(mimo_run_cf32(mmse, &p), SOFTBIT_ERR_PRIORS);
        ASSERT_STATUS(run_reference(&p), SOFTBIT_ERR_PRIORS);
    }

    const softbit_mmse_config large = {.size = sizeof large, .antennas = 17};
    ASSERT_STATUS(softbit_mmse_create(&mmse, &large), SOFTBIT_ERR_DIMENSIONS);
    char little[64];
    ASSERT_STATUS(softbit_mmse_init(&mmse, little, sizeof little, NULL), SOFTBIT_ERR_MEMORY);
}

Test(mmse, the_size_macro_is_enough) {
    FOR_EACH_BACKEND (backend)
        for (uint32_t i = 0; i < 2 * 16 * 16; i++) {
            const softbit_mmse_config config = {sizeof config, softbit_backend_isa(backend),
                                                i % 16 + 1, i / 16 % 16 + 1, i < 256 ? 1 : 1201};
            size_t bytes;
            ASSERT_OK(softbit_mmse_size(&bytes, &config));
            cr_assert_leq(bytes,
                          SOFTBIT_MMSE_BYTES(config.antennas, config.streams, config.max_filters));
        }
}
