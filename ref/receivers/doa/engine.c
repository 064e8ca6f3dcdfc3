/* The sums of array/likelihood.h, term by term. */
#include <softbit/ref/array.h>

#include "ref/array/response.h"
#include "ref/receivers/doa/receiver.h"

static softbit_ref_doa_receiver *receiver_of(doa_search *search) {
    return (softbit_ref_doa_receiver *)search;
}

static void scan(doa_search *search, double powers[SCAN_ANGLES], double first, double step) {
    const softbit_ref_doa_receiver *self = receiver_of(search);
    const size_t antennas = search->plan.antennas;
    for (int n = 0; n < SCAN_ANGLES; n++) {
        double complex a[SOFTBIT_ARRAY_MAX_ANTENNAS], sum = 0;
        for (size_t i = 0; i < antennas; i++)
            a[i] = cexp(I * phase_at(search->plan.positions[i], search->pivot, first + n * step));
        for (size_t i = 0; i < antennas; i++)
            for (size_t j = 0; j < antennas; j++)
                sum += conj(a[i]) * self->covariance[i][j] * a[j];
        powers[n] = creal(sum) / (double)antennas;
    }
}

/* The beam and `orders` - 1 derivatives in the angle, at the constellation's scale. */
static void form_beams(softbit_ref_doa_receiver *self, const doa_guess *at, int orders) {
    const doa_search *search = &self->search;
    const size_t antennas = search->plan.antennas;
    softbit_cf64 weights[3][SOFTBIT_ARRAY_MAX_ANTENNAS];
    for (size_t i = 0; i < antennas; i++) {
        const double phase = phase_at(search->plan.positions[i], search->pivot, at->angle);
        const double rate =
            phase_at(search->plan.positions[i], search->pivot, at->angle + TURN / 4);
        const double complex w = cexp(I * (phase + at->phase)) / (at->gain * (double)antennas);
        weights[0][i] = from_complex(w);
        weights[1][i] = from_complex(I * rate * w);
        weights[2][i] = from_complex((-rate * rate - I * phase) * w);
    }
    for (int order = 0; order < orders; order++)
        softbit_ref_array_beamform(self->beams[order], self->snapshots, weights[order], antennas,
                                   search->count);
}

static double part_of(softbit_cf64 x, int axis) { return axis == 0 ? x.re : x.im; }

/* Adds ln P(c) to each level's metric. A bit is 0 with the chance 1 / (1 + e^-LLR). */
static void add_priors(double *metrics, const point_set *set, const double *priors, size_t k,
                       int axis) {
    for (int bit = 0; bit < set->bits; bit++) {
        const double llr = priors[bit_position(set, k, axis, bit)];
        const double likelier = -log1p(exp(-fabs(llr)));
        for (int label = 0; label < set->point_count; label++)
            metrics[label] += likelier - (label_bit(set, label, bit) == (llr > 0) ? fabs(llr) : 0);
    }
}

typedef struct {
    double fit, mean, variance;
} posterior;

static posterior posterior_of(const softbit_ref_doa_receiver *self, size_t k, int axis, double snr,
                              doa_priors priors) {
    const point_set *set = &self->axis;
    const double v = part_of(self->beams[0][k], axis);
    double terms[1 << SOFTBIT_MAX_BITS_PER_SYMBOL / 2], best = -INFINITY, sum = 0;
    for (int label = 0; label < set->point_count; label++) {
        const double miss = v - creal(set->points[0][label]);
        terms[label] = -snr * miss * miss - (priors == PRIORS_UNIFORM ? set->bits * log(2) : 0);
    }
    if (priors != PRIORS_UNIFORM)
        add_priors(terms, set, priors == PRIORS_GIVEN ? self->given : self->decoded, k, axis);
    for (int label = 0; label < set->point_count; label++)
        best = larger(best, terms[label]);
    for (int label = 0; label < set->point_count; label++)
        sum += terms[label] = exp(terms[label] - best);

    posterior of = {.fit = best + log(sum)};
    for (int label = 0; label < set->point_count; label++)
        of.mean += terms[label] / sum * creal(set->points[0][label]);
    for (int label = 0; label < set->point_count; label++)
        of.variance += terms[label] / sum * energy(set->points[0][label] - of.mean);
    return of;
}

static likelihood_value value(doa_search *search, const doa_guess *at, doa_priors priors) {
    softbit_ref_doa_receiver *self = receiver_of(search);
    likelihood_value sums = {0, 0};
    form_beams(self, at, 1);
    for (size_t k = 0; k < search->count; k++)
        for (int axis = 0; axis < 2; axis++) {
            const double v = part_of(self->beams[0][k], axis);
            sums.fit += posterior_of(self, k, axis, beam_snr(search, at), priors).fit;
            sums.energy += v * v;
        }
    return sums;
}

static void add_terms(parameter_sums *sums, posterior of, double first, double second) {
    sums->slope += of.mean * first;
    sums->bend += of.mean * second;
    sums->spread += of.variance * first * first;
}

static void slopes(doa_search *search, likelihood_slopes *sums, const doa_guess *at,
                   doa_priors priors) {
    softbit_ref_doa_receiver *self = receiver_of(search);
    *sums = (likelihood_slopes){.symbol_energy = 0};
    form_beams(self, at, 3);
    for (size_t k = 0; k < search->count; k++) {
        const softbit_cf64 v = self->beams[0][k], by_phase = {v.im, -v.re};
        double slope = 0;
        for (int axis = 0; axis < 2; axis++) {
            const posterior of = posterior_of(self, k, axis, beam_snr(search, at), priors);
            const double by_angle = part_of(self->beams[1][k], axis);
            add_terms(&sums->angle, of, by_angle, part_of(self->beams[2][k], axis));
            add_terms(&sums->phase, of, part_of(by_phase, axis), -part_of(v, axis));
            sums->symbol_energy += of.mean * of.mean + of.variance;
            slope += of.mean * by_angle;
        }
        sums->squared_slopes += slope * slope;
    }
}

static softbit_status demap(doa_search *search, const doa_guess *at,
                            const softbit_turbo_options *options) {
    softbit_ref_doa_receiver *self = receiver_of(search);
    const softbit_ref_demap_options config = {.size = sizeof config,
                                              .algorithm = search->options.algorithm};
    form_beams(self, at, 1);
    TRY(softbit_ref_demap(self->llr, self->beams[0], search->plan.code_snapshots,
                          &search->plan.constellation, 1 / beam_snr(search, at), &config));
    return options ? softbit_ref_turbo_begin(self->decoder, self->llr, options, NULL)
                   : softbit_ref_turbo_update(self->decoder, self->llr);
}

static softbit_status step(doa_search *search, unsigned constituent) {
    return softbit_ref_turbo_step(receiver_of(search)->decoder, constituent);
}

static softbit_status learn(doa_search *search) {
    const softbit_ref_doa_receiver *self = receiver_of(search);
    return softbit_ref_turbo_read_codeword(self->decoder, NULL, self->decoded);
}

static softbit_status read(doa_search *search, uint8_t *bits, softbit_turbo_result *result) {
    return softbit_ref_turbo_read(receiver_of(search)->decoder, bits, NULL, result);
}

const doa_engine softbit_ref_doa_engine = {scan, value, slopes, demap, step, learn, read};
