#include <complex.h>
#include <float.h>
#include <math.h>
#include <softbit/ref/mmse.h>
#include <stdlib.h>

#include "ref/mmse/size.h"
#include "spec/mmse/arguments.h"

enum { MOST = SOFTBIT_MMSE_MAX_ANTENNAS, MOST_PRIOR_VARIANCE = 128 };

/* The filter of one stream: x = w^H y - the sum over the other streams j of w^H h_j m_j. */
typedef struct {
    double complex weights[MOST]; /* conj(w) */
    double complex leaks[MOST];   /* w^H h_j, and 0 for its own stream */
    double variance, noise;       /* of x, and the part of that which is not interference */
} stream_filter;

struct softbit_ref_mmse {
    size_t antennas, streams, max_filters, filter_count;
    bool prepared;
    stream_filter *filters; /* [max_filters][streams] */
};

static double complex value(softbit_cf64 x) { return x.re + I * x.im; }
static double squared(double complex x) { return creal(x) * creal(x) + cimag(x) * cimag(x); }

/* Solves A x = b in place, by A = L L^H. L replaces the lower triangle. */
static bool cholesky_solve(double complex *x, double complex a[MOST][MOST], size_t n) {
    for (size_t j = 0; j < n; j++) {
        double pivot = creal(a[j][j]);
        for (size_t k = 0; k < j; k++)
            pivot -= squared(a[j][k]);
        if (!(pivot > 0x1p-50 * fabs(creal(a[j][j]))))
            return false;
        a[j][j] = sqrt(pivot);
        for (size_t i = j + 1; i < n; i++) {
            for (size_t k = 0; k < j; k++)
                a[i][j] -= a[i][k] * conj(a[j][k]);
            a[i][j] /= creal(a[j][j]);
        }
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < i; k++)
            x[i] -= a[i][k] * x[k];
        x[i] /= creal(a[i][i]);
    }
    for (size_t i = n; i-- > 0;) {
        for (size_t k = i + 1; k < n; k++)
            x[i] -= conj(a[k][i]) * x[k];
        x[i] /= creal(a[i][i]);
    }
    return true;
}

typedef struct {
    size_t antennas, streams;
    double complex h[MOST][MOST]; /* by columns */
    double v[MOST], noise;
} problem;

static softbit_status read_problem(problem *p, const softbit_ref_mmse *mmse, size_t index,
                                   const softbit_cf64 *channels, const double *prior_variances,
                                   double noise_variance) {
    p->antennas = mmse->antennas;
    p->streams = mmse->streams;
    double power = 0;
    for (size_t j = 0; j < p->streams; j++) {
        const double v = prior_variances ? prior_variances[index * p->streams + j] : 1;
        if (!(v >= 0))
            return SOFTBIT_ERR_PRIORS;
        p->v[j] = fmin(v, MOST_PRIOR_VARIANCE);
        for (size_t a = 0; a < p->antennas; a++) {
            p->h[j][a] = value(channels[(index * p->antennas + a) * p->streams + j]);
            power += p->v[j] * squared(p->h[j][a]);
        }
    }
    p->noise = fmax(fmin(fmax(noise_variance, 0x1p-100), 0x1p100), 0x1p-44 * power);
    return SOFTBIT_OK;
}

/* With B = N0 I + the sum over j other than i of v_j h_j h_j^H, the SINR is g = h_i^H B^-1 h_i,
 * and w = B^-1 h_i / g. */
static stream_filter design(const problem *p, size_t i) {
    double complex b[MOST][MOST], w[MOST];
    for (size_t r = 0; r < p->antennas; r++) {
        w[r] = p->h[i][r];
        for (size_t c = 0; c <= r; c++) {
            b[r][c] = r == c ? p->noise : 0;
            for (size_t j = 0; j < p->streams; j++)
                if (j != i)
                    b[r][c] += p->v[j] * p->h[j][r] * conj(p->h[j][c]);
        }
    }
    double sinr = cholesky_solve(w, b, p->antennas) ? 0 : NAN;
    for (size_t a = 0; a < p->antennas; a++)
        sinr += creal(conj(p->h[i][a]) * w[a]);
    if (sinr < 1 / (double)FLT_MAX)
        return (stream_filter){.variance = FLT_MAX};

    stream_filter filter = {.variance = 1 / sinr};
    for (size_t a = 0; a < p->antennas; a++) {
        filter.weights[a] = conj(w[a]) / sinr;
        filter.noise += p->noise * squared(filter.weights[a]);
        for (size_t j = 0; j < p->streams; j++)
            if (j != i)
                filter.leaks[j] += filter.weights[a] * p->h[j][a];
    }
    return filter;
}

/* False for a NaN. */
static bool estimate(const softbit_ref_mmse *mmse, softbit_cf64 *x, double *variance,
                     const stream_filter *filter, const softbit_cf64 *y, const softbit_cf64 *m) {
    double complex sum = 0;
    for (size_t a = 0; a < mmse->antennas; a++)
        sum += filter->weights[a] * value(y[a]);
    for (size_t j = 0; m && j < mmse->streams; j++)
        sum -= filter->leaks[j] * value(m[j]);
    const bool finite = isfinite(creal(sum)) && isfinite(cimag(sum));
    *x = finite ? (softbit_cf64){creal(sum), cimag(sum)} : (softbit_cf64){0, 0};
    if (variance)
        *variance = finite ? filter->variance : FLT_MAX;
    return finite;
}

softbit_status softbit_ref_mmse_create(softbit_ref_mmse **mmse, const softbit_mmse_config *config) {
    if (!mmse)
        return SOFTBIT_ERR_NULL;
    *mmse = NULL;
    softbit_mmse_config known;
    TRY(read_mmse_config(&known, config));
    softbit_ref_mmse *made = malloc(sizeof *made);
    stream_filter *filters = calloc(known.max_filters, known.streams * sizeof *filters);
    if (!made || !filters) {
        free(made);
        free(filters);
        return SOFTBIT_ERR_MEMORY;
    }
    *made =
        (softbit_ref_mmse){known.antennas, known.streams, known.max_filters, .filters = filters};
    *mmse = made;
    return SOFTBIT_OK;
}

void softbit_ref_mmse_destroy(softbit_ref_mmse *mmse) {
    if (mmse)
        free(mmse->filters);
    free(mmse);
}

softbit_status softbit_ref_mmse_detect(softbit_ref_mmse *mmse, softbit_cf64 *estimates,
                                       double *variances, const softbit_cf64 *samples,
                                       const softbit_cf64 *channels, const softbit_cf64 *means,
                                       const double *prior_variances, size_t count,
                                       double noise_variance) {
    if (!mmse || !estimates || !variances || !samples || !channels)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    TRY(check_mmse_priors(means, prior_variances));
    const size_t n = mmse->streams;
    bool finite = true;
    for (size_t k = 0; k < count; k++) {
        problem p;
        TRY(read_problem(&p, mmse, k, channels, prior_variances, noise_variance));
        for (size_t i = 0; i < n; i++) {
            const stream_filter filter = design(&p, i);
            finite &= estimate(mmse, &estimates[k * n + i], &variances[k * n + i], &filter,
                               samples + k * mmse->antennas, means ? means + k * n : NULL);
        }
    }
    return finite ? SOFTBIT_OK : SOFTBIT_ERR_NAN;
}

/* Each antenna is divided by its noise's RMS, which leaves noise of variance 1. */
softbit_status softbit_ref_mmse_detect_grid(softbit_ref_mmse *mmse, softbit_cf64 *estimates,
                                            double *variances, const softbit_cf64 *samples,
                                            const softbit_cf64 *channels,
                                            const double *noise_variances, size_t count,
                                            size_t stride) {
    if (!mmse || !estimates || !variances || !samples || !channels || !noise_variances)
        return SOFTBIT_ERR_NULL;
    if (stride < count)
        return SOFTBIT_ERR_STRIDE;
    const size_t antennas = mmse->antennas, streams = mmse->streams;
    for (size_t a = 0; a < antennas; a++)
        if (!(noise_variances[a] >= 0))
            return SOFTBIT_ERR_NOISE_VARIANCE;
    for (size_t k = 0; k < count; k++) {
        softbit_cf64 y[MOST], h[MOST * MOST], x[MOST];
        double v[MOST];
        for (size_t a = 0; a < antennas; a++) {
            const double rms = sqrt(fmax(noise_variances[a], 0x1p-100));
            const softbit_cf64 sample = samples[a * stride + k];
            y[a] = (softbit_cf64){sample.re / rms, sample.im / rms};
            for (size_t i = 0; i < streams; i++) {
                const softbit_cf64 path = channels[(i * antennas + a) * stride + k];
                h[a * streams + i] = (softbit_cf64){path.re / rms, path.im / rms};
            }
        }
        TRY(softbit_ref_mmse_detect(mmse, x, v, y, h, NULL, NULL, 1, 1));
        for (size_t i = 0; i < streams; i++) {
            estimates[i * count + k] = x[i];
            variances[i * count + k] = v[i];
        }
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_mmse_prepare(softbit_ref_mmse *mmse, const softbit_cf64 *channels,
                                        const double *prior_variances, size_t count,
                                        double noise_variance) {
    if (!mmse)
        return SOFTBIT_ERR_NULL;
    mmse->prepared = false;
    if (!channels)
        return SOFTBIT_ERR_NULL;
    if (!(noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if (count > mmse->max_filters)
        return SOFTBIT_ERR_TOO_LARGE;
    for (size_t k = 0; k < count; k++) {
        problem p;
        TRY(read_problem(&p, mmse, k, channels, prior_variances, noise_variance));
        for (size_t i = 0; i < mmse->streams; i++) {
            stream_filter *filter = &mmse->filters[k * mmse->streams + i];
            *filter = design(&p, i);
            if (!isfinite(filter->variance))
                return SOFTBIT_ERR_NAN;
        }
    }
    mmse->prepared = true;
    mmse->filter_count = count;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_mmse_apply(softbit_ref_mmse *mmse, softbit_cf64 *estimates,
                                      double *variances, const softbit_cf64 *samples,
                                      const softbit_cf64 *means, size_t vectors) {
    if (!mmse || !estimates || !samples)
        return SOFTBIT_ERR_NULL;
    if (!mmse->prepared)
        return SOFTBIT_ERR_NO_FILTER;
    const size_t n = mmse->streams;
    bool finite = true;
    for (size_t k = 0; k < mmse->filter_count * vectors; k++)
        for (size_t i = 0; i < n; i++)
            finite &=
                estimate(mmse, &estimates[k * n + i], variances ? &variances[k * n + i] : NULL,
                         &mmse->filters[k / vectors * n + i], samples + k * mmse->antennas,
                         means ? means + k * n : NULL);
    return finite ? SOFTBIT_OK : SOFTBIT_ERR_NAN;
}

softbit_status softbit_ref_mmse_restate(softbit_ref_mmse *mmse, const double *prior_variances) {
    if (!mmse || !prior_variances)
        return SOFTBIT_ERR_NULL;
    if (!mmse->prepared)
        return SOFTBIT_ERR_NO_FILTER;
    const size_t n = mmse->streams;
    for (size_t i = 0; i < mmse->filter_count * n; i++)
        if (!(prior_variances[i] >= 0))
            return SOFTBIT_ERR_PRIORS;
    for (size_t k = 0; k < mmse->filter_count * n; k++) {
        stream_filter *filter = &mmse->filters[k];
        if (filter->noise == 0)
            continue;
        filter->variance = filter->noise;
        for (size_t j = 0; j < n; j++)
            filter->variance += squared(filter->leaks[j]) *
                                fmin(prior_variances[k / n * n + j], MOST_PRIOR_VARIANCE);
    }
    return SOFTBIT_OK;
}

static softbit_status solve_one(softbit_cf64 *solution, const softbit_cf64 *matrix,
                                const softbit_cf64 *right_side, size_t n) {
    double complex a[MOST][MOST], x[MOST];
    double size = 0;
    for (size_t i = 0; i < n; i++) {
        solution[i] = (softbit_cf64){0, 0};
        x[i] = value(right_side[i]);
        size += squared(x[i]);
        for (size_t j = 0; j <= i; j++) {
            a[i][j] = j == i ? matrix[i * n + j].re : value(matrix[i * n + j]);
            size += squared(a[i][j]);
        }
    }
    if (!isfinite(size))
        return SOFTBIT_ERR_NAN;
    if (!cholesky_solve(x, a, n))
        return SOFTBIT_ERR_NOT_DEFINITE;
    for (size_t i = 0; i < n; i++)
        solution[i] = (softbit_cf64){creal(x[i]), cimag(x[i])};
    return SOFTBIT_OK;
}

softbit_status softbit_ref_mmse_solve(softbit_ref_mmse *mmse, softbit_cf64 *solutions,
                                      const softbit_cf64 *matrices, const softbit_cf64 *right_sides,
                                      size_t count) {
    if (!mmse || !solutions || !matrices || !right_sides)
        return SOFTBIT_ERR_NULL;
    const size_t n = mmse->streams;
    softbit_status worst = SOFTBIT_OK;
    for (size_t k = 0; k < count; k++) {
        const softbit_status status =
            solve_one(solutions + k * n, matrices + k * n * n, right_sides + k * n, n);
        if (status != SOFTBIT_OK && worst != SOFTBIT_ERR_NAN)
            worst = status;
    }
    return worst;
}

size_t softbit_ref_mmse_streams(const softbit_ref_mmse *mmse) { return mmse->streams; }
