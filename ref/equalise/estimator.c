/* Each fit solves its own normal equations. */
#include <math.h>
#include <softbit/ref/equalise.h>
#include <stdlib.h>

#include "spec/equalise/arguments.h"

enum { MOST_POINTS = SOFTBIT_ESTIMATOR_MAX_FREQUENCY_WINDOW };

typedef struct {
    size_t count, terms;
    double x[MOST_POINTS]; /* measured from where the fit is read */
    softbit_cf64 y[MOST_POINTS];
} points;

typedef struct {
    softbit_cf64 value;
    double leverage; /* the weight that a point at x = 0 has in it */
} fit;

/* With X the powers of x, the fit at 0 is c X^T y, where X^T X c is the first unit vector. */
static fit fit_at_zero(const points *p) {
    double a[MOST_TERMS][MOST_TERMS + 1] = {{0}};
    a[0][MOST_TERMS] = 1;
    for (size_t i = 0; i < p->count; i++) {
        const double powers[] = {1, p->x[i], p->x[i] * p->x[i]};
        for (size_t row = 0; row < p->terms; row++)
            for (size_t column = 0; column < p->terms; column++)
                a[row][column] += powers[row] * powers[column];
    }
    for (size_t pivot = 0; pivot < p->terms; pivot++)
        for (size_t row = 0; row < p->terms; row++) {
            const double factor = row == pivot ? 0 : a[row][pivot] / a[pivot][pivot];
            for (size_t column = 0; column <= MOST_TERMS; column++)
                a[row][column] -= factor * a[pivot][column];
        }
    double c[MOST_TERMS] = {0};
    for (size_t row = 0; row < p->terms; row++)
        c[row] = a[row][MOST_TERMS] / a[row][row];
    fit result = {{0, 0}, c[0]};
    for (size_t i = 0; i < p->count; i++) {
        const double weight = c[0] + p->x[i] * (c[1] + p->x[i] * c[2]);
        result.value.re += weight * p->y[i].re;
        result.value.im += weight * p->y[i].im;
    }
    return result;
}

typedef struct {
    double energy, freedom;
} residual;

static void add_residual(residual *left, softbit_cf64 y, fit its) {
    const double re = y.re - its.value.re, im = y.im - its.value.im;
    left->energy += re * re + im * im;
    left->freedom += 1 - its.leverage;
}

static void fit_in_frequency(softbit_cf64 *row, residual *left, const softbit_cf64 *received,
                             const softbit_cf64 *pilots, size_t first,
                             const softbit_estimator_config *config) {
    const size_t spacing = config->spacing, window = config->frequency_window;
    const double last_start = (double)config->subcarriers / (double)spacing - (double)window;
    points p = {.count = window, .terms = config->frequency_terms};
    for (size_t k = 0; k < config->subcarriers; k++) {
        const double nearest =
            floor(((double)k - (double)first) / (double)spacing - (double)window / 2 + 1);
        const size_t start = (size_t)fmin(fmax(nearest, 0), last_start);
        for (size_t i = 0; i < window; i++) {
            const size_t at = first + (start + i) * spacing;
            const softbit_cf64 y = received[at], sent = pilots[start + i];
            p.x[i] = (double)at - (double)k;
            p.y[i] =
                (softbit_cf64){y.re * sent.re + y.im * sent.im, y.im * sent.re - y.re * sent.im};
        }
        const fit its = fit_at_zero(&p);
        row[k] = its.value;
        if (k % spacing == first)
            add_residual(left, p.y[k / spacing - start], its);
    }
}

static void fit_in_time(softbit_cf64 *channels, residual *left, const softbit_cf64 *rows,
                        const softbit_pilot_place *places, time_fit taken, size_t symbol,
                        const softbit_estimator_config *config) {
    points p = {.count = taken.count, .terms = taken.terms};
    places += taken.first;
    for (size_t k = 0; k < config->subcarriers; k++) {
        for (size_t i = 0; i < p.count; i++) {
            p.x[i] = places[i].symbol - (double)taken.symbol;
            p.y[i] = rows[(taken.first + i) * config->subcarriers + k];
        }
        const fit its = fit_at_zero(&p);
        channels[k] = its.value;
        for (size_t i = 0; i < p.count; i++)
            if (places[i].symbol == symbol && k % config->spacing == places[i].first_subcarrier)
                add_residual(left, p.y[i], its);
    }
}

softbit_status softbit_ref_estimate_channel(softbit_cf64 *channels, double *noise_variances,
                                            const softbit_cf64 *grid, const softbit_cf64 *pilots,
                                            const softbit_pilot_place *places, size_t pilot_symbols,
                                            size_t antennas, size_t symbols,
                                            const softbit_estimator_config *config) {
    softbit_estimator_config known;
    if (!channels || !grid || !pilots || !places)
        return SOFTBIT_ERR_NULL;
    TRY(read_estimator_config(&known, config));
    TRY(check_pilot_places(&known, places, pilot_symbols, symbols, noise_variances != NULL));
    const size_t width = known.subcarriers;
    softbit_cf64 *rows = calloc(pilot_symbols, width * sizeof *rows);
    if (!rows)
        return SOFTBIT_ERR_MEMORY;
    for (size_t a = 0; a < antennas; a++) {
        residual in_frequency = {0, 0}, in_time = {0, 0};
        for (size_t r = 0; r < pilot_symbols; r++)
            fit_in_frequency(
                rows + r * width, &in_frequency, grid + (a * symbols + places[r].symbol) * width,
                pilots + r * (width / known.spacing), places[r].first_subcarrier, &known);
        for (size_t l = 0; l < symbols; l++)
            fit_in_time(channels + (a * symbols + l) * width, &in_time, rows, places,
                        time_fit_for(&known, places, pilot_symbols, l), l, &known);
        const residual left = noise_is_from_time(&known) ? in_time : in_frequency;
        if (noise_variances)
            noise_variances[a] = left.energy / left.freedom;
    }
    free(rows);
    return SOFTBIT_OK;
}
