/* The likelihood of a frame of snapshots y = gain exp(j phase) a(angle) x + n. */
#ifndef SOFTBIT_REF_DOA_LIKELIHOOD_H
#define SOFTBIT_REF_DOA_LIKELIHOOD_H

#include "ref/qam/points.h"
#include "spec/doa/plan.h"

enum { MOST_LEVELS = 1 << SOFTBIT_MAX_BITS_PER_SYMBOL / 2 }; /* on one axis */

typedef struct {
    doa_plan plan;
    point_set axis;
    softbit_doa_options options;
    size_t count;
    double complex *snapshots; /* [antennas][count] */
    /* [count][2][levels] -ln P of each level, on each axis of each symbol. */
    double *level_costs;
    double complex covariance[SOFTBIT_ARRAY_MAX_ANTENNAS][SOFTBIT_ARRAY_MAX_ANTENNAS];
    double power;           /* the mean at one antenna */
    softbit_position pivot; /* where the phase is measured */
} ref_doa_frame;

typedef struct {
    double angle, phase, gain, noise_variance;
} ref_doa_channel;

/* Of the beam, which adds up the antennas. */
static inline double snr_of(const ref_doa_frame *frame, const ref_doa_channel *channel) {
    return (double)frame->plan.antennas * channel->gain * channel->gain / channel->noise_variance;
}

/* From the snapshots: their covariance and power. */
void softbit_ref_doa_correlate(ref_doa_frame *frame);

/* The mean of |a^H y|^2 / antennas. */
double softbit_ref_doa_beam_power(const ref_doa_frame *frame, double angle);

/* Sets the level costs from the LLRs of every bit; with NULL, all levels are equally likely. */
void softbit_ref_doa_assume(ref_doa_frame *frame, const double *priors);

/* [count] Each symbol as the beam shows it: a^H y / (antennas gain exp(j phase)). */
void softbit_ref_doa_beam(softbit_cf64 *beam, const ref_doa_frame *frame,
                          const ref_doa_channel *channel);

/* ln p(snapshots | channel), less a term that depends on the noise variance alone. */
double softbit_ref_doa_log_likelihood(const ref_doa_frame *frame, const ref_doa_channel *channel);

/* The sum over the snapshots of the squared slope of that in the angle, by differences `step` to
 * each side. */
double softbit_ref_doa_information(const ref_doa_frame *frame, const ref_doa_channel *channel,
                                   double step);

#endif
