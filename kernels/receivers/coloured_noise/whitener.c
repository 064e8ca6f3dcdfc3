/* With the soft symbols m, the residual d = y - m is the noise plus what they miss of the signal. A
 * predictor of d gives Q, the inverse of its correlation matrix. The estimate of symbol i is then
 *
 *     z_i = m_i + (Q d)_i / Q_ii = y_i + the sum over j other than i of Q_ij d_j / Q_ii
 *
 * which is y_i less the best guess of its noise from both sides. It has no bias and nothing of its
 * own prior, however poor the predictor, so its variance can be measured from z alone. */
#include "receivers/coloured_noise/predictor.h"
#include "receivers/coloured_noise/streams.h"
#include "spec/coloured_noise/whitening.h"

struct softbit_whitener {
    const softbit_backend *backend;
    const coloured_streams *streams;
    size_t max_symbols;
    planes residual;
    softbit_cf32 *estimates; /* m, and then z */
};

softbit_status softbit_whitener_build(arena *memory, const void *code, const void *given) {
    (void)code;
    if (!given)
        return SOFTBIT_ERR_NULL;
    softbit_whitener_config config;
    TRY(READ_CONFIG(config, given));
    if (config.max_symbols == 0 || config.max_symbols > SOFTBIT_WHITENER_MAX_SYMBOLS)
        return SOFTBIT_ERR_SYMBOL_COUNT;
    softbit_whitener made = {.max_symbols = config.max_symbols};
    TRY(softbit_backend_get(&made.backend, config.isa));
    made.streams = SIMD_PICK(coloured_streams, made.backend);
    softbit_whitener *whitener = ARENA_TAKE(memory, softbit_whitener, 1);
    made.residual = take_planes(memory, made.max_symbols);
    made.estimates = ARENA_TAKE(memory, softbit_cf32, round_up(made.max_symbols, STREAM_UNIT));
    if (whitener)
        *whitener = made;
    return SOFTBIT_OK;
}

softbit_status softbit_whitener_size(size_t *bytes, const softbit_whitener_config *config) {
    return object_size(softbit_whitener_build, bytes, NULL, config);
}

softbit_status softbit_whitener_init(softbit_whitener **whitener, void *memory, size_t bytes,
                                     const softbit_whitener_config *config) {
    return object_init(softbit_whitener_build, whitener, memory, bytes, NULL, config);
}

/* One call's arguments. */
typedef struct {
    const softbit_ci16 *fixed; /* the samples, in one of the two formats */
    const softbit_cf32 *floats;
    const softbit_llr *priors;
    size_t count;
    const softbit_constellation *constellation;
} frame;

static softbit_status find_residual(const softbit_whitener *self, const frame *f) {
    const size_t count = f->count, rest = padded(count) - count;
    memset(self->residual.re + count, 0, rest * sizeof(float));
    memset(self->residual.im + count, 0, rest * sizeof(float));
    if (f->fixed)
        self->streams->load_ci16(self->residual, f->fixed, count);
    else if (!self->streams->load_cf32(self->residual, f->floats, count))
        return SOFTBIT_ERR_NAN;

    const size_t known = f->priors ? count : 0;
    memset(self->estimates + known, 0,
           (round_up(count, STREAM_UNIT) - known) * sizeof *self->estimates);
    if (!f->priors)
        return SOFTBIT_OK;
    TRY(softbit_soft_map_cf32(self->backend, self->estimates, NULL, f->priors, count,
                              f->constellation));
    self->streams->subtract(self->residual, self->estimates, count);
    return SOFTBIT_OK;
}

/* The order with the least error, once each tap has paid for itself. A tap that fits only the
 * scatter of the autocorrelation would mix the signal's own neighbours into the noise. */
static softbit_noise_model fit_model(const softbit_whitener *self, size_t count) {
    const float each = 1 / (float)max_size(count, 1);
    softbit_cf32 correlation[MOST_ORDER + 1];
    for (size_t lag = 0; lag <= MOST_ORDER; lag++)
        correlation[lag] =
            complex_scaled(self->streams->correlate(self->residual, count, lag), each);
    correlation[0].im = 0;
    softbit_noise_model best = {.size = sizeof best, .noise_variance = correlation[0].re}, model;
    float least = correlation[0].re, price = 1;
    for (size_t order = 1; order <= MOST_ORDER; order++) {
        if (softbit_noise_model_design(&model, correlation, order) != SOFTBIT_OK)
            break;
        softbit_cf32 predicted = {0, 0};
        for (size_t l = 0; l < order; l++)
            predicted = complex_add_product(predicted, model.taps[l],
                                            complex_conjugate(correlation[l + 1]));
        price *= 1 + TAP_EVIDENCE * each;
        const float error = (correlation[0].re - predicted.re) * price;
        if (error < least) {
            least = error;
            best = model;
        }
    }
    return best;
}

/* Q_ij / Q_ii for a run of `count`, from j = i + order down to i - order. It is 0 past the ends. */
static void row_of_precision(softbit_cf32 *taps, const predictor *filters, size_t i, size_t count) {
    const size_t order = filters->order;
    const float scale = 1 / softbit_predictor_precision(filters, i, 0, count).re;
    for (size_t lag = 1; lag <= order; lag++) {
        const softbit_cf32 ahead = softbit_predictor_precision(filters, i + lag, lag, count);
        taps[order - lag] = complex_scaled(complex_conjugate(ahead), scale);
        taps[order + lag] =
            complex_scaled(softbit_predictor_precision(filters, i, lag, count), scale);
    }
    taps[order] = (softbit_cf32){1, 0};
}

/* All rows of Q are alike, but for `order` at each end. Those get the difference afterwards. */
static void cancel_noise(const softbit_whitener *self, const predictor *filters, size_t count) {
    const size_t order = filters->order;
    softbit_cf32 inner[2 * MOST_ORDER + 1], own[2 * MOST_ORDER + 1];
    row_of_precision(inner, filters, order, 2 * order + 1);
    self->streams->add_filtered(self->estimates, self->residual, count, inner, order);
    for (size_t i = 0; i < count; i++) {
        if (i >= order && i + order < count) {
            i = count - order - 1;
            continue;
        }
        row_of_precision(own, filters, i, count);
        for (size_t l = 0; l <= min_size(2 * order, i + order); l++) {
            const softbit_cf32 difference = {own[l].re - inner[l].re, own[l].im - inner[l].im};
            self->estimates[i] = complex_add_product(self->estimates[i], difference,
                                                     sample_at(self->residual, i + order - l));
        }
    }
}

static softbit_status whiten(const softbit_whitener *self, softbit_llr *llr,
                             softbit_noise_model *model, frame f) {
    if (!self || !llr || !(f.fixed || f.floats))
        return SOFTBIT_ERR_NULL;
    TRY(check_whitening(f.count, self->max_symbols, f.constellation));
    TRY(find_residual(self, &f));
    const softbit_noise_model fitted = fit_model(self, f.count);
    predictor filters;
    TRY(softbit_predictor_from_model(&filters, &fitted, fitted.order));
    cancel_noise(self, &filters, f.count);

    float variance;
    TRY(softbit_estimate_noise_cf32(self->backend, &variance, self->estimates, f.count,
                                    f.constellation));
    if (model)
        *model = fitted;
    const softbit_demap_options demap = {.size = sizeof demap, .priors = f.priors};
    return softbit_demap_cf32(self->backend, llr, self->estimates, f.count, f.constellation,
                              variance, &demap);
}

softbit_status softbit_whiten_ci16(softbit_whitener *whitener, softbit_llr *llr,
                                   softbit_noise_model *model, const softbit_ci16 *samples,
                                   const softbit_llr *priors, size_t count,
                                   const softbit_constellation *constellation) {
    return whiten(whitener, llr, model, (frame){samples, NULL, priors, count, constellation});
}

softbit_status softbit_whiten_cf32(softbit_whitener *whitener, softbit_llr *llr,
                                   softbit_noise_model *model, const softbit_cf32 *samples,
                                   const softbit_llr *priors, size_t count,
                                   const softbit_constellation *constellation) {
    return whiten(whitener, llr, model, (frame){NULL, samples, priors, count, constellation});
}
