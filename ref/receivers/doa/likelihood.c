#include "ref/receivers/doa/likelihood.h"

#include "ref/array/response.h"

void softbit_ref_doa_correlate(ref_doa_frame *frame) {
    const size_t antennas = frame->plan.antennas, count = frame->count;
    double trace = 0;
    for (size_t i = 0; i < antennas; i++) {
        for (size_t j = 0; j < antennas; j++) {
            double complex sum = 0;
            for (size_t k = 0; k < count; k++)
                sum += frame->snapshots[i * count + k] * conj(frame->snapshots[j * count + k]);
            frame->covariance[i][j] = sum / (double)count;
        }
        trace += creal(frame->covariance[i][i]);
    }
    frame->power = fmax(trace / (double)antennas, LEAST_POWER);
}

/* The array's response a(angle), times `factor`. */
static void respond(double complex *a, const ref_doa_frame *frame, double angle,
                    double complex factor) {
    for (size_t i = 0; i < frame->plan.antennas; i++)
        a[i] = factor * cexp(I * phase_at(frame->plan.positions[i], frame->pivot, angle));
}

double softbit_ref_doa_beam_power(const ref_doa_frame *frame, double angle) {
    const size_t antennas = frame->plan.antennas;
    double complex a[SOFTBIT_ARRAY_MAX_ANTENNAS], sum = 0;
    respond(a, frame, angle, 1);
    for (size_t i = 0; i < antennas; i++)
        for (size_t j = 0; j < antennas; j++)
            sum += conj(a[i]) * frame->covariance[i][j] * a[j];
    return creal(sum) / (double)antennas;
}

/* A bit is 0 with the chance 1 / (1 + e^-LLR). */
void softbit_ref_doa_assume(ref_doa_frame *frame, const double *priors) {
    const point_set *set = &frame->axis;
    for (size_t n = 0; n < 2 * frame->count; n++) {
        double *costs = frame->level_costs + n * (size_t)set->point_count;
        memset(costs, 0, (size_t)set->point_count * sizeof *costs);
        for (int bit = 0; bit < set->bits; bit++) {
            const double llr = priors ? priors[bit_position(set, n / 2, (int)(n % 2), bit)] : 0;
            const double likelier = log1p(exp(-fabs(llr)));
            for (int label = 0; label < set->point_count; label++)
                costs[label] +=
                    likelier + (label_bit(set, label, bit) == (llr > 0) ? fabs(llr) : 0);
        }
    }
}

typedef struct {
    double complex weights[SOFTBIT_ARRAY_MAX_ANTENNAS];
    double snr;
} beamformer;

static void steer(beamformer *made, const ref_doa_frame *frame, const ref_doa_channel *channel) {
    respond(made->weights, frame, channel->angle,
            cexp(I * channel->phase) / (channel->gain * (double)frame->plan.antennas));
    made->snr = snr_of(frame, channel);
}

static double complex symbol_seen(const ref_doa_frame *frame, const beamformer *beam, size_t k) {
    double complex sum = 0;
    for (size_t i = 0; i < frame->plan.antennas; i++)
        sum += conj(beam->weights[i]) * frame->snapshots[i * frame->count + k];
    return sum;
}

void softbit_ref_doa_beam(softbit_cf64 *beam, const ref_doa_frame *frame,
                          const ref_doa_channel *channel) {
    beamformer steered;
    steer(&steered, frame, channel);
    for (size_t k = 0; k < frame->count; k++)
        beam[k] = from_complex(symbol_seen(frame, &steered, k));
}

/* With v the symbol as the beam shows it, |y - gain exp(j phase) a x|^2 / noise variance is
 * |y|^2 / noise variance - snr (2 Re(v x*) - |x|^2). That splits into a term for each axis, so an
 * axis gives ln of the sum over its levels c of P(c) exp(snr (2 v c - c^2)). */
static double of_axis(const point_set *set, const double *costs, double v, double snr) {
    enum { NEGLIGIBLE = 40 }; /* nats below the largest term, which a double cannot add to it */
    double terms[MOST_LEVELS], largest = -INFINITY, sum = 0;
    for (int label = 0; label < set->point_count; label++) {
        const double c = creal(set->points[0][label]);
        terms[label] = snr * (2 * v * c - c * c) - costs[label];
        largest = larger(largest, terms[label]);
    }
    for (int label = 0; label < set->point_count; label++)
        if (largest - terms[label] < NEGLIGIBLE)
            sum += exp(terms[label] - largest);
    return largest + log(sum);
}

static double of_snapshot(const ref_doa_frame *frame, const beamformer *beam, size_t k) {
    const size_t levels = (size_t)frame->axis.point_count;
    const double *costs = frame->level_costs + 2 * k * levels;
    const double complex v = symbol_seen(frame, beam, k);
    return of_axis(&frame->axis, costs, creal(v), beam->snr) +
           of_axis(&frame->axis, costs + levels, cimag(v), beam->snr);
}

double softbit_ref_doa_log_likelihood(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    beamformer beam;
    steer(&beam, frame, channel);
    double sum = 0;
    for (size_t k = 0; k < frame->count; k++)
        sum += of_snapshot(frame, &beam, k);
    return sum;
}

double softbit_ref_doa_information(const ref_doa_frame *frame, const ref_doa_channel *channel,
                                   double step) {
    beamformer above, below;
    ref_doa_channel moved = *channel;
    moved.angle = channel->angle + step;
    steer(&above, frame, &moved);
    moved.angle = channel->angle - step;
    steer(&below, frame, &moved);
    double sum = 0;
    for (size_t k = 0; k < frame->count; k++)
        sum += pow((of_snapshot(frame, &above, k) - of_snapshot(frame, &below, k)) / (2 * step), 2);
    return sum;
}
