#include <complex.h>
#include <math.h>
#include <string.h>

#include "../ref/receivers/coloured_noise/constituent.h"
#include "links/stimuli/coloured_frames.h"
#include "support.h"

static softbit_noise_model first_order(float tap, float variance) {
    return (softbit_noise_model){sizeof(softbit_noise_model), 1, variance, {{tap, 0}}};
}

/* ---- Predictor design ---- */

/* That of complex FIR noise. */
static void fir_autocorrelation(double complex *correlation, size_t count, rng *random) {
    double complex taps[8];
    for (size_t l = 0; l < COUNT_OF(taps); l++) {
        taps[l] = 1 + rng_gaussian(random);
        taps[l] += I * rng_gaussian(random);
    }
    for (size_t lag = 0; lag < count; lag++) {
        correlation[lag] = 0;
        for (size_t l = 0; l + lag < COUNT_OF(taps); l++)
            correlation[lag] += taps[l + lag] * conj(taps[l]);
    }
}

static double complex at_lag(const double complex *correlation, ptrdiff_t lag) {
    return lag < 0 ? conj(correlation[-lag]) : correlation[lag];
}

static double complex tap_of(const softbit_noise_model *model, size_t l) {
    return model->taps[l].re + I * model->taps[l].im;
}

Test(coloured_noise, a_designed_predictor_leaves_an_error_that_is_orthogonal_to_the_past) {
    rng random = {1};
    for (size_t turn = 0; turn < 50; turn++) {
        const size_t order = turn % 5;
        double complex correlation[5];
        softbit_cf32 narrow[5];
        fir_autocorrelation(correlation, 5, &random);
        for (size_t lag = 0; lag < 5; lag++)
            narrow[lag] =
                (softbit_cf32){(float)creal(correlation[lag]), (float)cimag(correlation[lag])};
        softbit_noise_model models[2];
        ASSERT_OK(softbit_noise_model_design(models, narrow, order));
        ASSERT_OK(
            softbit_ref_noise_model_design(models + 1, (const softbit_cf64 *)correlation, order));
        for (size_t i = 0; i < 2; i++) {
            cr_assert(models[i].order == order && models[i].noise_variance == narrow[0].re);
            for (size_t lag = 1; lag <= order; lag++) {
                double complex left = correlation[lag];
                for (size_t l = 1; l <= order; l++)
                    left -= tap_of(&models[i], l - 1) *
                            at_lag(correlation, (ptrdiff_t)lag - (ptrdiff_t)l);
                cr_assert_lt(cabs(left), 1e-5 * narrow[0].re);
            }
        }
    }
}

/* ---- The reference against every codeword ---- */

enum { K = SOFTBIT_COLOURED_NOISE_MIN_K, FREE_BITS = 11 };

/* The autocorrelation of the model's noise, from its impulse response. */
static void model_autocorrelation(double complex *correlation, const softbit_noise_model *model) {
    enum { LENGTH = 2000 };
    static double complex response[LENGTH];
    for (size_t n = 0; n < LENGTH; n++) {
        response[n] = n == 0;
        for (size_t l = 0; l < model->order && l < n; l++)
            response[n] += tap_of(model, l) * response[n - 1 - l];
    }
    for (size_t lag = K; lag-- > 0;) {
        correlation[lag] = 0;
        for (size_t n = lag; n < LENGTH; n++)
            correlation[lag] += response[n] * conj(response[n - lag]);
    }
    for (size_t lag = K; lag-- > 0;)
        correlation[lag] *= model->noise_variance / creal(correlation[0]);
}

/* The Cholesky factor of a run's covariance: no prediction comes into it. */
static void factor_covariance(double complex lower[K][K], const softbit_noise_model *model) {
    double complex correlation[K];
    model_autocorrelation(correlation, model);
    for (size_t i = 0; i < K; i++)
        for (size_t j = 0; j <= i; j++) {
            double complex rest = correlation[i - j];
            for (size_t l = 0; l < j; l++)
                rest -= lower[i][l] * conj(lower[j][l]);
            lower[i][j] = i == j ? sqrt(creal(rest)) : rest / creal(lower[j][j]);
        }
}

/* w^H R^-1 w, where w is what the run's symbols leave of its samples. */
static double gaussian_cost(double complex lower[K][K], const softbit_cf64 *samples,
                            const double complex *symbols) {
    double complex white[K];
    double cost = 0;
    for (size_t i = 0; i < K; i++) {
        white[i] = samples[i].re + I * samples[i].im - symbols[i];
        for (size_t l = 0; l < i; l++)
            white[i] -= lower[i][l] * white[l];
        white[i] /= creal(lower[i][i]);
        cost += creal(white[i] * conj(white[i]));
    }
    return cost;
}

/* Of a constituent's runs, given its input: bit t of `word`. */
static double codeword_cost(double complex lower[K][K], const softbit_cf64 *samples,
                            softbit_modulation modulation, unsigned word) {
    double complex symbols[2][K];
    unsigned w[4 + K] = {0};
    for (size_t t = 0; t < K; t++) {
        unsigned *now = w + 4 + t;
        *now = (word >> t & 1) ^ now[-1] ^ now[-4];
        const double systematic = word >> t & 1 ? -1 : 1,
                     parity = *now ^ now[-2] ^ now[-3] ^ now[-4] ? -1 : 1;
        const double complex axis = modulation == SOFTBIT_BPSK ? (1 + I) / sqrt(2) : 1;
        symbols[0][t] =
            modulation == SOFTBIT_QPSK ? (systematic + I * parity) / sqrt(2) : axis * systematic;
        symbols[1][t] = axis * parity;
    }
    return gaussian_cost(lower, samples, symbols[0]) +
           (modulation == SOFTBIT_QPSK ? 0 : gaussian_cost(lower, samples + K, symbols[1]));
}

/* Overwhelming priors fix a few bits in the middle at 0, which leaves 2048 codewords. */
static void compare_with_codewords(const coloured_frame *frame, unsigned constituent, rng *random) {
    enum { FIXED_FROM = 6, FIXED_MASK = ((1 << (K - FREE_BITS)) - 1) << FIXED_FROM };
    double complex lower[K][K];
    double prior[K], total[K][2] = {{0}}, largest[K][2] = {{0}}, got[2][K];
    factor_covariance(lower, &frame->model);
    for (size_t t = 0; t < K; t++)
        prior[t] = FIXED_MASK >> t & 1 ? 1000 : rng_gaussian(random);
    for (unsigned word = 0; word < 1U << K; word++) {
        if (word & FIXED_MASK)
            continue;
        double cost = codeword_cost(lower, frame->cf64 + constituent * frame->count / 2,
                                    frame->config.modulation, word);
        for (size_t t = 0; t < K; t++)
            cost += (word >> t & 1) * prior[t];
        for (size_t t = 0; t < K; t++) {
            total[t][word >> t & 1] += exp(-cost);
            largest[t][word >> t & 1] = fmax(largest[t][word >> t & 1], exp(-cost));
        }
    }
    for (size_t i = 0; i < 2; i++)
        ASSERT_OK(softbit_ref_coloured_noise_constituent(got[i], prior, frame->cf64, &frame->model,
                                                         &frame->config, constituent,
                                                         i ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG));
    for (size_t t = 0; t < K; t++)
        if (!(FIXED_MASK >> t & 1)) {
            cr_assert_float_eq(prior[t] + got[0][t], log(largest[t][0] / largest[t][1]), 1e-9);
            cr_assert_float_eq(prior[t] + got[1][t], log(total[t][0] / total[t][1]), 1e-9);
        }
}

static const softbit_modulation modulations[] = {SOFTBIT_BPSK_REAL, SOFTBIT_QPSK, SOFTBIT_BPSK};

Test(coloured_noise, the_reference_agrees_with_exhaustive_enumeration) {
    rng random = {2};
    for (uint32_t turn = 0; turn < 30; turn++) {
        pool buffers = {0};
        const softbit_coloured_noise_config config = {
            .k = K, .order = turn % 5, .modulation = modulations[turn % 3]};
        softbit_noise_model model = random_noise_model(&random, config.order, 0.7, turn % 2);
        model.noise_variance = variance_for_peak(&model, 8);
        const coloured_frame frame = random_coloured_frame(&buffers, &random, config, model);
        compare_with_codewords(&frame, turn / 15, &random);
        pool_release(&buffers);
    }
}

/* ---- The receiver ---- */

typedef struct {
    pool buffers;
    coloured_frame frame;
    softbit_coloured_noise_receiver *receiver;
    uint8_t bits[1000 / 8];
    softbit_llr soft[1000];
    softbit_turbo_result result;
} reception;

static reception receive(uint32_t order, softbit_modulation modulation, softbit_noise_model model) {
    reception r = {0};
    rng random = {3};
    const softbit_coloured_noise_config config = {
        .k = 1000, .order = order, .modulation = modulation};
    r.frame = random_coloured_frame(&r.buffers, &random, config, model);
    size_t bytes;
    ASSERT_OK(softbit_coloured_noise_receiver_size(&bytes, &r.frame.config));
    ASSERT_OK(softbit_coloured_noise_receiver_init(&r.receiver, pool_take(&r.buffers, bytes, 1),
                                                   bytes, &r.frame.config));
    return r;
}

static softbit_status decode(reception *r, const softbit_noise_model *model,
                             const softbit_turbo_options *options) {
    return softbit_coloured_noise_receive_cf32(r->receiver, r->bits, r->soft, &r->result,
                                               r->frame.cf32, model, options);
}

static bool decodes(reception *r, const softbit_noise_model *model,
                    const softbit_turbo_options *options) {
    ASSERT_OK(decode(r, model, options));
    return memcmp(r->bits, r->frame.bits, sizeof r->bits) == 0;
}

Test(coloured_noise, prediction_decodes_what_the_conventional_decoder_cannot) {
    for (uint32_t turn = 0; turn < 15; turn++) {
        const softbit_modulation modulation = modulations[turn % 3];
        reception r =
            receive(turn % 5, modulation, first_order(0.9F, modulation == SOFTBIT_QPSK ? 10 : 20));
        cr_assert_eq(decodes(&r, &r.frame.model, NULL), turn % 5 > 0);
        cr_assert_eq(decodes(&r, NULL, NULL), turn % 5 > 0);
        pool_release(&r.buffers);
    }
}

/* The kernel treats the first and the last symbols of a run apart from the rest. With 72 bits, the
 * second window's warm-up crosses the first ones too. Rounding adds up along the longer error
 * events of the higher orders, so those have short frames. */
Test(coloured_noise, the_kernel_follows_the_reference_to_the_ends_of_a_run) {
    enum { LENGTH = 72, END = 6 };
    rng random = {5};
    const softbit_turbo_options options = {sizeof options, SOFTBIT_MAXLOG, .iterations = 1};
    for (uint32_t order = 1; order <= SOFTBIT_NOISE_MAX_ORDER; order++) {
        const uint32_t k = order <= 2 ? LENGTH : K;
        double squares[3] = {0}, counts[3] = {0}; /* start, middle, end */
        for (uint32_t turn = 0; turn < 12; turn++) {
            pool buffers = {0};
            softbit_noise_model model = random_noise_model(&random, order, 0.9, false);
            model.noise_variance = variance_for_peak(&model, 20);
            softbit_coloured_noise_config config = {
                .k = k, .order = order, .modulation = modulations[turn % 3]};
            const coloured_frame frame = random_coloured_frame(&buffers, &random, config, model);
            softbit_coloured_noise_receiver *receiver;
            uint8_t bits[LENGTH / 8];
            softbit_llr got[LENGTH];
            double want[LENGTH];
            ASSERT_OK(softbit_coloured_noise_receiver_create(&receiver, &frame.config));
            ASSERT_OK(softbit_coloured_noise_receive_cf32(receiver, bits, got, NULL, frame.cf32,
                                                          &model, &options));
            ASSERT_OK(softbit_ref_coloured_noise_receive(bits, want, NULL, frame.cf64, &model,
                                                         &frame.config, &options));
            for (size_t t = 0; t < k; t++) {
                const size_t part = (t >= END) + (t >= k - END);
                squares[part] += fabs(want[t]) < 30 ? pow(got[t] / 8.0 - want[t], 2) : 0;
                counts[part] += fabs(want[t]) < 30;
            }
            softbit_coloured_noise_receiver_destroy(receiver);
            pool_release(&buffers);
        }
        for (size_t part = 0; part < 3; part++)
            cr_expect_lt(sqrt(squares[part] / counts[part]), 0.4, "order %u, part %zu: %g nats",
                         order, part, sqrt(squares[part] / counts[part]));
    }
}

Test(coloured_noise, the_estimate_is_near_the_model) {
    softbit_noise_model model = {sizeof model, 2, 20, {{1.1F, 0}, {-0.4F, 0}}}, estimate;
    for (size_t i = 0; i < 2; i++) {
        model.taps[0].im = i ? 0.1F : 0;
        reception r = receive(2, modulations[i], model);
        ASSERT_OK(softbit_coloured_noise_estimate_ci16(r.receiver, &estimate, r.frame.ci16));
        cr_assert_float_eq(estimate.noise_variance, 20, 3);
        for (size_t l = 0; l < 2; l++)
            cr_assert_lt(cabs(tap_of(&estimate, l) - tap_of(&model, l)), 0.07);
        pool_release(&r.buffers);
    }
}

/* Metrics here would spread over thousands of nats, or without end. */
Test(coloured_noise, weak_noise_does_not_overflow) {
    static const float variances[] = {0.2F, 1e-4F, 1e-30F, 0};
    rng random = {4};
    for (uint32_t turn = 0; turn < 60; turn++) {
        softbit_noise_model model = turn % 2
                                        ? first_order(0.99F, 0)
                                        : random_noise_model(&random, turn % 5, 0.95, turn % 4);
        model.noise_variance = variances[turn / 15];
        reception r = receive(turn % 5, modulations[turn % 3], model);
        const softbit_turbo_options options = {sizeof options, (softbit_algorithm)(turn / 3 % 3),
                                               .iterations = 3};
        cr_assert(decodes(&r, &model, &options), "turn %u", turn);
        cr_assert(decodes(&r, NULL, &options), "turn %u, estimated", turn);
        pool_release(&r.buffers);
    }
}

/* The true path pays most where the noise is weak and its colour strong. If it reached the top of
 * a byte between two normalisations, every path would look alike. */
Test(coloured_noise, with_8_bits_the_true_path_does_not_saturate) {
    rng random = {5};
    for (uint32_t turn = 0; turn < 300; turn++) {
        pool buffers = {0};
        softbit_noise_model model = random_noise_model(&random, 2 + turn % 3, 0.95, turn % 2);
        model.noise_variance = 0;
        const softbit_coloured_noise_config config = {.k = 200,
                                                      .order = model.order,
                                                      .modulation = modulations[turn / 3 % 3],
                                                      .metric_bits = 8};
        reception r = {.frame = random_coloured_frame(&buffers, &random, config, model)};
        ASSERT_OK(softbit_coloured_noise_receiver_create(&r.receiver, &r.frame.config));
        ASSERT_OK(decode(&r, &model, NULL));
        cr_assert_arr_eq(r.bits, r.frame.bits, config.k / 8, "turn %u", turn);
        softbit_coloured_noise_receiver_destroy(r.receiver);
        pool_release(&buffers);
    }
}

Test(coloured_noise, metrics_have_16_bits_or_8_and_no_log_map) {
    reception r = receive(1, SOFTBIT_QPSK, first_order(0.9F, 1));
    r.frame.config.metric_bits = 12;
    ASSERT_STATUS(softbit_coloured_noise_receiver_create(&r.receiver, &r.frame.config),
                  SOFTBIT_ERR_RANGE);
    r.frame.config.metric_bits = 8;
    ASSERT_OK(softbit_coloured_noise_receiver_create(&r.receiver, &r.frame.config));
    const softbit_turbo_options options = {sizeof options, .algorithm = SOFTBIT_LOGMAP};
    ASSERT_STATUS(decode(&r, NULL, &options), SOFTBIT_ERR_ALGORITHM);
    cr_assert(decodes(&r, NULL, NULL));
    softbit_coloured_noise_receiver_destroy(r.receiver);
    pool_release(&r.buffers);
}

Test(coloured_noise, the_outcome_depends_on_neither_earlier_calls_nor_the_format) {
    reception r = receive(2, SOFTBIT_QPSK, first_order(0.9F, 18));
    softbit_llr first[1000];
    ASSERT_OK(softbit_coloured_noise_receive_ci16(r.receiver, r.bits, first, NULL, r.frame.ci16,
                                                  NULL, NULL));
    const softbit_cf32 kept = r.frame.cf32[999];
    r.frame.cf32[999].re = NAN;
    ASSERT_STATUS(decode(&r, NULL, NULL), SOFTBIT_ERR_NAN);
    r.frame.cf32[999].re = INFINITY;
    const softbit_noise_model other = first_order(-0.5F, 0);
    ASSERT_OK(decode(
        &r, &other,
        &(softbit_turbo_options){sizeof(softbit_turbo_options), .algorithm = SOFTBIT_LOGMAP}));
    r.frame.cf32[999] = kept;
    ASSERT_OK(decode(&r, NULL, NULL));
    cr_assert_arr_eq(r.soft, first, sizeof first);
    pool_release(&r.buffers);
}

Test(coloured_noise, a_good_frame_stops_early_and_silence_does_not) {
    reception r = receive(1, SOFTBIT_BPSK_REAL, first_order(0.9F, 8));
    softbit_turbo_options options = {sizeof options, .stop = SOFTBIT_STOP_AGREEMENT};
    cr_assert(decodes(&r, NULL, &options));
    cr_assert(r.result.stopped && r.result.iterations <= 3 && r.result.weakest_llr > 0);
    memset(r.frame.cf32, 0, r.frame.count * sizeof *r.frame.cf32);
    options.stop = SOFTBIT_STOP_CRC24A;
    ASSERT_OK(decode(&r, NULL, &options));
    cr_assert(!r.result.stopped && r.result.weakest_llr == 0);
    pool_release(&r.buffers);
}

/* ---- Refusals and limits ---- */

Test(coloured_noise, a_bad_model_is_refused_by_name) {
    enum { SIZE = sizeof(softbit_noise_model) };
    static const struct {
        softbit_noise_model model;
        softbit_status status;
    } cases[] = {
        {{SIZE, 1, 1, {{1, 0}}}, SOFTBIT_ERR_UNSTABLE_NOISE},
        {{SIZE, 1, 1, {{0.8F, -0.7F}}}, SOFTBIT_ERR_UNSTABLE_NOISE},
        {{SIZE, 2, 1, {{0.6F, 0}, {0.5F, 0}}}, SOFTBIT_ERR_UNSTABLE_NOISE},
        {{SIZE, 2, 1, {{1.6F, 0}, {-0.8F, 0}}}, SOFTBIT_OK},
        {{SIZE, 1, 1, {{NAN, 0}}}, SOFTBIT_ERR_UNSTABLE_NOISE},
        {{SIZE, 5, 1, {{0, 0}}}, SOFTBIT_ERR_PREDICTOR_ORDER},
        {{SIZE, 0, -1, {{0, 0}}}, SOFTBIT_ERR_NOISE_VARIANCE},
        {{SIZE, 0, NAN, {{0, 0}}}, SOFTBIT_ERR_NOISE_VARIANCE},
        {{SIZE, 0, INFINITY, {{2, 0}}}, SOFTBIT_OK},
    };
    reception r = receive(0, SOFTBIT_QPSK, first_order(0, 1));
    const softbit_turbo_options once = {sizeof once, .iterations = 1};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_STATUS(decode(&r, &cases[i].model, &once), cases[i].status);
        ASSERT_STATUS(softbit_ref_coloured_noise_receive(r.bits, NULL, NULL, r.frame.cf64,
                                                         &cases[i].model, &r.frame.config, &once),
                      cases[i].status);
    }
    pool_release(&r.buffers);
}

Test(coloured_noise, what_is_no_autocorrelation_is_refused_by_name) {
    static const float cases[][3] = {{0, 0, 0},       {-1, 0, 0},  {1, 1, 1},
                                     {1, 0.9F, 0.1F}, {1, NAN, 0}, {INFINITY, 0, 0}};
    softbit_noise_model model;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const softbit_cf32 narrow[] = {{cases[i][0], 0}, {cases[i][1], 0}, {cases[i][2], 0}};
        const softbit_cf64 wide[] = {{cases[i][0], 0}, {cases[i][1], 0}, {cases[i][2], 0}};
        ASSERT_STATUS(softbit_noise_model_design(&model, narrow, 2), SOFTBIT_ERR_AUTOCORRELATION);
        ASSERT_STATUS(softbit_ref_noise_model_design(&model, wide, 2), SOFTBIT_ERR_AUTOCORRELATION);
        ASSERT_STATUS(softbit_noise_model_design(&model, narrow, 5), SOFTBIT_ERR_PREDICTOR_ORDER);
    }
}

Test(coloured_noise, a_bad_configuration_is_refused_by_name) {
    static const uint32_t zeros[K];
    static const struct {
        uint32_t k, order;
        softbit_modulation modulation;
        softbit_status status;
    } cases[] = {
        {K - 1, 0, SOFTBIT_BPSK, SOFTBIT_ERR_BLOCK_SIZE},
        {SOFTBIT_COLOURED_NOISE_MAX_K + 1, 0, SOFTBIT_BPSK, SOFTBIT_ERR_TOO_LARGE},
        {K, 5, SOFTBIT_BPSK, SOFTBIT_ERR_PREDICTOR_ORDER},
        {K, 0, SOFTBIT_QAM16, SOFTBIT_ERR_MODULATION},
        {K, 0, SOFTBIT_BPSK, SOFTBIT_ERR_PERMUTATION},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const softbit_coloured_noise_config config = {
            sizeof config, .k = cases[i].k, .order = cases[i].order,
            .modulation = cases[i].modulation, .interleaver = zeros};
        softbit_coloured_noise_receiver *receiver;
        ASSERT_STATUS(softbit_coloured_noise_receiver_create(&receiver, &config), cases[i].status);
        cr_assert_null(receiver);
    }
}

Test(coloured_noise, memory_stays_within_its_macro) {
    static const uint32_t sizes[] = {16, 17, 100, 505, 513, 1000, SOFTBIT_COLOURED_NOISE_MAX_K};
    FOR_EACH_BACKEND (backend)
        for (uint32_t turn = 0; turn < 5 * COUNT_OF(sizes); turn++) {
            const softbit_coloured_noise_config config = {
                sizeof config, softbit_backend_isa(backend), sizes[turn / 5], turn % 5,
                .interleaver = sizes};
            size_t bytes;
            ASSERT_OK(softbit_coloured_noise_receiver_size(&bytes, &config));
            cr_expect_leq(bytes, SOFTBIT_COLOURED_NOISE_RECEIVER_BYTES(config.k, config.order),
                          "k %u, order %u: %zu", config.k, config.order, bytes);
        }
}
